"""Whether a text may be filed, given what else is on file (R1, R13)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import Q, QuerySet

from fcp import words
from fcp.calendar.business_days import anniversary
from reviews import periods
from reviews.methods.example import worked_examples
from reviews.policies.checklist import EXAMPLE_STEP, SCOPE_STEP, Gap, checklist
from reviews.policies.content import BY_CHOICE, Content, FiledUnit
from reviews.policies.coverage import approved_scopes, terms_of
from reviews.policies.models import Policy, Scope
from units.prices.models import Series
from units.registry.models import Ownership, Unit, fuel_name


@dataclass(frozen=True)
class MethodChange:
    unit: FiledUnit
    fuel: str
    last_change: date | None

    def __str__(self) -> str:
        return f"{self.unit.name} ({fuel_name(self.fuel)})"

    @property
    def allowed_from(self) -> date:
        return anniversary(self.last_change, periods.METHOD_CHANGE_MONTHS // 12) if self.last_change else date.min


def with_current_units(content: Content, seller_id: int, today: date) -> Content:
    """The text with its units as they are now. One that the seller cannot file for stays a bare number."""
    own = (
        Unit.objects.fileable_by(seller_id, today)
        .filter(pk__in=[unit.id for unit in content.units])
        .select_related("latest")
    )
    known = {u.pk: FiledUnit(id=u.pk, code=u.code, name=u.name, fuels=u.current.fuels) for u in own}
    unknown = [FiledUnit(id=unit.id) for unit in content.units if unit.id not in known]
    return content.model_copy(update={"units": [*known.values(), *unknown]})


def owned_for_filing(seller_id: int, today: date) -> QuerySet[Ownership]:
    return Ownership.objects.not_ended(today).filter(seller=seller_id)


def method_changes(content: Content) -> list[MethodChange]:
    """Each unit and fuel whose method differs from the one last approved. A first policy is no change."""
    history = approved_scopes([unit.id for unit in content.units])
    digests = {fuel: content.method_digest(fuel) for fuel in content.fuels}
    changes = []
    for unit, fuel in content.pairs:
        method, last_change = None, None
        for scope in history[unit.id, fuel]:
            # One that was expired before its first day never took effect (E5), and an imported one has no digest.
            if scope.method and (terms := terms_of(scope.policy)):
                if method not in (None, scope.method):
                    last_change = terms[0].first_day
                method = scope.method
        if method not in (None, digests[fuel]):
            changes.append(MethodChange(unit, fuel, last_change))
    return changes


def gaps_before_filing(policy: Policy, content: Content, today: date) -> list[Gap]:
    """The checklist, led by whatever else would stop this text being filed today."""
    if any(not unit.code for unit in content.units):
        return [
            _obstacle(
                (
                    "A policy can name only units in service that your company owns or is buying. "
                    "Save its first step again."
                ),
                "rule R1",
                "units",
            )
        ]
    if _foreign_series(content, policy.seller_id):
        return [_obstacle("A method can use only PJM's price series and your own.", "rule V1", "fuels")]
    gaps = [*_obstacles(policy, content, today), *checklist(content)]
    problems = worked_examples(content)[1]
    return [*(Gap(problem, "§2.2.5", EXAMPLE_STEP, "example_day") for problem in problems), *gaps]


def _foreign_series(content: Content, seller_id: int) -> bool:
    rows = [row for method in content.methods.values() for _, row in method.rows()]
    named = {series.id for row in rows if (series := getattr(row, "series", None))}
    return len(named) != Series.objects.filter(Q(owner=None) | Q(owner=seller_id), pk__in=named).count()


def _obstacles(policy: Policy, content: Content, today: date) -> Iterator[Gap]:
    pairs = {(unit.id, fuel): unit for unit, fuel in content.pairs}
    rivals = Scope.objects.filter(
        ownership__in=owned_for_filing(policy.seller_id, today),
        under_review=True,
        unit__in=[unit.id for unit in content.units],
    ).exclude(policy=policy)
    if taken := [scope for scope in rivals.select_related("policy") if (scope.unit_id, scope.fuel) in pairs]:
        names = words.listed((f"{pairs[s.unit_id, s.fuel].name} ({fuel_name(s.fuel)})" for s in taken), 3)
        numbers = words.listed(sorted({scope.policy.number for scope in taken}), 3)
        yield _obstacle(f"{numbers} is already under review for {names}. Revise or withdraw it.", "rule R1", "units")

    early = [change for change in method_changes(content) if today < change.allowed_from]
    if not early:
        return
    opening = (
        f"This changes the method for {words.listed(early, 3)} "
        f"within {periods.METHOD_CHANGE_MONTHS} months of the last change."
    )
    if content.reason in BY_CHOICE:
        first_day = words.day(max(change.allowed_from for change in early))
        yield _obstacle(f"{opening} A change by choice can be filed from {first_day}.", "§2.2.2, rule R13", "reason")
    elif not content.cause.strip():
        yield Gap(f"{opening} Say what required it.", "§2.2.2, rule R13", SCOPE_STEP, "cause")


def _obstacle(text: str, rule: str, field: str) -> Gap:
    return Gap(text, rule, SCOPE_STEP, field, not_allowed=True)
