"""A policy's discussion as one user may read it."""

from collections import Counter
from dataclasses import dataclass

from django.db.models import QuerySet

from fcp.accounts.models import User
from fcp.sql.prepared import prepared
from reviews.discussion.audiences import Readers
from reviews.discussion.models import Comment
from reviews.policies.models import Policy


@dataclass(frozen=True)
class Post:
    comment: Comment
    read_by: str
    replies_to: Comment | None  # if that is not the thread's first comment
    answered: bool


def threads(user: User, policy: Policy) -> list[list[Post]]:
    """Oldest first. Whoever reads a reply can read its parent, so no thread has a hole."""
    visible = Comment.objects.visible_to(user).filter(policy=policy).select_related("by", "organisation")
    comments = {comment.pk: comment for comment in visible.prefetch_related("documents", "earlier")}
    answered = {comment.parent_id for comment in comments.values() if comment.is_answer}
    readers = Readers(policy)
    thread_of: dict[int, list[Post]] = {}
    for pk, comment in comments.items():
        parent = comments[comment.parent_id] if comment.parent_id else None
        thread_of[pk] = thread_of[parent.pk] if parent else []
        read_by = readers.named(comment.audience, comment.organisation)
        thread_of[pk].append(Post(comment, read_by, parent if parent and parent.parent_id else None, pk in answered))
    return [thread_of[pk] for pk, comment in comments.items() if not comment.parent_id]


def counts_by_section(user: User, policy: Policy) -> Counter[str]:
    return Counter(_sections(user, policy.pk))


@prepared
def _sections(user: User, policy_id: int) -> QuerySet[Comment, str]:
    return Comment.objects.visible_to(user).filter(policy=policy_id).values_list("section", flat=True)


def open_requests(user: User) -> QuerySet[Comment]:
    return Comment.objects.visible_to(user).open_requests().select_related("policy", "by", "organisation")
