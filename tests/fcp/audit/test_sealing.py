from concurrent.futures import ThreadPoolExecutor
from email.message import EmailMessage

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse

from fcp.accounts.models import Role
from fcp.audit import verifying
from fcp.audit.models import Entry, Verification
from fcp.audit.sealing import seal_ended_days
from fcp.audit.seals import Seal, Unproved, read_seals
from fcp.audit.verifying import verify_all
from fcp.celery import app
from fcp.notices.models import Mail
from tests.fcp.audit.tampering import rehash, tamper, undone
from tests.market import moment
from tests.pages import body

EDIT = "UPDATE fcp_entry SET summary = 'Nothing' WHERE number = 2"
MOVE = "UPDATE fcp_entry SET number = {1} WHERE number = {0};".format


def sealed(when):
    return [str(verification.day) for verification in seal_ended_days(moment(when))]


def test_the_first_entry_tampered_with_is_named(market):
    make_room = "UPDATE fcp_entry SET number = -number WHERE number > 2;"
    make_room += "UPDATE fcp_entry SET number = 1 - number WHERE number < 0;"
    copy = "CREATE TEMP TABLE forged AS SELECT * FROM fcp_entry WHERE number = 2; UPDATE forged SET number = 3;"
    for statements, fault in {
        EDIT: "Entry 2 was changed",
        "DELETE FROM fcp_entry WHERE number IN (2, 3)": "Entry 2 is missing",
        f"{make_room} {copy} INSERT INTO fcp_entry SELECT * FROM forged": "Entry 3 was changed",
        MOVE(2, 0) + MOVE(3, 2) + MOVE(0, 3): "Entry 2 was changed",
    }.items():
        with undone():
            tamper(statements)
            assert verify_all().fault.startswith(fault), statements


def test_a_kept_seal_catches_what_the_chain_cannot(market, visit, tmp_path):
    sealed("2026-03-03")
    last, download, mail = Entry.objects.count(), tmp_path / "seal.txt", tmp_path / "mail.txt"
    mail.write_text(Mail.objects.get(subject__startswith="Seal").body)
    download.write_text(body(visit(market.compliance).get(reverse("seal", args=[market.today]))))
    call_command("audit_verify", f"--seal={download}", f"--seal={mail}")
    for statements, fault in {
        f"DELETE FROM fcp_entry WHERE number >= {last}": f"Entry {last} is missing",
        "TRUNCATE fcp_entry": "Entry 1 is missing",
        EDIT: f"Entry {last} does not match the seal of 2026-03-02",
    }.items():
        with undone():
            tamper(statements)
            rehash()
            assert fault in verify_all().fault  # the stored seal, until that goes too
            tamper("DELETE FROM fcp_verification")
            assert not verify_all().fault
            for kept in (download, mail):
                with pytest.raises(CommandError, match=fault):
                    call_command("audit_verify", f"--seal={kept}")


def test_each_eastern_day_is_sealed_once_even_after_an_outage(market):
    assert sealed("2026-03-02 23:59") == []
    assert sealed("2026-03-03 00:00") == ["2026-03-02"]
    assert sealed("2026-03-03 23:59") == []
    before = Entry.objects.count()
    market.at("2026-03-08 23:30").seller()
    assert sealed("2026-03-09 00:01") == [f"2026-03-0{day}" for day in range(3, 9)]
    assert [row.entries for row in Verification.objects.all()[:2]] == [Entry.objects.count(), before]
    assert [mail.user for mail in Mail.objects.filter(subject__startswith="Seal")] == [market.compliance] * 2


@pytest.mark.django_db(transaction=True)
def test_a_second_beat_and_a_filing_during_the_check_do_no_harm(market, monkeypatch):
    def meanwhile():
        try:
            market.submit()
            return sealed("2026-03-03")
        finally:
            connection.close()

    def between_two_reads():
        with ThreadPoolExecutor() as pool:
            assert pool.submit(meanwhile).result() == []
        assert Entry.objects.count() == before
        return []

    before = Entry.objects.count()
    monkeypatch.setattr(verifying, "CHECKS", [between_two_reads, *verifying.CHECKS])
    assert sealed("2026-03-03") == ["2026-03-02"]
    assert Verification.objects.get().entries == before < Entry.objects.count()


def test_beat_runs_the_sealing(market, time_machine):
    time_machine.move_to(moment("2026-03-03").timestamp())
    app.loader.import_default_modules()
    task = app.tasks[app.conf.beat_schedule["seal-log"]["task"]]
    assert [task.run(), task.run()] == [1, 0]


def test_a_broken_log_is_not_sealed_and_compliance_is_told(market, visit):
    sellers = market.user(market.seller().organisation, "alder compliance", Role.COMPLIANCE)
    day = market.today
    tamper(EDIT)
    sealed(market.at("2026-03-03").now)
    for user, told_where in ((market.compliance, True), (sellers, False)):
        client, mail = visit(user), Mail.objects.get(user=user, subject__contains="failed verification")
        pages = [body(client.get(url)) for url in ("/", reverse("seals"), f"{reverse('seals')}?format=csv")]
        assert "Failed" in pages[0]
        assert ["Entry 2 was changed" in text for text in (*pages, mail.body)] == [told_where] * 4
        assert client.get(reverse("seal", args=[day])).status_code == 404
    assert "Overdue" not in body(visit(sellers).get("/"))
    market.at("2026-03-04")
    assert "The nightly check has not run" in body(visit(sellers).get("/"))


def test_a_seal_is_read_however_it_was_saved(tmp_path):
    seal, path = Seal("2026-03-02", 12, "ab" * 32), tmp_path / "seal"
    saved = [seal.text.replace("\n", "\r\n> ").encode(encoding) for encoding in ("utf-8-sig", "utf-16")]
    for encoding in ("base64", "quoted-printable"):
        message = EmailMessage()
        message.set_content(seal.text.replace("\n", " "), cte=encoding)
        saved.append(bytes(message))
    for content in saved:
        path.write_bytes(content)
        assert read_seals(path) == [seal]
    for content, why in ((seal.text[:-5], "damaged"), ("", "no seal"), ("x" * 2**21, "over 1 MB")):
        path.write_text(content)
        with pytest.raises(Unproved, match=why):
            read_seals(path)
