"""Mail goes at least once, whatever the mail server does, and holds up nothing else."""

from datetime import timedelta

from fcp.notices.models import Mail
from fcp.notices.sending import LONGEST_WAIT, SERVER_WAIT, send_due
from reviews.policies.models import Policy, State
from tests.market import Market

ALDER, MMU, PJM = "alder@example.com", "mmu@example.com", "pjm@example.com"


def failing():
    return sorted(Mail.objects.filter(sent_at=None, attempts__gt=0).values_list("user__email", flat=True))


def test_with_the_server_down_and_then_refusing_one_address_the_rest_is_retried_and_shown(live):
    market = Market()
    policy = market.draft()
    live.at(market.now)
    live.run("web", "worker", "beat")
    seller, pjm = live.browser(market.seller()), live.browser(market.pjm)
    live.deliver()

    live.mail.stop()
    assert seller.form("policy_submit", policy, logs="policy.submitted")().status == 302
    live.until(lambda: failing() == [ALDER, MMU, PJM])
    assert pjm.get("unsent_mail").text.count("Connection refused") == 3

    live.mail.refused.add(ALDER)
    live.mail.unanswered.add(MMU)
    live.mail.start()
    live.at(market.now + SERVER_WAIT)
    subject = f"{policy.number}: Submitted"
    live.until(lambda: sorted(Mail.objects.filter(sent_at=None).values_list("attempts", flat=True)) == [2, 2])
    assert (live.mail.told(subject), failing()) == ([MMU, PJM], [ALDER, MMU])
    assert "No such mailbox" in pjm.get("unsent_mail").text

    live.mail.refused.clear()
    live.at(market.now + LONGEST_WAIT)
    live.deliver()
    assert live.mail.told(subject) == [ALDER, MMU, MMU, PJM]
    assert len({message["Message-ID"] for message in live.mail.messages if message["Subject"] == subject}) == 3
    assert "No mail has failed" in pjm.get("unsent_mail").text
    live.assert_sound()


def test_a_mail_server_that_hangs_takes_one_thread_and_the_sweep_goes_on(live):
    market = Market()
    market.submit()
    live.mail.answering.clear()
    live.at(market.now)
    live.run("worker", "beat")
    live.until(lambda: live.mail.calls)
    live.let_beat_pass()
    live.at("2026-03-17")
    live.until(Policy.objects.filter(state=State.PJM_REVIEW).exists)
    # A further call may follow only one that has timed out, and been counted against the mail.
    assert live.mail.calls <= 1 + max(Mail.objects.values_list("attempts", flat=True))

    live.mail.answering.set()
    live.at(market.at("2026-03-17").now + LONGEST_WAIT)
    live.deliver()
    live.assert_sound()


def test_a_server_that_turns_everyone_away_is_called_once_a_round(live, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", live.mail.port
    market = Market()
    market.submit()
    live.mail.greeting = "421 Come back later"
    assert (send_due(market.now), send_due(market.now + timedelta(seconds=10)), live.mail.calls) == (0, 0, 1)
    assert all("Come back later" in mail.error for mail in Mail.objects.all())

    live.mail.greeting = "220 Ready"
    assert send_due(market.now + SERVER_WAIT) == Mail.objects.count() == len(live.mail.messages)
    live.assert_sound()
