"""What a seller does with a policy once it is written (R1, R5 to R7)."""

from collections.abc import Sequence
from datetime import datetime

from django.dispatch import Signal

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_seller
from fcp.acts import Act
from fcp.audit.chain import digest
from fcp.documents.models import Document
from fcp.refusal import Refusal
from fcp.sql.running import run
from reviews import periods
from reviews.methods.example import worked_examples
from reviews.policies import clocks
from reviews.policies.content import Content
from reviews.policies.drafting import draft_of, version_of
from reviews.policies.eligibility import gaps_before_filing, owned_for_filing, with_current_units
from reviews.policies.events import acting_on, announce, labelled, require_state, sentences
from reviews.policies.models import BEFORE_PJM, UNDER_REVIEW, Policy, Revision, Scope, State

# Sent once a policy is submitted, revised, withdrawn or rejected.
filing_changed = Signal()
END_REVIEW = """
    WITH freed AS (UPDATE reviews_scope SET under_review = false WHERE policy_id = %(policy)s::bigint),
    closed AS (
        UPDATE reviews_reviewclock SET closed_on = %(day)s, outcome = %(outcome)s
        WHERE policy_id = %(policy)s::bigint AND closed_on IS NULL
    )
    UPDATE reviews_policy
    SET state = %(state)s, effective_on = %(effective_on)s::date, expires_on = %(expires_on)s::date
    WHERE id = %(policy)s::bigint
"""


def submit(
    actor: User, now: datetime, policy: Policy, *, note: str = "", accept_gaps: bool = False, seen: str = ""
) -> None:
    require_seller(actor, policy.seller_id, "submit a policy", "rule R1")
    with acting_on(actor, now, policy) as act:
        require_state(policy, [State.DRAFT], "submitted", "rule R1")
        policy.submit()
        details = _freeze(act, policy, note, accept_gaps, seen)
        clock = clocks.start(act, policy, Party.MMU, act.day, periods.MMU_REVIEW_DAYS, "Submitted")
        content = policy.revision.content
        body = sentences(
            f"Filed for {words.listed((unit.name for unit in content.units), 10)}.",
            labelled("Reason", policy.get_reason_display()),
            labelled("What required the change", content.cause),
            labelled("Note", note),
            clocks.due_sentence(clock),
        )
        announce(act, policy, "policy.submitted", "Submitted", body, details, routine=True)
        filing_changed.send(Policy, act=act, policy=policy)


def revise(
    actor: User, now: datetime, policy: Policy, *, note: str = "", accept_gaps: bool = False, seen: str = ""
) -> None:
    require_seller(actor, policy.seller_id, "revise a policy", "rule R1")
    with acting_on(actor, now, policy) as act:
        require_state(policy, UNDER_REVIEW, "revised", "rule R7")
        details = _freeze(act, policy, note, accept_gaps, seen)
        body = sentences(
            labelled("What required the change", policy.revision.content.cause),
            labelled("Note", note),
            *map(clocks.due_sentence, clocks.extend_for_revision(act, policy)),
        )
        announce(act, policy, "policy.revised", f"Revision {policy.revision.number} filed", body, details, routine=True)
        filing_changed.send(Policy, act=act, policy=policy)


def withdraw(actor: User, now: datetime, policy: Policy, *, note: str = "") -> None:
    require_seller(actor, policy.seller_id, "withdraw a policy", "rule R1")
    with acting_on(actor, now, policy) as act:
        require_state(policy, UNDER_REVIEW, "withdrawn", "rule R10")
        policy.withdraw()
        end_review(act, policy, "Withdrawn")
        body = sentences("The seller withdrew it, and its review has ended.", labelled("Reason", note))
        announce(act, policy, "policy.withdrawn", "Withdrawn", body)
        filing_changed.send(Policy, act=act, policy=policy)


def request_early_review(actor: User, now: datetime, policy: Policy) -> None:
    require_seller(actor, policy.seller_id, "ask PJM to begin", "rule R5")
    with acting_on(actor, now, policy) as act:
        require_state(policy, BEFORE_PJM, "sent to PJM early", "§2.2.1.1, rule R5")
        clock = clocks.begin_pjm_review(act, policy, act.day, "The seller asked PJM to begin on")
        body = f"The seller asked PJM to begin now; the MMU goes on in parallel. {clocks.due_sentence(clock)}"
        announce(act, policy, "policy.early_review", "PJM's review has begun", body)


def request_delay(actor: User, now: datetime, policy: Policy) -> None:
    require_seller(actor, policy.seller_id, "ask PJM to wait", "rule R6")
    with acting_on(actor, now, policy) as act:
        require_state(policy, UNDER_REVIEW, "held for the MMU", "§2.2.1.1, rule R6")
        if not policy.open_clock(Party.MMU):
            raise Refusal("The MMU has determined the latest revision, so there is nothing to wait for.", "rule R6")
        if policy.pjm_waits:
            raise Refusal("PJM is already waiting for the MMU.", "rule R6")
        if policy.state == State.PJM_REVIEW:
            policy.return_to_mmu()
            clocks.close(act, policy, "Cancelled at the seller's request", Party.PJM)
        policy.pjm_waits = True
        policy.save()
        body = (
            "The seller asked PJM to wait for the MMU's determination. "
            f"PJM will then have {periods.PJM_REVIEW_DAYS} Business Days (§2.2.1.1)."
        )
        announce(act, policy, "policy.delayed", "PJM will wait for the MMU", body)


def end_review(act: Act, policy: Policy, outcome: str) -> None:
    ended = {"state": str(policy.state), "effective_on": policy.effective_on, "expires_on": policy.expires_on}
    run(END_REVIEW, {"policy": policy.pk, "day": act.day, "outcome": outcome, **ended})


def fingerprint(revision: Revision) -> str:
    """Goes into the log, which thereby vouches for the revision's text and files."""
    files = [[document.name, document.sha256] for document in revision.documents.all()]
    return digest([revision.stored, revision.note, revision.examples, files])


def add_revision(act: Act, policy: Policy, content: Content, documents: Sequence[Document], note: str) -> None:
    assert act.actor
    policy.title = words.one_line(content.title)[:200]
    policy.latest = Revision.objects.create(
        policy=policy,
        number=policy.latest.number + 1 if policy.latest else 1,
        stored=content.model_dump(mode="json"),
        note=note.strip(),
        examples=[example.model_dump(mode="json") for example in worked_examples(content)[0]],
        by=act.actor,
        at=act.at,
    )
    policy.latest.documents.set(documents)
    policy.save()


def _freeze(act: Act, policy: Policy, note: str, accept_gaps: bool, seen: str) -> dict[str, str]:
    """Turn the draft into the next revision. `seen`, if given, is the version of it that the seller read."""
    draft, previous = draft_of(policy), policy.latest
    if seen and seen != version_of(draft):
        raise Refusal("The draft changed after you opened this page, so it was not submitted. Read it again below.")
    content = with_current_units(draft.content, policy.seller_id, act.day).as_filed()
    documents = list(draft.documents.all())
    if previous and content == previous.content and documents == list(previous.documents.all()):
        raise Refusal(f"Nothing has changed since revision {previous.number}, so there is nothing to file.", "rule R7")
    gaps = gaps_before_filing(policy, content, act.day)
    if blocking := [gap for gap in gaps if gap.blocks]:
        raise Refusal(" ".join(f"{gap.text} ({gap.section})" for gap in blocking[:3]))
    if gaps and not accept_gaps:
        message = f"The checklist has {words.count(len(gaps), 'open item')}. Answer them, or tick this to file anyway."
        raise Refusal(message, field="accept_gaps")

    add_revision(act, policy, content, documents, note)
    draft.delete()
    policy.scope.all().delete()
    methods = {fuel: content.method_digest(fuel) for fuel in content.fuels}
    owned = dict(owned_for_filing(policy.seller_id, act.day).values_list("unit", "pk"))
    Scope.objects.bulk_create(
        Scope(policy=policy, unit_id=unit.id, ownership_id=owned[unit.id], fuel=fuel, method=methods[fuel])
        for unit, fuel in content.pairs
    )
    return {"revision_sha256": fingerprint(policy.revision)}
