"""Whom a comment can be addressed to, and who then reads it (V2)."""

from fcp import words
from fcp.accounts.models import Organisation, Party, User
from reviews.discussion.models import Audience, Comment
from reviews.policies.models import Policy, State


def open_to(user: User, policy: Policy, parent: Comment | None = None) -> list[Audience]:
    """Narrowest first, which is the default."""
    if policy.state == State.DRAFT:
        return [Audience.OWN]
    audiences = list(Audience)
    if parent:
        audiences = audiences[: audiences.index(Audience(parent.audience)) + 1]
    return [audience for audience in audiences if user.sees_market or audience != Audience.REVIEWERS]


class Readers:
    def __init__(self, policy: Policy) -> None:
        self.seller = policy.seller
        self.reviewers = list(Organisation.objects.filter(party__in=[Party.MMU, Party.PJM]).order_by("party"))

    def of(self, audience: str, author: Organisation) -> list[Organisation]:
        if audience == Audience.OWN:
            return [author]
        return self.reviewers if audience == Audience.REVIEWERS else [self.seller, *self.reviewers]

    def named(self, audience: str, author: Organisation) -> str:
        names = words.listed(self.of(audience, author))
        return names if audience == Audience.ALL else f"{names} only"
