"""Confirming, moving and cutting short a policy's end, and the rebuttal that may follow (§2.2.1.2)."""

from datetime import date, datetime

from django.core.files import File

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party, require_seller
from fcp.acts import Act
from fcp.clock import DAY
from fcp.documents.storing import attach_all
from fcp.refusal import Refusal, require_text
from reviews import periods
from reviews.expiry import make_whole, windows
from reviews.expiry.models import Confirmation, DateChange, ImmediateExpiry, Rebuttal, RebuttalState, Ruling
from reviews.policies import coverage
from reviews.policies.events import acting_on, announce, labelled, require_in_reach, require_state, sentences
from reviews.policies.models import Policy, State, Term
from reviews.transfers import affirming


def confirm(actor: User, now: datetime, policy: Policy, *, statement: str = "") -> None:
    require_seller(actor, policy.seller_id, "confirm a policy", "rule E4")
    with acting_on(actor, now, policy) as act:
        require_state(policy, [State.APPROVED], "confirmed", "§2.2.1, rule E4")
        assert policy.expires_on
        if policy.confirmations.filter(expires_on=policy.expires_on).exists():
            raise Refusal("You have already confirmed this policy. It is waiting for PJM to extend it.", "rule E4")
        Confirmation.objects.create(policy=policy, expires_on=policy.expires_on, statement=statement, by=actor, at=now)
        body = sentences(
            labelled("Statement", statement),
            f"Its last day stays {words.day(policy.expires_on)} unless PJM extends it (§2.2.1).",
        )
        announce(act, policy, "policy.confirmed", "The seller confirmed that it still complies", body)


def check_expiration(policy: Policy, expires_on: date, today: date) -> date:
    """Refuse a date that E3 does not allow. Returns the one that it would replace."""
    require_state(policy, [State.APPROVED], "given a new expiration date", "rule E3")
    require_in_reach(expires_on, "expires_on")
    former = policy.expires_on
    assert former and policy.effective_on
    earliest = today + periods.EXPIRATION_NOTICE_DAYS * DAY
    if expires_on == former:
        raise Refusal(f"It already expires on {words.day(former)}.", "rule E3", field="expires_on")
    if expires_on < min(former, earliest):
        message = (
            f"An earlier date needs {periods.EXPIRATION_NOTICE_DAYS} days' notice, "
            f"so it cannot be before {words.day(earliest)}."
        )
        raise Refusal(message, "§2.2.1.2(a), rule E3", field="expires_on")
    if expires_on < policy.effective_on:
        message = f"It cannot expire before its effective day, {words.day(policy.effective_on)}."
        raise Refusal(message, "rule R11", field="expires_on")
    return former


def set_expiration(
    actor: User,
    now: datetime,
    policy: Policy,
    *,
    expires_on: date,
    rationale: str,
    consultation: str = "",
    advice: str = "",
) -> None:
    require_party(actor, Party.PJM, "change an expiration date", "rule E3")
    with acting_on(actor, now, policy) as act:
        former = check_expiration(policy, expires_on, act.day)
        grounds = _grounds(rationale, consultation, advice)
        dates = {"former_expires_on": former, "expires_on": expires_on}
        DateChange.objects.create(policy=policy, by=actor, at=now, **dates, **grounds)
        policy.expires_on = expires_on
        policy.save()
        policy.terms.filter(pk__in=policy.terms.reverse()[:1]).update(last_day=expires_on)
        coverage.rebuild(act, policy)
        headline = "PJM extended it" if expires_on > former else "PJM brought its expiration date forward"
        moved = f"Its last day is now {words.day(expires_on)}. It was {words.day(former)} (§2.2.1.2(c))."
        announce(
            act,
            policy,
            "policy.date_changed",
            headline,
            sentences(moved, _spell(grounds)),
            dates,
            letter="Notice of a changed expiration date",
        )
        affirming.follow(act, policy)


def expire_now(
    actor: User, now: datetime, policy: Policy, *, rationale: str, consultation: str = "", advice: str = ""
) -> None:
    require_party(actor, Party.PJM, "expire a policy", "rule E5")
    with acting_on(actor, now, policy) as act:
        require_state(policy, [State.APPROVED], "expired", "rule E5")
        grounds = _grounds(rationale, consultation, advice)
        assert policy.expires_on
        expiry = ImmediateExpiry.objects.create(
            policy=policy, day=act.day, former_expires_on=policy.expires_on, by=actor, at=now, **grounds
        )
        policy.expire()
        policy.expires_on = act.day
        policy.save()
        last_day = windows.cut_cover(act, expiry)
        rebuttal = Rebuttal(policy=policy, expiry=expiry)
        windows.count_window(act, rebuttal)
        body = sentences(
            _spell(grounds),
            f"It covers its units through {words.day(last_day)} (§2.2.1.2(d))."
            if last_day
            else "It will not take effect.",
            f"The seller may rebut, with documents, until the end of {words.day(rebuttal.due_on)} (§2.2.1.2(e)).",
        )
        details = {"former_expires_on": expiry.former_expires_on, "rebuttal_due": rebuttal.due_on}
        announce(
            act,
            policy,
            "policy.expired_at_once",
            "PJM expired it at once",
            body,
            details,
            letter="Notice of immediate expiry",
        )
        affirming.follow(act, policy)


def rebut(actor: User, now: datetime, policy: Policy, *, statement: str, files: list[File]) -> None:
    require_seller(actor, policy.seller_id, "rebut an expiry", "rule E6")
    with acting_on(actor, now, policy) as act:
        rebuttal = policy.rebuttals.last()
        if rebuttal is None:
            raise Refusal("Only an immediate expiry by PJM can be rebutted.", "§2.2.1.2(e), rule E6")
        if rebuttal.filed_at:
            raise Refusal("A rebuttal has already been filed.", "rule E6")
        if rebuttal.state != RebuttalState.OPEN or act.day > rebuttal.due_on:
            raise Refusal(f"The rebuttal window closed with {words.day(rebuttal.due_on)}.", "§2.2.1.2(e), rule E6")
        rebuttal.statement = require_text(statement, "Say why the expiry is wrong.", "rule E6", field="statement")
        if not files:
            raise Refusal("A rebuttal needs at least one supporting document.", "§2.2.1.2(e)", field="files")
        documents = attach_all(act, files)
        rebuttal.documents.set(documents)
        rebuttal.state, rebuttal.filed_by, rebuttal.filed_at = RebuttalState.FILED, actor, now
        rebuttal.save()
        body = sentences(labelled("Statement", statement), labelled("Documents", words.listed(documents)))
        details = {"files": [[document.name, document.sha256] for document in documents]}
        announce(act, policy, "rebuttal.filed", "The seller rebutted the expiry", body, details)


def decide_rebuttal(
    actor: User, now: datetime, policy: Policy, *, upheld: bool, explanation: str, reinstate: bool = False
) -> None:
    require_party(actor, Party.PJM, "decide a rebuttal", "rule E6")
    with acting_on(actor, now, policy) as act:
        rebuttal = policy.rebuttals.filter(state=RebuttalState.FILED).last()
        if rebuttal is None:
            raise Refusal(f"{policy.number} has no rebuttal that awaits a decision.", "rule E6")
        explanation = require_text(explanation, "Explain the decision.", "rule E6", field="explanation")
        former = rebuttal.expiry.former_expires_on
        if reinstate and not upheld:
            raise Refusal("Only an upheld rebuttal can reinstate a policy.", "rule E7", field="reinstate")
        if reinstate and former < act.day:
            message = f"Its former expiration date, {words.day(former)}, has passed, so it cannot be reinstated."
            raise Refusal(message, "rule E7", field="reinstate")

        Ruling.objects.create(
            rebuttal=rebuttal, upheld=upheld, reinstated=reinstate, explanation=explanation, by=actor, at=now
        )
        rebuttal.state = RebuttalState.UPHELD if upheld else RebuttalState.DENIED
        rebuttal.save()
        body = sentences(
            labelled("Explanation", explanation),
            _reinstate(act, policy, former) if reinstate else "The policy stays expired.",
            *(make_whole.begin(act, rebuttal) if upheld else []),
        )
        details = {"upheld": upheld, "reinstated": reinstate}
        announce(act, policy, "rebuttal.decided", f"PJM {rebuttal.state} the rebuttal", body, details)
        affirming.follow(act, policy)


def _reinstate(act: Act, policy: Policy, expires_on: date) -> str:
    assert policy.effective_on
    policy.reinstate(expires_on)
    policy.save()
    resumes = max(act.day + DAY, policy.effective_on)
    # Cover that has not yet run out simply goes on.
    if not policy.terms.filter(last_day__gte=act.day).update(last_day=expires_on):
        Term.objects.create(policy=policy, first_day=resumes, last_day=expires_on)
    coverage.rebuild(act, policy)
    return f"The policy is reinstated from {words.day(resumes)}, and its last day is again {words.day(expires_on)}."


def _grounds(rationale: str, consultation: str, advice: str) -> dict[str, str]:
    rationale = require_text(
        rationale, "Give the rationale. It goes to both parties.", "§2.2.1.2(c)", field="rationale"
    )
    return {"rationale": rationale, "consultation": consultation.strip(), "advice": advice.strip()}


def _spell(grounds: dict[str, str]) -> str:
    return sentences(
        labelled("Rationale", grounds["rationale"]),
        labelled("Consultation with the seller", grounds["consultation"]),
        labelled("The MMU's advice", grounds["advice"]),
    )
