"""Deriving who covers what, and when (R12).

A policy covers its terms while its seller owns the unit, up to the first day of any policy approved after it for the
same unit and fuel. Deriving the rows afresh is what lets a policy that is expired before its first day replace
nothing (E5), and a transfer be moved or cancelled (X1).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet
from django.dispatch import Signal

from fcp.acts import Act
from fcp.clock import DAY
from fcp.deadlines.settling import wake
from fcp.sql.running import run
from fcp.sql.writing import insert_values, update
from reviews.policies.models import Coverage, Policy, Scope, Term
from units.registry.models import Ownership

TERM_BEGINS = "policy.begins"
# Sent for each seller with its claims on the changed units, all their spans, and the coming days on which its cover
# starts and ends. Each receiver returns the days to wake, by kind of deadline.
coverage_changed = Signal()

CLAIMS = """
    SELECT s.id, s.unit_id, s.fuel, s.replaced_on, s.left_on, p.id, p.seller_id, p.state, p.expires_on,
           s.ownership_id, o.first_day, o.last_day, u.retired_on,
           ARRAY(SELECT ARRAY[first_day, last_day] FROM reviews_term
                 WHERE policy_id = p.id AND first_day <= last_day ORDER BY first_day)
    FROM reviews_scope s
    JOIN reviews_policy p ON p.id = s.policy_id
    JOIN reviews_decision d ON d.policy_id = p.id AND d.approved
    JOIN units_unit u ON u.id = s.unit_id
    LEFT JOIN units_ownership o ON o.id = s.ownership_id
    WHERE s.unit_id = ANY(%s::bigint[]) ORDER BY d.id
"""
COVERED = """
    SELECT id, policy_id, unit_id, fuel, lower(during), upper(during) FROM reviews_coverage
    WHERE unit_id = ANY(%s::bigint[])
"""

Pair = tuple[int, str]


class Span(NamedTuple):
    policy: int
    unit: int
    fuel: str
    start: date
    end: date  # the first day not covered

    def as_row(self) -> dict[str, object]:
        pair = {"policy_id": self.policy, "unit_id": self.unit, "fuel": self.fuel}
        return pair | {"during": f"[{self.start},{self.end})", "end_announced": False}


@dataclass(slots=True)
class Claim:
    """An approved policy's scope for one unit and fuel, with all that bounds it."""

    scope: int
    unit: int
    fuel: str
    replaced_on: date | None
    left_on: date | None
    policy: int
    seller: int
    state: str
    expires_on: date
    ownership: int | None
    owned_from: date
    owned_to: date
    retired_on: date | None
    terms: list[list[date]]  # each a first and a last day


def approved_scopes(units: Iterable[int] | QuerySet) -> dict[Pair, list[Scope]]:
    """For each unit and fuel, every policy ever approved for it, in order of approval."""
    scopes = Scope.objects.filter(unit__in=units, policy__decision__approved=True).order_by("policy__decision__pk")
    by_pair = defaultdict(list)
    for scope in scopes.select_related("ownership", "unit").prefetch_related("policy__terms"):
        by_pair[scope.unit_id, scope.fuel].append(scope)
    return by_pair


def terms_of(policy: Policy) -> list[Term]:
    return [term for term in policy.terms.all() if term.first_day <= term.last_day]


def rebuild(act: Act, policy: Policy) -> None:
    """Call after any change to the policy's terms."""
    rebuild_units(act, [unit.id for unit in policy.revision.content.units])


def rebuild_units(act: Act, units: list[int]) -> None:
    """Call after any change to who owns them, or to when they retire."""
    by_pair: dict[Pair, list[Claim]] = defaultdict(list)
    for row in run(CLAIMS, [units]):
        claim = Claim(*row)
        by_pair[claim.unit, claim.fuel].append(claim)
    claims = [claim for group in by_pair.values() for claim in group]
    before = [(claim.replaced_on, claim.left_on) for claim in claims]
    wanted = {span for group in by_pair.values() for span in _spans(group, act.day)}
    moved = [claim for claim, was in zip(claims, before, strict=True) if was != (claim.replaced_on, claim.left_on)]
    update(Scope, [{"id": c.scope, "replaced_on": c.replaced_on, "left_on": c.left_on} for c in moved])

    stored = {Span(*row): pk for pk, *row in run(COVERED, [units])}
    if gone := [pk for span, pk in stored.items() if span not in wanted]:
        run("DELETE FROM reviews_coverage WHERE id = ANY(%s::bigint[])", [gone])
    insert_values({Coverage: [span.as_row() for span in sorted(wanted - stored.keys())]})
    for seller_id in {claim.seller for claim in claims}:
        own = [claim for claim in claims if claim.seller == seller_id]
        policies = {claim.policy for claim in own}
        starts = {span.start for span in wanted if span.policy in policies and span.start > act.day}
        ends = {span.end for span in wanted if span.policy in policies and span.end > act.day}
        days = {TERM_BEGINS: starts}
        for _, more in coverage_changed.send(Policy, act=act, claims=own, spans=wanted, starts=starts, ends=ends):
            days.update(more)  # type: ignore[arg-type]
        wake(act, seller_id, days)


def _spans(claims: list[Claim], today: date) -> Iterator[Span]:
    """For one unit and fuel. Also sets the days on which each claim is replaced, and on which its unit leaves."""
    replaced: dict[int | None, date] = {}  # within each owner's time
    for claim in reversed(claims):
        claim.replaced_on = replaced.get(claim.ownership)
        if claim.ownership is None:
            claim.left_on = min(claim.left_on or today, today)
            continue
        sold_on = None if claim.owned_to == Ownership.FOR_EVER else claim.owned_to + DAY
        claim.left_on = min(filter(None, [sold_on, claim.retired_on]), default=None)
        for first_day, last_day in claim.terms:
            start = max(first_day, claim.owned_from)
            end = min(filter(None, [last_day + DAY, claim.replaced_on, claim.left_on]))
            if start < end:
                yield Span(claim.policy, claim.unit, claim.fuel, start, end)
        if claim.terms:
            replaced[claim.ownership] = min(max(claim.terms[0][0], claim.owned_from), claim.replaced_on or date.max)
