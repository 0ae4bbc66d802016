"""Just enough of an SMTP server, with faults that a test can switch on."""

import email
import email.policy
from contextlib import suppress
from socketserver import StreamRequestHandler, ThreadingTCPServer
from threading import Event, Thread


class Conversation(StreamRequestHandler):
    def handle(self):
        with suppress(ConnectionError):
            self.converse(self.server.owner)

    def converse(self, server):
        server.calls += 1
        server.answering.wait()
        self.say(server.greeting)
        for line in self.rfile:
            verb, address = line[:4].upper(), line.decode().partition("<")[2].partition(">")[0]
            if verb == b"RCPT" and address in server.refused:
                self.say("550 No such mailbox")
                continue
            if verb == b"DATA":
                self.say("354 Go on")
                message = self.read_message()
                server.messages.append(message)
                if message["To"] in server.unanswered:
                    server.unanswered.remove(message["To"])
                    return
            self.say("221 Bye" if verb == b"QUIT" else "250 OK")

    def read_message(self):
        lines = []
        while (line := self.rfile.readline()) != b".\r\n":
            if not line:
                raise ConnectionResetError
            lines.append(line.removeprefix(b"."))
        return email.message_from_bytes(b"".join(lines), policy=email.policy.default)

    def say(self, text):
        self.wfile.write(f"{text}\r\n".encode())


class Listener(ThreadingTCPServer):
    allow_reuse_address = daemon_threads = True


class MailServer:
    def __init__(self):
        self.port, self.listener, self.answering = 0, None, Event()
        self.mend()

    def mend(self):
        """Listen, with no fault and no mail."""
        self.messages, self.calls, self.greeting = [], 0, "220 Ready"
        self.refused = set()
        self.unanswered = set()  # each one's next message is taken, and the line then drops
        self.answering.set()
        self.start()

    def start(self):
        if not self.listener:
            self.listener = Listener(("127.0.0.1", self.port), Conversation)
            self.listener.owner, self.port = self, self.listener.server_address[1]
            Thread(target=self.listener.serve_forever, args=[0.2], daemon=True).start()

    def stop(self):
        self.listener.shutdown()
        self.listener.server_close()
        self.listener = None

    def told(self, subject):
        return sorted(message["To"] for message in self.messages if message["Subject"] == subject)
