from concurrent.futures import ThreadPoolExecutor
from queue import Empty

from kombu import Connection

from fcp.embedded.broker import Transport


def connect(folder):
    options = dict.fromkeys(["data_folder_in", "data_folder_out", "control_folder"], str(folder))
    return Connection(transport=Transport, transport_options=options)


def send(folder, numbers):
    with connect(folder) as connection, connection.SimpleQueue("jobs", no_ack=True) as queue:
        for number in numbers:
            queue.put({"number": number, "padding": "x" * 20_000})


def receive(folder, all_sent=lambda: True):
    numbers = []
    with connect(folder) as connection, connection.SimpleQueue("jobs", no_ack=True) as queue:
        while True:
            last_look = all_sent()
            try:
                numbers.append(queue.get_nowait().payload["number"])
            except Empty:
                if last_look:
                    return numbers


def test_readers_racing_a_writer_get_each_message_once_and_whole(tmp_path):
    with ThreadPoolExecutor() as threads:
        writer = threads.submit(send, tmp_path, range(300))
        readers = [threads.submit(receive, tmp_path, writer.done) for _ in range(2)]
    assert sorted(number for reader in readers for number in reader.result()) == list(range(300))
    assert list(tmp_path.iterdir()) == []


def test_messages_keep_their_order_and_a_damaged_one_blocks_none(tmp_path):
    (tmp_path / "0_damaged.jobs.msg").touch()
    send(tmp_path, range(20))
    assert receive(tmp_path) == list(range(20))
