"""Each approved change of method, by unit and fuel (R13)."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from django.db.models import F
from django.db.models.fields.json import KeyTextTransform

from fcp import clock
from fcp.accounts.models import User
from fcp.calendar.business_days import anniversary
from reviews import periods
from reviews.policies.coverage import terms_of
from reviews.policies.models import Policy, Scope
from reviews.reports.base import Filters, Linked, Result, Sheet, report
from reviews.reports.policy_filters import chosen_scopes, policy_link
from units.registry.models import fuel_name

WITHIN = f"Filed within {periods.METHOD_CHANGE_MONTHS} months"
HEADER = (
    *("Effective", "Unit ID", "Unit", "Fuel", "Market Seller", "Policy", "Follows", "Filed"),
    *("Reason", "What required it", "Last change", "Days since", WITHIN),
)


@dataclass(frozen=True)
class Change:
    scope: Scope
    day: date
    filed_on: date
    cause: str
    follows: Policy | None  # this and the next are absent where they belong to another owner's time
    last_change: date | None
    comparable: bool

    @property
    def early(self) -> bool:
        years = periods.METHOD_CHANGE_MONTHS // 12
        return bool(self.last_change and self.filed_on < anniversary(self.last_change, years))

    def row(self) -> list[object]:
        unit, policy = self.scope.unit, self.scope.policy
        return [
            *(self.day, unit.code, Linked(unit.name, unit.get_absolute_url()), fuel_name(self.scope.fuel)),
            *(policy.seller.name, policy_link(policy), self.follows and policy_link(self.follows), self.filed_on),
            *(policy.get_reason_display(), self.cause, self.last_change),
            *(self.last_change and (self.day - self.last_change).days, self.early),
        ]


@report("method-changes", "Method changes", "Which methods changed, why, and how long after the last?", days_ahead=90)
def method_changes(user: User, filters: Filters, today: date) -> Result:
    found = [change for change in _changes(user, filters) if filters.first_day <= change.day <= filters.last_day]
    found.sort(key=lambda change: (change.day, change.scope.unit.name, change.scope.fuel))
    changes = [change for change in found if change.comparable]
    sheets = [
        Sheet("Changes", HEADER, [change.row() for change in changes]),
        Sheet(WITHIN, HEADER, [change.row() for change in changes if change.early]),
        # An imported policy's method is in its documents, so only a reader can say whether the next one changed it.
        Sheet("After an imported policy", HEADER[:-3], [c.row()[:-3] for c in found if not c.comparable]),
    ]
    reasons = Counter(change.scope.policy.get_reason_display() for change in changes)
    bars = Sheet("Changes by reason", ("Reason", "Changes"), list(reasons.most_common()))
    figures = [(sheet.title, Linked(len(sheet.rows), sheet.anchor)) for sheet in sheets]
    return Result(sheets, figures, bars if changes else None)


def _changes(user: User, filters: Filters) -> Iterator[Change]:
    """The rule follows a unit from owner to owner, so all its approvals are compared, and only the user's shown."""
    chosen = chosen_scopes(user, filters)
    shown = set(chosen.values_list("pk", flat=True))
    history = (
        Scope.objects.filter(unit__in=chosen.values("unit"), policy__decision__approved=True)
        .exclude(ownership=None)  # its transfer was cancelled
        .annotate(filed_at=F("policy__latest__at"), cause=KeyTextTransform("cause", "policy__latest__stored"))
        .select_related("unit", "policy__seller")
        .prefetch_related("policy__terms")
        .order_by("unit_id", "fuel", "policy__decision__pk")
    )
    for _, approvals in groupby(history, lambda scope: (scope.unit_id, scope.fuel)):
        method = ""
        previous: Scope | None = None
        changed: Scope | None = None
        for scope in approvals:
            if not (terms := terms_of(scope.policy)):  # expired before its first day (E5)
                continue
            if previous and scope.method not in ("", method) and not scope.policy.affirms_id:
                day = terms[0].first_day
                if scope.pk in shown:
                    follows = previous.policy if _sees(user, previous) else None
                    last = terms_of(changed.policy)[0].first_day if changed and _sees(user, changed) else None
                    filed_on = clock.day_of(scope.filed_at)
                    yield Change(scope, day, filed_on, scope.cause or "", follows, last, comparable=bool(method))
                changed = scope if method else None
            method, previous = scope.method or method, scope


def _sees(user: User, scope: Scope) -> bool:
    return user.sees_market or scope.policy.seller_id == user.organisation_id
