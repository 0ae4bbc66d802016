"""A seller's work on a draft, which nobody outside its company sees (V1)."""

from collections.abc import Callable
from datetime import datetime

from django.core.files import File

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party, require_seller
from fcp.acts import Act
from fcp.audit.chain import digest
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.documents.storing import attach_all
from fcp.refusal import Refusal
from reviews.policies.content import Content, Reason
from reviews.policies.eligibility import with_current_units
from reviews.policies.events import acting_on, require_state
from reviews.policies.models import UNDER_REVIEW, Draft, Filed, Policy, State

MAX_FILES = 50


def start_draft(actor: User, now: datetime, content: Content | None = None, *, copy_of: Policy | None = None) -> Policy:
    require_party(actor, Party.SELLER, "write a policy", "rule R1")
    with acting(actor, now, actor.organisation_id) as act:
        source: Filed | None = None
        if copy_of:
            require_seller(actor, copy_of.seller_id, "copy a policy", "rule V1")
            source = copy_of.latest or copy_of.draft
            reason = Reason.RENEWAL.value if copy_of.effective_on else source.content.reason
            content = source.content.model_copy(update={"reason": reason, "cause": "", "example_day": None})
        policy = Policy.objects.create(seller=actor.organisation)
        draft = _save(act, Draft(policy=policy), content or Content())
        if source:
            draft.documents.set(source.documents.all())
        _log(act, policy, "draft.started", f"Started a draft{f' from {copy_of.number}' if copy_of else ''}")
        return policy


def start_revision(actor: User, now: datetime, policy: Policy) -> None:
    require_seller(actor, policy.seller_id, "revise a policy", "rule R1")
    with acting_on(actor, now, policy) as act:
        require_state(policy, UNDER_REVIEW, "revised", "rule R7")
        if not Draft.objects.filter(policy=policy).exists():
            _save(act, Draft(policy=policy), policy.revision.content).documents.set(policy.revision.documents.all())
            _log(act, policy, "draft.started", f"Started drafting revision {policy.revision.number + 1}")


def edit_draft(actor: User, now: datetime, policy: Policy, edit: Callable[[Content], Content]) -> None:
    """`edit` is applied under the lock, so that people working on different steps keep each other's text."""
    require_seller(actor, policy.seller_id, "edit a draft", "rule V1")
    with acting_on(actor, now, policy) as act:
        draft = draft_of(policy)
        _save(act, draft, edit(draft.content))


def attach_files(actor: User, now: datetime, policy: Policy, files: list[File]) -> None:
    require_seller(actor, policy.seller_id, "attach a file", "rule V1")
    with acting_on(actor, now, policy) as act:
        draft = draft_of(policy)
        if draft.documents.count() + len(files) > MAX_FILES:
            raise Refusal(f"A policy can have up to {MAX_FILES} files.", field="files")
        if documents := attach_all(act, files):
            draft.documents.add(*documents)
            _log(act, policy, "draft.attached", f"Attached {words.listed(documents)} to the draft")


def detach_file(actor: User, now: datetime, policy: Policy, document_id: int) -> None:
    require_seller(actor, policy.seller_id, "remove a file", "rule V1")
    with acting_on(actor, now, policy) as act:
        draft = draft_of(policy)
        if document := draft.documents.filter(pk=document_id).first():
            draft.documents.remove(document)
            _log(act, policy, "draft.detached", f"Removed {document} from the draft")


def discard_draft(actor: User, now: datetime, policy: Policy) -> None:
    require_seller(actor, policy.seller_id, "discard a draft", "rule V1")
    with acting_on(actor, now, policy) as act:
        draft_of(policy).delete()
        _log(act, policy, "draft.discarded", "Discarded the draft")
        if policy.state == State.DRAFT:
            Policy.objects.filter(pk=policy.pk).delete()


def draft_of(policy: Policy) -> Draft:
    draft = Draft.objects.filter(policy=policy).first()
    if draft is None:
        raise Refusal(f"{policy.number} has no open draft: it has been submitted or discarded.", "rule R1")
    draft.policy = policy
    return draft


def version_of(draft: Draft) -> str:
    """Changes whenever what would be filed does."""
    return digest([draft.content.as_filed().model_dump(mode="json"), [file.pk for file in draft.documents.all()]])


def _save(act: Act, draft: Draft, content: Content) -> Draft:
    policy = draft.policy
    if policy.state == State.DRAFT:
        policy.title, policy.reason = words.one_line(content.title)[:200], content.reason
        policy.save(update_fields=["title", "reason"])
    else:
        # The reason decides whether R13 refuses a change, so a revision cannot swap it.
        content = content.model_copy(update={"reason": policy.reason})
    draft.stored, draft.saved_at = (
        with_current_units(content, policy.seller_id, act.day).model_dump(mode="json"),
        act.at,
    )
    draft.save()
    return draft


def _log(act: Act, policy: Policy, action: str, summary: str) -> None:
    log(act, action, f"{policy.number}: {summary}", private_to=policy.seller, about=[policy])
