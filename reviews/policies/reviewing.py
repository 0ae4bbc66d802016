"""What the MMU and PJM do with a policy under review (R2, R3, R8, R10, R11)."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db.models import QuerySet

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party
from fcp.acts import Act
from fcp.calendar.business_days import anniversary
from fcp.clock import DAY
from fcp.refusal import Refusal, require_text
from fcp.sql.prepared import prepared
from fcp.sql.writing import insert
from reviews import periods
from reviews.policies import clocks, coverage
from reviews.policies.events import acting_on, announce, labelled, require_in_reach, require_state, sentences
from reviews.policies.filing import end_review, filing_changed
from reviews.policies.models import BEFORE_PJM, UNDER_REVIEW, Decision, Determination, Policy, State, Term
from units.registry.actions import PointChoice, record_pricing_points
from units.registry.models import Ownership


def take_up(actor: User, now: datetime, policy: Policy) -> None:
    require_party(actor, Party.MMU, "take a policy up", "rule R2")
    with acting_on(actor, now, policy, in_review=True) as act:
        require_state(policy, [State.SUBMITTED], "taken up", "rule R2")
        policy.take_up()
        policy.save()
        announce(
            act,
            policy,
            "policy.taken_up",
            "Taken up by the MMU",
            "The MMU has begun reading it. No date moves.",
            routine=True,
        )


def determine(actor: User, now: datetime, policy: Policy, *, revision: int, passed: bool, reasons: str) -> None:
    require_party(actor, Party.MMU, "make a determination", "rule R3")
    with acting_on(actor, now, policy, in_review=True) as act:
        require_state(policy, UNDER_REVIEW, "determined", "rule R3")
        _require_latest(policy, revision)
        if _passed(policy.revision.pk):
            raise Refusal(f"The MMU has already determined revision {revision}.", "rule R3")
        reasons = require_text(reasons, "A determination needs its reasons.", "rule R3", field="reasons")
        insert([Determination(revision=policy.revision, passed=passed, reasons=reasons, by=actor, at=now)])
        result = "passed" if passed else "failed"
        clocks.close(act, policy, result.capitalize(), Party.MMU)
        waiting = policy.state in BEFORE_PJM
        pjm = (
            clocks.begin_pjm_review(act, policy, act.day, "The MMU determined on")
            if waiting
            else policy.open_clock(Party.PJM)
        )
        assert pjm
        body = sentences(labelled("Reasons", reasons), clocks.due_sentence(pjm))
        announce(act, policy, "policy.determined", f"The MMU {result} revision {revision}", body, {"passed": passed})


def agree_date(actor: User, now: datetime, policy: Policy, *, due: date, note: str = "") -> None:
    require_party(actor, Party.PJM, "record an agreed date", "rule R8")
    with acting_on(actor, now, policy, in_review=True) as act:
        clock = policy.open_clock(Party.PJM)
        if not (clock and clock.revised):
            rule = "rule R8" if policy.is_filing else "§2.2.1.1, rule R8"
            raise Refusal("A date can be agreed only after a revision made while PJM's clock ran.", rule)
        if due <= act.day:
            raise Refusal("The agreed date must be in the future.", "rule R8", field="due")
        require_in_reach(due, "due")
        former = clock.due_on
        clocks.agree(act, clock, due)
        body = sentences(f"{clocks.due_sentence(clock)} It was {words.day(former)}.", labelled("Note", note))
        announce(act, policy, "policy.date_agreed", "PJM and the seller agreed a date", body, {"due": due})


def earliest_effect(policy: Policy, today: date) -> date:
    """The next day (R11), or the day on which the last of its units becomes the seller's (X4)."""
    return max([today + DAY, *_transfer_days(policy.pk, today)])


def default_expiry(effective_on: date) -> date:
    return anniversary(effective_on, periods.DEFAULT_TERM_YEARS) - DAY


def approve(
    actor: User,
    now: datetime,
    policy: Policy,
    *,
    revision: int,
    effective_on: date | None = None,
    expires_on: date | None = None,
    reason: str = "",
    points: Sequence[PointChoice] = (),
    consultation: str = "",
    advice: str = "",
) -> None:
    require_party(actor, Party.PJM, "approve a policy", "rule R10")
    with acting_on(actor, now, policy, in_review=True) as act:
        require_approvable(policy, revision, reason, effective_on, expires_on)
        earliest = earliest_effect(policy, act.day)
        effective_on = effective_on or earliest
        expires_on = expires_on or default_expiry(effective_on)
        if effective_on <= act.day:
            message = f"A policy takes effect no sooner than the next day, {words.day(act.day + DAY)}."
            raise Refusal(message, "§2.2.1.1, rule R11", field="effective_on")
        if effective_on < earliest:
            message = f"A buyer's policy cannot take effect before the transfer day, {words.day(earliest)}."
            raise Refusal(message, "rule X4", field="effective_on")
        record_approval(act, policy, effective_on, expires_on, reason)
        coverage.rebuild(act, policy)
        if points:
            scopes = (
                policy.scope.filter(ownership__last_day__gte=act.day)
                .select_related("unit__latest")
                .order_by("unit__name")
            )
            pairs = [(s.unit, p) for s in scopes for p in points if p.fuel == s.fuel and p.fuel in s.unit.current.fuels]
            record_pricing_points(act, policy.seller_id, pairs, consultation, advice)


def require_approvable(
    policy: Policy, revision: int, reason: str, effective_on: date | None, expires_on: date | None
) -> None:
    require_state(policy, [State.PJM_REVIEW], "approved", "rule R10")
    _require_latest(policy, revision)
    if not any(_passed(policy.revision.pk)):
        message = f"The MMU has not passed revision {revision}, so say why you approve it."
        require_text(reason, message, "rule R10", field="reason")
    require_in_reach(effective_on, "effective_on")
    require_in_reach(expires_on, "expires_on")


def record_approval(
    act: Act, policy: Policy, effective_on: date, expires_on: date, reason: str, remarks: str = ""
) -> None:
    assert act.actor
    if expires_on < effective_on:
        raise Refusal("The expiration date cannot be before the effective day.", "rule R11", field="expires_on")
    policy.approve(effective_on, expires_on)
    end_review(act, policy, "Approved")
    dates = {"effective_on": effective_on, "expires_on": expires_on}
    signed = {"revision": policy.revision, "by": act.actor, "at": act.at}
    terms = [] if policy.is_filing else [Term(policy=policy, first_day=effective_on, last_day=expires_on)]
    insert([Decision(policy=policy, approved=True, explanation=reason.strip(), **signed, **dates)], terms)
    cited = "" if policy.is_filing else " (§2.2.1.1)"
    body = sentences(
        f"It takes effect on {words.day(effective_on)}, and its last day is {words.day(expires_on)}{cited}.",
        remarks,
        labelled("Reason", reason),
    )
    headline = f"PJM approved revision {policy.revision.number}"
    announce(act, policy, "policy.approved", headline, body, dates, letter="Notice of approval")


def reject(actor: User, now: datetime, policy: Policy, *, revision: int, explanation: str) -> None:
    require_party(actor, Party.PJM, "reject a policy", "rule R10")
    with acting_on(actor, now, policy, in_review=True) as act:
        require_state(policy, [State.PJM_REVIEW], "rejected", "rule R10")
        _require_latest(policy, revision)
        rule = "" if policy.is_filing else "§2.2.1.1"
        explanation = require_text(explanation, "A rejection needs an explanation.", rule, field="explanation")
        policy.reject()
        end_review(act, policy, "Rejected")
        insert(
            [
                Decision(
                    policy=policy, revision=policy.revision, approved=False, explanation=explanation, by=actor, at=now
                )
            ]
        )
        body = sentences(labelled("Explanation", explanation), f"Any {policy.noun} already in effect stays in effect.")
        announce(
            act, policy, "policy.rejected", f"PJM rejected revision {revision}", body, letter="Notice of rejection"
        )
        filing_changed.send(Policy, act=act, policy=policy)


@prepared
def _passed(revision_id: int) -> QuerySet[Determination, bool]:
    return Determination.objects.filter(revision=revision_id).values_list("passed", flat=True)


@prepared
def _transfer_days(policy_id: int, today: date) -> QuerySet[Ownership, date]:
    return Ownership.objects.pending(today).filter(scopes__policy=policy_id).values_list("first_day", flat=True)


def _require_latest(policy: Policy, revision: int) -> None:
    if revision != policy.revision.number:
        message = f"You read revision {revision}, but the latest is revision {policy.revision.number}. Read that first."
        raise Refusal(message, "rule R10")
