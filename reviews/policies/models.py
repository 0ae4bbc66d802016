from datetime import date
from functools import cached_property
from typing import Any, Self

from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import DateRangeField, RangeOperators
from django.db import models
from django.db.models import Case, F, Q, When
from django_fsm import FSMField, transition

from fcp import fulltext
from fcp.accounts.models import Organisation, Party, User
from fcp.accounts.permissions import own_or_market
from fcp.clock import DAY
from fcp.documents.models import Document
from fcp.exclusion import equal
from fcp.immutable import append_only
from fcp.pages.addresses import address
from fcp.sql.prepared import prepared
from fcp.sql.writing import save
from reviews.policies.content import Content, Reason
from units.registry.models import Fuel, Ownership, Unit


class State(models.TextChoices):
    DRAFT = "draft", "Draft"
    SUBMITTED = "submitted", "Submitted"
    MMU_REVIEW = "mmu_review", "MMU review"
    PJM_REVIEW = "pjm_review", "PJM review"
    APPROVED = "approved", "Approved"
    REJECTED = "rejected", "Rejected"
    WITHDRAWN = "withdrawn", "Withdrawn"
    EXPIRED = "expired", "Expired"
    SUPERSEDED = "superseded", "Superseded"


BEFORE_PJM = [State.SUBMITTED, State.MMU_REVIEW]
UNDER_REVIEW = [*BEFORE_PJM, State.PJM_REVIEW]


class Kind(models.TextChoices):
    """One record and one review serve them all. What the others add to a policy is in reviews/filings."""

    POLICY = "policy", "Fuel Cost Policy"
    MAINTENANCE = "maintenance", "Maintenance adder"
    OPERATING = "operating", "Operating cost adder"
    EMISSIONS = "emissions", "Emissions calculation"
    BLACK_START = "black_start", "Black start requirement"
    EXCEPTION = "exception", "Exception"


ADDERS = (Kind.MAINTENANCE, Kind.OPERATING)


class PolicyQuerySet(models.QuerySet["Policy"]):
    def visible_to(self, user: User) -> Self:
        return self.exclude(state=State.DRAFT) if user.sees_market else self.filter(seller=user.organisation_id)


class PoliciesAlone(models.Manager["Policy"]):
    def get_queryset(self) -> PolicyQuerySet:
        return PolicyQuerySet(self.model, using=self._db).filter(kind=Kind.POLICY)

    def visible_to(self, user: User) -> PolicyQuerySet:
        return self.get_queryset().visible_to(user)


class OfPolicyQuerySet(models.QuerySet[Any]):
    """For records that only a submitted policy has: whoever sees the policy sees them."""

    def visible_to(self, user: User) -> Self:
        return self.filter(own_or_market(user, "policy__seller"))


class Policy(models.Model):
    seller = models.ForeignKey(Organisation, models.PROTECT, related_name="policies", verbose_name="Market Seller")
    kind = models.CharField(max_length=15, choices=Kind, default=Kind.POLICY)
    title = models.CharField(max_length=200, blank=True)
    reason = models.CharField(max_length=20, choices=Reason, blank=True)
    state = FSMField(choices=State.choices, default=State.DRAFT, protected=True, db_index=True)
    latest = models.OneToOneField("Revision", models.PROTECT, null=True, blank=True, related_name="+")
    affirms = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="affirmations")  # X2
    imported = models.BooleanField(default=False)  # approved before the market moved here
    pjm_waits = models.BooleanField(default=False)  # R6
    effective_on = models.DateField("effective", null=True, blank=True)
    expires_on = models.DateField("expires", null=True, blank=True, db_index=True)

    objects = PoliciesAlone()
    with_filings = PolicyQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        indexes = [fulltext.index("policy_words", fulltext.NAMES, "title")]

    def __str__(self) -> str:
        return f"{self.number} {self.title or 'Untitled draft'}"

    def get_absolute_url(self) -> str:
        return address("filing" if self.is_filing else "policy", self.pk)

    def refresh_from_db(self, *args: Any, **kwargs: Any) -> None:
        # The state may be set only while it is absent. FSMModelMixin would instead unprotect it for every thread.
        fields, former = kwargs.get("fields"), None
        if fields is None or "state" in fields:
            former = self.__dict__.pop("state", None)
            kwargs["fields"] = fields or [field.name for field in self._meta.concrete_fields]
        try:
            super().refresh_from_db(*args, **kwargs)
        finally:
            if former:  # a discarded draft has no row to read it from
                self.__dict__.setdefault("state", former)

    def clean_fields(self, exclude: Any = None) -> None:
        super().clean_fields({*(exclude or ()), "state"})

    def save_state(self) -> None:
        save(self, "state", "pjm_waits", "effective_on", "expires_on")

    @property
    def number(self) -> str:
        return f"FCP-{self.pk:04}"

    @property
    def is_filing(self) -> bool:
        return self.kind != Kind.POLICY

    @property
    def noun(self) -> str:
        return "filing" if self.is_filing else "policy"

    @property
    def revision(self) -> "Revision":
        assert self.latest
        return self.latest

    @property
    def under_review(self) -> bool:
        return self.state in UNDER_REVIEW

    @property
    def state_phrase(self) -> str:
        """Completes "it is …"."""
        label = State(self.state).label
        return {State.DRAFT: "a draft"}.get(self.state, f"in {label}" if "review" in label else label.lower())

    def open_clock(self, party: Party) -> "ReviewClock | None":
        return next(iter(_open_clock(self.pk, Party(party))), None)

    def units(self) -> models.QuerySet[Unit]:
        return Unit.objects.filter(pk__in=self.scope.values("unit"))

    @transition(state, State.DRAFT, State.SUBMITTED)
    def submit(self) -> None: ...

    @transition(state, State.SUBMITTED, State.MMU_REVIEW)
    def take_up(self) -> None: ...

    @transition(state, BEFORE_PJM, State.PJM_REVIEW)
    def begin_pjm_review(self) -> None:
        self.pjm_waits = False

    @transition(state, State.PJM_REVIEW, State.MMU_REVIEW)
    def return_to_mmu(self) -> None: ...

    @transition(state, UNDER_REVIEW, State.WITHDRAWN)
    def withdraw(self) -> None: ...

    @transition(state, State.PJM_REVIEW, State.REJECTED)
    def reject(self) -> None: ...

    @transition(state, State.PJM_REVIEW, State.APPROVED)
    def approve(self, effective_on: date, expires_on: date) -> None:
        self.effective_on, self.expires_on = effective_on, expires_on

    @transition(state, State.APPROVED, State.EXPIRED)
    def expire(self) -> None: ...

    @transition(state, State.APPROVED, State.SUPERSEDED)
    def supersede(self) -> None: ...

    @transition(state, State.EXPIRED, State.APPROVED)
    def reinstate(self, expires_on: date) -> None:
        self.expires_on = expires_on


class Filed(models.Model):
    """Text and files, before or after they are frozen."""

    stored = models.JSONField()
    text = models.TextField()  # its words, for search
    documents = models.ManyToManyField(Document, related_name="+")

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.text = Content.model_validate(self.stored).searchable()
        super().save(*args, **kwargs)

    @cached_property
    def content(self) -> Content:
        return Content.model_validate(self.stored)


class DraftQuerySet(models.QuerySet["Draft"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(policy__seller=user.organisation_id)


class Draft(Filed):
    """The next revision while it is being written. Only its own company sees it (V1)."""

    policy = models.OneToOneField(Policy, models.CASCADE, related_name="draft")
    saved_at = models.DateTimeField()

    objects = DraftQuerySet.as_manager()


class Revision(Filed):
    policy = models.ForeignKey(Policy, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    note = models.TextField(blank=True)
    examples = models.JSONField(default=list)  # the numerical examples: see reviews/methods/example.py
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    objects = OfPolicyQuerySet.as_manager()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["policy", "number"], name="revision_number_once")]
        indexes = [fulltext.index("revision_words", fulltext.PROSE, "text")]
        triggers = append_only()


class Scope(models.Model):
    """One unit and fuel that a policy's latest revision names."""

    policy = models.ForeignKey(Policy, models.PROTECT, related_name="scope")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="scopes")
    # The seller's time with the unit. Null once a transfer that it relied on is cancelled.
    ownership = models.ForeignKey(Ownership, models.SET_NULL, null=True, related_name="scopes")
    fuel = models.CharField(max_length=15, choices=Fuel)
    method = models.CharField(max_length=64)  # a digest, for R13
    under_review = models.BooleanField(default=True)
    replaced_on = models.DateField(null=True)  # the day from which a later approval takes over (R12)
    left_on = models.DateField(null=True)  # the day from which the unit is sold or retired (X3)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["ownership", "fuel"], condition=Q(under_review=True), name="one_under_review"
            )
        ]


class ReviewClock(models.Model):
    """The MMU's or PJM's time to review. Its due day is a replay of its events: see clocks.py."""

    policy = models.ForeignKey(Policy, models.PROTECT, related_name="clocks")
    party = models.CharField(max_length=10, choices=Party)
    events = models.JSONField()
    why = models.JSONField()  # the replay in words, kept so that later holidays do not rewrite a closed clock
    due_on = models.DateField()
    reminded_for = models.DateField(null=True)
    missed_for = models.DateField(null=True)
    closed_on = models.DateField(null=True)
    outcome = models.CharField(max_length=40, blank=True)

    objects = OfPolicyQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["policy", "party"], condition=Q(closed_on=None), name="one_open_clock")
        ]
        indexes = [models.Index(fields=["party", "due_on", "id"], condition=Q(closed_on=None), name="review_queue")]

    @property
    def revised(self) -> bool:
        return any(event["kind"] == "revision" for event in self.events)

    @property
    def source(self) -> str:
        return str(self.events[0].get("source", "§2.2.1.1"))


@prepared
def _open_clock(policy_id: int, party: Party) -> models.QuerySet[ReviewClock]:
    return ReviewClock.objects.filter(policy=policy_id, party=party, closed_on=None)


class DeterminationQuerySet(models.QuerySet["Determination"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(own_or_market(user, "revision__policy__seller"))


class Determination(models.Model):
    revision = models.OneToOneField(Revision, models.PROTECT, related_name="determination")
    passed = models.BooleanField()
    reasons = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    objects = DeterminationQuerySet.as_manager()

    class Meta:
        indexes = [fulltext.index("determination_words", fulltext.PROSE, "reasons")]
        triggers = append_only()


class Decision(models.Model):
    """PJM's approval or rejection. The order of these rows is the order of approval (R12)."""

    policy = models.OneToOneField(Policy, models.PROTECT, related_name="decision")
    revision = models.OneToOneField(Revision, models.PROTECT, related_name="+")
    approved = models.BooleanField()
    explanation = models.TextField(blank=True)
    effective_on = models.DateField(null=True)
    expires_on = models.DateField(null=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    objects = OfPolicyQuerySet.as_manager()

    class Meta:
        indexes = [fulltext.index("decision_words", fulltext.PROSE, "explanation")]
        triggers = append_only()


class Term(models.Model):
    """Days that an approved policy would cover if nothing replaced it. A reinstatement adds another."""

    policy = models.ForeignKey(Policy, models.PROTECT, related_name="terms")
    first_day = models.DateField()
    last_day = models.DateField()
    announced = models.BooleanField(default=False)

    class Meta:
        ordering = ["first_day"]


class Coverage(models.Model):
    """A policy covers a unit and fuel on these days. Derived from terms: see coverage.py."""

    policy = models.ForeignKey(Policy, models.PROTECT, related_name="coverage")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="coverage")
    fuel = models.CharField(max_length=15, choices=Fuel)
    during = DateRangeField()
    end_announced = models.BooleanField(default=False)

    objects = OfPolicyQuerySet.as_manager()

    class Meta:
        ordering = ["during"]
        constraints = [
            ExclusionConstraint(
                name="one_policy_a_day",
                expressions=[
                    equal(F("unit")),
                    equal(Case(*[When(fuel=fuel, then=n) for n, fuel in enumerate(Fuel.values)], default=-1)),
                    ("during", RangeOperators.OVERLAPS),
                ],
            )
        ]

    @property
    def first_day(self) -> date:
        return self.during.lower

    @property
    def last_day(self) -> date:
        return self.during.upper - DAY


class RevisionFile(Revision.documents.through):  # type: ignore[name-defined]
    """Exists to guard the table that ties a revision to its files."""

    class Meta:
        proxy = True
        triggers = append_only()
