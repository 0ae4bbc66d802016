"""Writing, editing and answering comments (V2). None of this moves a clock."""

from collections.abc import Sequence
from datetime import datetime

from django.core.files import File
from django.db.models import Q

from fcp.accounts.models import User
from fcp.accounts.permissions import require_seller
from fcp.acts import Act
from fcp.audit.chain import digest
from fcp.audit.log import log
from fcp.documents.storing import attach_all
from fcp.notices.outbox import Item, notify
from fcp.refusal import Refusal, require_text
from reviews.discussion import audiences
from reviews.discussion.models import Audience, Comment, EarlierText
from reviews.policies import comparison
from reviews.policies.events import acting_on, labelled, sentences
from reviews.policies.models import Policy, State

MAX_FILES = 10


def sections(policy: Policy) -> list[str]:
    """A submitted policy's come from its latest revision, so that none gives away an unsent draft."""
    return [heading for heading, _ in comparison.layout(policy.latest or policy.draft)]


def write_comment(
    actor: User,
    now: datetime,
    policy: Policy,
    *,
    text: str,
    audience: str = Audience.OWN,
    section: str = "",
    parent: Comment | None = None,
    is_request: bool = False,
    files: Sequence[File] = (),
) -> Comment:
    with acting_on(actor, now, policy) as act:
        _require_voice(actor, policy, parent)
        if section and not parent and section not in sections(policy):
            raise Refusal(f"The {policy.noun} no longer has that section. Choose another.", field="section")
        if audience not in audiences.open_to(actor, policy, parent):
            raise Refusal(_why_not(actor, policy, audience), "rule V2", field="audience")
        if is_request:
            _require_requestable(actor, policy, audience)
        comment = Comment(policy=policy, section=section, parent=parent, audience=audience, is_request=is_request)
        _add(act, comment, text, files)
        if is_request:
            _tell(act, comment, "comment.requested", "Change requested")
        else:
            _tell(act, comment, "comment.written", "Reply" if parent else "Comment")
        return comment


def answer_request(actor: User, now: datetime, request: Comment, *, text: str, files: Sequence[File] = ()) -> Comment:
    policy = request.policy
    require_seller(actor, policy.seller_id, "answer a request for change")
    with acting_on(actor, now, policy) as act:
        if not Comment.objects.open_requests().filter(pk=request.pk).exists():
            raise Refusal("This request is not open: it has been answered, or the review has ended. Reply instead.")
        answer = Comment(policy=policy, parent=request, audience=Audience.ALL, is_answer=True)
        _add(act, answer, text, files)
        _tell(act, answer, "comment.answered", "Request answered")
        return answer


def edit_comment(actor: User, now: datetime, comment: Comment, *, text: str, is_request: bool = False) -> None:
    """`is_request` marks it as a request from now on. The mark cannot be taken off."""
    policy = comment.policy
    with acting_on(actor, now, policy) as act:
        _require_voice(actor, policy, comment)
        comment.refresh_from_db(fields=["text", "is_request"])
        if (comment.by_id, comment.organisation_id) != (actor.pk, actor.organisation_id):
            raise Refusal("Only its author can edit a comment.")
        text = require_text(text, "A comment cannot be emptied.", field="text")
        marked, reworded = is_request and not comment.is_request, text != comment.text
        if marked:
            _require_requestable(actor, policy, comment.audience)
        if reworded:
            EarlierText.objects.create(comment=comment, text=comment.text, replaced_at=act.at)
        comment.text, comment.is_request = text, comment.is_request or marked
        comment.save(update_fields=["text", "is_request"])
        if marked:
            _tell(act, comment, "comment.requested", "Change requested")
        elif reworded:
            _tell(act, comment, "comment.edited", "Comment edited")


def _require_voice(actor: User, policy: Policy, comment: Comment | None) -> None:
    if actor.is_compliance or not actor.is_active:
        raise Refusal("Compliance staff and deactivated users cannot comment.", "rule V3")
    if not Policy.with_filings.visible_to(actor).filter(pk=policy.pk).exists():
        raise Refusal("Only those who can read a policy can comment on it.", "rule V1")
    if comment and not Comment.objects.visible_to(actor).filter(pk=comment.pk, policy=policy).exists():
        raise Refusal(f"There is no such comment on this {policy.noun}.", "rule V2")


def _why_not(actor: User, policy: Policy, audience: str) -> str:
    if policy.state == State.DRAFT:
        return "A comment on a draft is for your own company alone."
    if audience not in audiences.open_to(actor, policy):
        return "Choose an audience that you are part of."
    return "A reply cannot have more readers than the comment that it replies to."


def _require_requestable(actor: User, policy: Policy, audience: str) -> None:
    if not actor.sees_market:
        raise Refusal("Only the MMU and PJM can request a change.", field="is_request")
    if not policy.under_review:
        raise Refusal(f"{policy.number} can no longer be revised: it is {policy.state_phrase}.", field="is_request")
    if audience != Audience.ALL:
        message = f"{policy.seller} must be able to read a request for change. Choose all three parties."
        raise Refusal(message, "rule V2", field="audience")


def _add(act: Act, comment: Comment, text: str, files: Sequence[File]) -> None:
    assert act.actor
    comment.text = require_text(text, "Write the comment.", field="text")
    if len(files) > MAX_FILES:
        raise Refusal(f"A comment can have up to {MAX_FILES} files.", field="files")
    comment.by, comment.organisation, comment.at = act.actor, act.actor.organisation, act.at
    comment.revision = comment.policy.latest.number if comment.policy.latest else None
    if comment.parent:
        comment.section = comment.parent.section
    comment.save()
    comment.documents.set(attach_all(act, list(files)))


def _tell(act: Act, comment: Comment, action: str, headline: str) -> None:
    """Notices and log entries go to the audience, and nobody else learns that there is a comment."""
    policy, readers = comment.policy, audiences.Readers(comment.policy)
    organisations = readers.of(comment.audience, comment.organisation)
    read_by = readers.named(comment.audience, comment.organisation)
    documents = list(comment.documents.all())
    summary = f"{policy.number}: {headline}" + (f" on “{comment.section}”" if comment.section else "")
    body = sentences(
        f"{policy.seller}, “{policy.title or 'Untitled draft'}”",
        f"{comment.by} ({comment.organisation}) wrote, for {read_by}:",
        comment.text,
        labelled("Files", ", ".join(document.name for document in documents)),
    )
    item = Item(summary, body, comment.get_absolute_url())
    to = [organisation.pk for organisation in organisations]
    notify(act, to, item, among=~Q(pk=comment.by_id), routine=not comment.is_request)
    # The log vouches for the text without holding it. A restricted comment has a private entry for each reader.
    details = {"comment": comment.pk, "sha256": digest([comment.text, [[d.name, d.sha256] for d in documents]])}
    for private_to in [None] if comment.audience == Audience.ALL else [*organisations]:
        log(
            act,
            action,
            f"{summary}, for {read_by}",
            seller=policy.seller_id,
            private_to=private_to,
            about=[policy],
            revision=policy.latest.number if policy.latest else None,
            details=details,
        )
