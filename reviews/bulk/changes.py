"""The changes that PJM can make in bulk."""

from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import QuerySet
from django.urls import reverse

from fcp import words
from fcp.accounts.models import User
from fcp.calendar.business_days import anniversary
from fcp.clock import DAY
from fcp.refusal import Refusal
from reviews.expiry.actions import check_expiration, set_expiration
from reviews.expiry.queries import confirmed
from reviews.policies.models import Policy
from units.registry.actions import PointChoice, assign_pricing_points, check_point
from units.registry.models import Unit, fuel_name


@dataclass(frozen=True, kw_only=True)
class MoveExpiration:
    """E3."""

    expires_on: date | None
    rationale: str
    consultation: str = ""
    advice: str = ""

    def records(self, actor: User) -> QuerySet[Policy]:
        # Newest first: a buyer's copy that had already followed its original (X2) would refuse the same date.
        return Policy.objects.visible_to(actor).select_related("seller").annotate(confirmed=confirmed()).order_by("-pk")

    def new_date(self, policy: Policy) -> date:
        if not self.expires_on:
            raise Refusal("Give the new expiration date.", field="expires_on")
        return self.expires_on

    def foresee(self, record: Policy, today: date) -> str:
        new = self.new_date(record)
        former = check_expiration(record, new, today)
        return f"{'Extended' if new > former else 'Brought forward'} from {words.day(former)} to {words.day(new)}."

    def carry_out(self, actor: User, now: datetime, record: Policy) -> None:
        grounds = {"rationale": self.rationale, "consultation": self.consultation, "advice": self.advice}
        set_expiration(actor, now, record, expires_on=self.new_date(record), **grounds)

    def message(self) -> tuple[str, str]:
        return "PJM changed the expiration date of Fuel Cost Policies", reverse("policies")


@dataclass(frozen=True, kw_only=True)
class Extend(MoveExpiration):
    """E4: to one date, or each by some years."""

    expires_on: date | None = None
    years: int | None = None

    def new_date(self, policy: Policy) -> date:
        if self.years and policy.expires_on:
            return anniversary(policy.expires_on + DAY, self.years) - DAY
        return super().new_date(policy)

    def foresee(self, record: Policy, today: date) -> str:
        if not record.confirmed:  # type: ignore[attr-defined]
            raise Refusal("The seller has not confirmed it for its present expiration date.", "rule E4")
        if record.expires_on and self.new_date(record) < record.expires_on:
            raise Refusal(f"That would not extend it: it already runs to {words.day(record.expires_on)}.", "rule E4")
        return super().foresee(record, today)

    def message(self) -> tuple[str, str]:
        return "PJM extended confirmed Fuel Cost Policies", reverse("policies")


@dataclass(frozen=True, kw_only=True)
class AssignPoint:
    """S2."""

    choice: PointChoice
    consultation: str = ""
    advice: str = ""

    def records(self, actor: User) -> QuerySet[Unit]:
        return Unit.objects.visible_to(actor).select_related("seller", "latest").prefetch_related("pricing_points")

    def foresee(self, record: Unit, today: date) -> str:
        values, present = check_point(record, self.choice)
        if values is None:
            return "No change: it already has this point."
        series = self.choice.series
        former = f"It replaces {present.name}, assigned on {words.day(present.since)}." if present else "It had none."
        return f"For {fuel_name(self.choice.fuel)}: {values['name']}, priced from {series} ({series.source}). {former}"

    def carry_out(self, actor: User, now: datetime, record: Unit) -> None:
        assign_pricing_points(actor, now, record, [self.choice], consultation=self.consultation, advice=self.advice)

    def message(self) -> tuple[str, str]:
        return "PJM assigned pricing points", reverse("units")
