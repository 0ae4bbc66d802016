from typing import Self

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse

from fcp import fulltext
from fcp.accounts.models import Organisation, User
from fcp.documents.models import Document
from reviews.policies.models import UNDER_REVIEW, Policy


class Audience(models.TextChoices):
    """V2, from the narrowest to the widest."""

    OWN = "own", "The author's organisation"
    REVIEWERS = "reviewers", "The two reviewers"
    ALL = "all", "All three parties"


class CommentQuerySet(models.QuerySet["Comment"]):
    def visible_to(self, user: User) -> Self:
        own = Q(organisation=user.organisation_id)
        if user.sees_market:
            return self.filter(own | Q(audience__in=[Audience.REVIEWERS, Audience.ALL]))
        return self.filter(own | Q(audience=Audience.ALL), policy__seller=user.organisation_id)

    def open_requests(self) -> Self:
        """A request lapses with the review, since the policy can then no longer be revised."""
        answers = Comment.objects.filter(parent=OuterRef("pk"), is_answer=True)
        return self.filter(~Exists(answers), is_request=True, policy__state__in=UNDER_REVIEW)


class Comment(models.Model):
    """Its audience never changes. It is deleted only with a draft that was never submitted."""

    policy = models.ForeignKey(Policy, models.CASCADE, related_name="comments")
    revision = models.PositiveIntegerField(null=True)  # the latest when it was written; null on a draft
    section = models.CharField(max_length=200, blank=True)  # a heading of the text; blank for the whole policy
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="replies")
    audience = models.CharField(max_length=10, choices=Audience)
    text = models.TextField()
    documents = models.ManyToManyField(Document, related_name="+")
    is_request = models.BooleanField(default=False)
    is_answer = models.BooleanField(default=False)  # the seller's answer to its parent, a request
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    objects = CommentQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        indexes = [fulltext.index("comment_words", fulltext.PROSE, "text")]
        constraints = [
            models.CheckConstraint(
                condition=Q(audience="all") | Q(is_request=False, is_answer=False), name="request_reaches_seller"
            ),
            models.CheckConstraint(condition=Q(audience="own") | Q(revision__isnull=False), name="draft_talk_is_own"),
        ]

    def get_absolute_url(self) -> str:
        return f"{reverse('policy_discussion', args=[self.policy_id])}#comment-{self.pk}"


class EarlierText(models.Model):
    """What a comment said before an edit. It is reached through the comment, so it has the same audience."""

    comment = models.ForeignKey(Comment, models.CASCADE, related_name="earlier")
    text = models.TextField()
    replaced_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]
