"""The market at the end of a day. Nothing here is read from a row that a later event could rewrite."""

from collections import Counter
from dataclasses import replace
from datetime import date

from django.db.backends.postgresql.psycopg_any import DateRange

from fcp.accounts.models import User
from fcp.audit.models import Entry, subject_of
from fcp.clock import DAY
from reviews.offers.standing import Standing
from reviews.policies.coverage import Pair, approved_scopes, terms_of
from reviews.policies.models import Coverage, Scope
from reviews.reports.base import Filters, Linked, Result, Sheet, report
from reviews.reports.holdings import Holding, holdings, sellers_for
from reviews.reports.past import PastPolicy, end_of, policies_on
from units.registry.models import Fuel

APPROVAL = ("Approval", "By", "When")
UNIT_HEADER = ("Unit ID", "Unit", "Market Seller", "Standing", "Fuel", "Policy", "Revision", *APPROVAL)
POLICY_HEADER = ("Policy", "Title", "Market Seller", "State", "Revision", "Expires", *APPROVAL)


@report("as-of", "As of", "What governed each unit on a day, and who approved it?", days_back=0, one_day=True)
def as_of(user: User, filters: Filters, today: date) -> Result:
    day = filters.last_day
    units, filed = Sheet("Units", UNIT_HEADER, []), Sheet("Policies", POLICY_HEADER, [])
    if day > today:
        return Result([units, filed], [("This day has not come", Linked("No view", units.anchor))])

    held, policies, former = (
        holdings(user, replace(filters, first_day=day), today),
        policies_on(user, day),
        _former(day),
    )
    sellers = {s.pk: former.get((subject_of(s), "name"), s.name) for s in sellers_for(user, filters)}
    scopes, standings = approved_scopes([holding.unit.pk for holding in held]), Counter[Standing]()

    def then(holding: Holding, detail: str) -> str:
        return former.get((subject_of(holding.unit), detail), getattr(holding.unit, detail))

    for holding in sorted(held, key=lambda holding: (then(holding, "name").casefold(), holding.unit.pk)):
        holding.timeline.coverage = _cover(holding, day, scopes, policies)
        stood = holding.timeline.on(day)
        standings[stood.standing] += 1
        name = holding.link(then(holding, "name"), day)
        start = [then(holding, "code"), name, sellers[holding.seller.pk], stood.standing.label]
        for fuel in stood.fuels:
            if filters.fuel in ("", fuel.fuel):
                policy = policies[fuel.cover.policy_id] if fuel.cover else None
                governed = [policy.link, policy.revision, *policy.approval_cells] if policy else [None] * 5
                units.rows.append([*start, fuel.label, *governed])
        if not stood.fuels:
            units.rows.append([*start, *[None] * 6])

    for policy in policies.values():
        if policy.seller_id in sellers and _names(policy, filters):
            state = [policy.state.label, policy.revision, policy.expires_on]
            filed.rows.append([policy.link, policy.title, sellers[policy.seller_id], *state, *policy.approval_cells])

    counts = [(standing.label, Linked(standings[standing], units.anchor)) for standing in Standing]
    figures = [("Units", Linked(len(held), units.anchor)), *counts, ("Policies", Linked(len(filed.rows), filed.anchor))]
    return Result([units, filed], figures, bars=Sheet("Units by standing", ("Standing", "Units"), [*counts]))


def _names(policy: PastPolicy, filters: Filters) -> bool:
    wanted = filters.unit.pk if filters.unit else None
    return any(wanted in (None, unit) and filters.fuel in ("", fuel) for unit, fuel in policy.pairs)


def _former(day: date) -> dict[tuple[str, str], str]:
    """The names and IDs that have changed since, as they were. The first change after the day holds each.

    A later owner may have made it, so every entry is read, and only the value from before it is kept.
    """
    later = Entry.objects.filter(at__gte=end_of(day), action__in=["unit.changed", "organisation.renamed"])
    changes = later.filter(details__has_any_keys=["name", "code"]).order_by("-number")
    return {
        (subjects[0] if subjects else f"organisation:{seller}", detail): details[detail][0]
        for subjects, seller, details in changes.values_list("subjects", "seller", "details")
        for detail in ("name", "code")
        if detail in details
    }


def _cover(
    holding: Holding, day: date, scopes: dict[Pair, list[Scope]], policies: dict[int, PastPolicy]
) -> list[Coverage]:
    """R12, among the policies approved by then. Stored coverage will not do, since an import reaches into the past."""
    if day >= (holding.unit.retired_on or date.max):
        return []
    owner, rows = holding.timeline.owner(day), []
    for fuel in Fuel.values:
        begun = [
            scope.policy
            for scope in scopes.get((holding.unit.pk, fuel), [])
            if scope.ownership_id == owner.pk
            and scope.policy_id in policies
            and policies[scope.policy_id].approved_at
            and any(term.first_day <= day for term in terms_of(scope.policy))
        ]
        if begun and any(term.first_day <= day <= term.last_day for term in terms_of(begun[-1])):
            rows.append(Coverage(policy=begun[-1], fuel=fuel, during=DateRange(day, day + DAY)))
    return rows
