"""What the calendar does to a policy under review, and on its first day."""

from typing import Any

from django.db.models import F, QuerySet
from django.dispatch import Signal, receiver
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Organisation, Party
from fcp.acts import Act
from fcp.calendar.actions import calendar_changed
from fcp.deadlines.settling import deadline
from fcp.notices.outbox import notify_once
from reviews.findings.models import Finding, FindingKind
from reviews.policies import clocks
from reviews.policies.coverage import TERM_BEGINS
from reviews.policies.events import announce, item_about, log_policy, sentences
from reviews.policies.models import BEFORE_PJM, ReviewClock, State, Term

# Sent with `act` and `policy` as a policy's first day begins.
took_effect = Signal()


def _open_clocks() -> QuerySet[ReviewClock]:
    return ReviewClock.objects.filter(closed_on=None).select_related("policy__seller", "policy__latest")


@deadline(clocks.LAPSE, rank=10)
def lapse(act: Act, seller: Organisation) -> None:
    """R9: a missed deadline is a finding. R4: the MMU's also starts PJM's clock."""
    missed = _open_clocks().filter(policy__seller=seller, due_on__lt=act.day).exclude(missed_for=F("due_on"))
    items = []
    for clock in missed.order_by("due_on", "party"):
        policy, is_mmu = clock.policy, clock.party == Party.MMU
        clock.missed_for = clock.due_on
        clock.save(update_fields=["missed_for"])
        text = f"{clocks.owner(clock)} did not finish its review by {words.day(clock.due_on)} ({clock.source})."
        kind = FindingKind.MMU_OVERDUE if is_mmu else FindingKind.PJM_OVERDUE
        Finding.objects.create(
            kind=kind, seller=seller, policy=policy, revision=policy.revision.number, due_on=clock.due_on, detail=text
        )
        sequel = f"That neither approves nor rejects the {policy.noun}."
        if is_mmu and policy.state in BEFORE_PJM and not policy.pjm_waits:
            started = clocks.begin_pjm_review(act, policy, clock.due_on, "The MMU's time ran out on")
            sequel = f"PJM's review has begun by itself. {clocks.due_sentence(started)}"
        log_policy(act, policy, f"finding.{kind}", sentences(text, sequel))
        items.append(item_about(policy, f"{clocks.owner(clock)}'s review is overdue", sentences(text, sequel)))
    subject = f"{len(items)} reviews for {seller} are overdue"
    notify_once(act, [seller.pk, Party.MMU, Party.PJM], items, subject, reverse("findings"), compliance_too=True)


@deadline(clocks.REMINDER, rank=50)
def remind(act: Act, seller: Organisation) -> None:
    running = _open_clocks().filter(policy__seller=seller, due_on__gte=act.actual_day).exclude(reminded_for=F("due_on"))
    near = [clock for clock in running if clocks.reminder_day(clock, act.calendar) <= act.day]
    ReviewClock.objects.filter(pk__in=[clock.pk for clock in near]).update(reminded_for=F("due_on"))
    for party in (Party.MMU, Party.PJM):
        items = [
            item_about(clock.policy, f"Your review is due by {words.day(clock.due_on)}", sentences(*clock.why))
            for clock in near
            if clock.party == party
        ]
        notify_once(
            act,
            [party],
            items,
            f"{len(items)} reviews for {seller} are due soon",
            reverse("home"),
            routine=True,
        )


@deadline(TERM_BEGINS, rank=20)
def take_effect(act: Act, seller: Organisation) -> None:
    begun = Term.objects.filter(policy__seller=seller, announced=False, first_day__lte=act.day)
    items = []
    for term in begun.filter(policy__state=State.APPROVED).select_related("policy__seller", "policy__latest"):
        covered = term.policy.coverage.filter(during__contains=act.day)
        if names := sorted(set(covered.values_list("unit__name", flat=True))):
            text = f"It covers {words.listed(names, 10)} from {words.day(term.first_day)} (§2.2.1.1)."
            log_policy(act, term.policy, "policy.in_effect", f"In effect. {text}")
            items.append(item_about(term.policy, "In effect", text))
            took_effect.send(Term, act=act, policy=term.policy)
    begun.update(announced=True)
    notify_once(act, [seller.pk], items, f"{len(items)} policies are now in effect", reverse("policies"), routine=True)


@receiver(calendar_changed)
def recount(act: Act, cause: str, **kwargs: Any) -> None:
    """T4: open clocks follow a holiday edit."""
    for clock in _open_clocks():
        former = clock.due_on
        if clocks.recompute(act, clock).due_on != former:
            body = f"{cause}. {clocks.due_sentence(clock)} It was {words.day(former)}."
            announce(act, clock.policy, "clock.moved", "A review deadline moved", body)
