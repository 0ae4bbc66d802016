from datetime import UTC, timedelta

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.urls import reverse

from fcp import clock
from fcp.accounts import actions, agents
from fcp.accounts.models import Role
from fcp.acts import Act
from fcp.notices.models import Mail
from fcp.notices.outbox import Item, notify
from fcp.notices.sending import send_due
from tests.market import moment


@pytest.fixture
def reader(market):
    actions.choose_mail(market.seller(), market.now, digest=True)
    Mail.objects.all().delete()
    return market.seller()


def routine(user, now, words="Routine"):
    notify(Act(None, now, now), [user.organisation_id], Item(words, words, "/"), routine=True)


def sent_to(user, mailoutbox):
    return "\n".join(mail.subject + mail.body for mail in mailoutbox if mail.to == [user.email])


def test_formal_notices_go_at_once_and_routine_ones_next_morning(market, visit, mailoutbox):
    visit(market.seller()).post(reverse("profile"), {"mail": "digest"})
    market.approved()
    send_due(market.now)
    at_once = sent_to(market.seller(), mailoutbox)
    assert "The MMU passed" in at_once and "PJM approved" in at_once and ": Submitted" not in at_once
    assert ": Submitted" in sent_to(market.mmu, mailoutbox)
    assert [send_due(moment(f"2026-03-03 {time}")) for time in ("06:59", "07:00", "07:01")] == [0, 1, 0]
    assert ": Submitted" in mailoutbox[-1].body and "PJM approved" not in mailoutbox[-1].body


@pytest.mark.parametrize("eve", ["2026-03-07", "2026-10-31"])
def test_one_digest_a_day_across_daylight_saving(reader, eve):
    for hours in range(48):
        now = moment(eve).astimezone(UTC) + timedelta(hours=hours)
        routine(reader, now)
        send_due(now)
    sent = [mail.sent_at.astimezone(clock.EASTERN) for mail in Mail.objects.order_by("pk")]
    assert [((at.date() - moment(eve).date()).days, at.hour) for at in sent] == [(1, 7), (2, 7)]


def test_a_late_digest_catches_up_and_a_failed_one_keeps_its_id(market, reader, mailoutbox, monkeypatch):
    failed = []

    def fail(server, messages):
        failed.extend(messages)
        raise ConnectionResetError

    routine(reader, market.now, "First")
    routine(reader, moment("2026-03-04"), "Second")
    with monkeypatch.context() as patch:
        patch.setattr(EmailBackend, "send_messages", fail)
        assert send_due(moment("2026-03-05 15:00")) == 0
    assert send_due(moment("2026-03-05 15:05")) == 1
    assert "First" in mailoutbox[0].body and "Second" in mailoutbox[0].body
    assert mailoutbox[0].message()["Message-ID"] == failed[0].message()["Message-ID"]


def test_a_digest_holds_only_its_readers_companies(market, reader, mailoutbox):
    birch, cedar = market.seller("Birch"), market.seller("Cedar")
    actions.choose_mail(birch, market.now, digest=True)
    for other in (birch, cedar):
        agents.add_agent(market.pjm, market.now, other.organisation, email=reader.email, role=Role.MEMBER)
    for user in (reader, birch, cedar, market.mmu):
        routine(user, market.now, f"zz{user.email}")
    agents.remove_agent(market.pjm, market.now, cedar.organisation, email=reader.email)
    send_due(moment("2026-03-03"))
    digests = {mail.to[0]: mail.body for mail in mailoutbox if "digest" in mail.subject}
    found = {
        to: {word for word in text.split() if word.startswith(("zz", "Alder", "Birch"))} for to, text in digests.items()
    }
    assert found == {
        reader.email: {"Alder", f"zz{reader.email}", "Birch", f"zz{birch.email}"},
        birch.email: {"Birch", f"zz{birch.email}"},
    }
