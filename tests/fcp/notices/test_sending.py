from datetime import timedelta
from smtplib import SMTPRecipientsRefused

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.db import transaction

from fcp.notices.models import Mail
from fcp.notices.sending import send_due
from reviews.policies import filing


@pytest.fixture
def market(market, mailoutbox):
    """With its invitations already out of the way."""
    market.seller()
    send_due(market.now)
    mailoutbox.clear()
    return market


def test_a_rollback_sends_nothing(market, mailoutbox):
    policy = market.draft(market.unit(priced=False))
    with transaction.atomic():
        filing.submit(market.seller(), market.now, policy)
        transaction.set_rollback(True)
    assert (send_due(market.now), mailoutbox, market.told(market.mmu)) == (0, [], [])
    filing.submit(market.seller(), market.now, policy)
    assert (send_due(market.now), send_due(market.now)) == (3, 0)
    assert sorted(mail.to[0] for mail in mailoutbox) == ["alder@example.com", "mmu@example.com", "pjm@example.com"]


def test_a_line_break_in_a_name_or_title_adds_no_header(market, mailoutbox):
    market.submit(market.unit("Point\r\nBcc: x@example.com"), title="Gas\nBcc: x@example.com")
    assert send_due(market.now) == 5
    assert any("Point Bcc: x@example.com" in mail.subject for mail in mailoutbox)
    for mail in mailoutbox:
        assert len(mail.subject.splitlines()) == len(mail.recipients()) == 1
        assert "Bcc" not in mail.message()


@pytest.mark.parametrize("error", [SMTPRecipientsRefused({}), ValueError("bad address"), ConnectionResetError()])
def test_a_failing_message_blocks_no_other_and_is_retried_under_the_same_id(market, mailoutbox, monkeypatch, error):
    market.submit(market.unit(priced=False))
    deliver, failed = EmailBackend.send_messages, []

    def fail_first(server, messages):
        if not failed:
            failed.extend(messages)
            raise error
        return deliver(server, messages)

    monkeypatch.setattr(EmailBackend, "send_messages", fail_first)
    assert send_due(market.now) + send_due(market.now) == 2
    assert type(error).__name__ in Mail.objects.get(sent_at=None).error
    assert send_due(market.now + timedelta(minutes=1)) == 1
    assert (mailoutbox[-1].to, mailoutbox[-1].body) == (failed[0].to, failed[0].body)
    assert mailoutbox[-1].message()["Message-ID"] == failed[0].message()["Message-ID"]


def test_another_seller_hears_nothing_and_compliance_only_of_findings(market):
    birch = market.seller("Birch")
    send_due(market.now)
    market.submit()
    market.sweep("2026-03-17")
    waiting = Mail.objects.filter(sent_at=None)
    assert not waiting.filter(user=birch).exists()
    assert "overdue" in waiting.get(user=market.compliance).subject
