"""Deriving who covers what, and when (R12).

A policy covers its terms while its seller owns the unit, up to the first day of any policy approved after it for the
same unit and fuel. Deriving the rows afresh is what lets a policy that is expired before its first day replace
nothing (E5), and a transfer be moved or cancelled (X1).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from django.db.backends.postgresql.psycopg_any import DateRange
from django.db.models import QuerySet
from django.dispatch import Signal

from fcp.acts import Act
from fcp.clock import DAY
from fcp.deadlines.settling import wake
from reviews.policies.models import Coverage, Policy, Scope, Term
from units.registry.models import Ownership

TERM_BEGINS = "policy.begins"
# Sent with the scopes of every policy that shares a unit with the changed one, and the coming days on which cover
# starts and ends.
coverage_changed = Signal()

Pair = tuple[int, str]


class Span(NamedTuple):
    policy: int
    unit: int
    fuel: str
    start: date
    end: date  # the first day not covered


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
    rebuild_units(act, list(policy.scope.values_list("unit", flat=True)))


def rebuild_units(act: Act, units: list[int]) -> None:
    """Call after any change to who owns them, or to when they retire."""
    by_pair = approved_scopes(units)
    scopes = [scope for group in by_pair.values() for scope in group]
    before = [(scope.replaced_on, scope.left_on) for scope in scopes]
    wanted = {span for group in by_pair.values() for span in _spans(group, act.day)}
    moved = [scope for scope, was in zip(scopes, before, strict=True) if was != (scope.replaced_on, scope.left_on)]
    Scope.objects.bulk_update(moved, ["replaced_on", "left_on"])

    stored = {
        Span(row.policy_id, row.unit_id, row.fuel, row.during.lower, row.during.upper): row.pk
        for row in Coverage.objects.filter(unit__in=units)
    }
    Coverage.objects.filter(pk__in=[pk for span, pk in stored.items() if span not in wanted]).delete()
    Coverage.objects.bulk_create(
        Coverage(policy_id=span.policy, unit_id=span.unit, fuel=span.fuel, during=DateRange(span.start, span.end))
        for span in wanted - stored.keys()
    )
    for seller_id in {scope.policy.seller_id for scope in scopes}:
        own = [scope for scope in scopes if scope.policy.seller_id == seller_id]
        policies = {scope.policy_id for scope in own}
        starts = {span.start for span in wanted if span.policy in policies and span.start > act.day}
        ends = {span.end for span in wanted if span.policy in policies and span.end > act.day}
        wake(act, seller_id, {TERM_BEGINS: starts})
        coverage_changed.send(Policy, act=act, seller_id=seller_id, scopes=own, starts=starts, ends=ends)


def _spans(scopes: list[Scope], today: date) -> Iterator[Span]:
    """For one unit and fuel. Also sets the days on which each scope is replaced, and on which its unit leaves."""
    replaced: dict[int | None, date] = {}  # within each owner's time
    for scope in reversed(scopes):
        owner, terms = scope.ownership, terms_of(scope.policy)
        scope.replaced_on = replaced.get(scope.ownership_id)
        if owner is None:
            scope.left_on = min(scope.left_on or today, today)
            continue
        sold_on = None if owner.last_day == Ownership.FOR_EVER else owner.last_day + DAY
        scope.left_on = min(filter(None, [sold_on, scope.unit.retired_on]), default=None)
        for term in terms:
            start = max(term.first_day, owner.first_day)
            end = min(filter(None, [term.last_day + DAY, scope.replaced_on, scope.left_on]))
            if start < end:
                yield Span(scope.policy_id, scope.unit_id, scope.fuel, start, end)
        if terms:
            replaced[owner.pk] = min(max(terms[0].first_day, owner.first_day), scope.replaced_on or date.max)
