from typing import Self

from django.db import models
from django.db.models import F

from fcp.accounts.models import Party, Role, User
from reviews.policies.models import Policy


class AssignmentQuerySet(models.QuerySet["Assignment"]):
    def visible_to(self, user: User) -> Self:
        """Who does the work is each reviewing body's own business."""
        return self.filter(party=user.organisation.party)

    def in_force(self) -> Self:
        """Work is free again as soon as its assignee can no longer do it."""
        able = self.filter(assignee__is_active=True, assignee__organisation__party=F("party"))
        return able.exclude(assignee__role=Role.COMPLIANCE)


class Assignment(models.Model):
    """Who has the MMU's or PJM's review of a policy. It hangs from the policy, so it outlasts any one clock."""

    policy = models.ForeignKey(Policy, models.PROTECT, related_name="assignments")
    party = models.CharField(max_length=10, choices=Party)
    assignee = models.ForeignKey(User, models.PROTECT, related_name="+")

    objects = AssignmentQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["policy", "party"], name="one_assignee")]
