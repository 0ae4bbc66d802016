"""Deriving who covers what, and when (R12).

A policy covers its terms, up to the first day of any policy approved after it for the same unit and fuel. Deriving
the rows afresh is what lets a policy that is expired before its first day replace nothing (E5).
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from django.db.backends.postgresql.psycopg_any import DateRange
from django.db.models import QuerySet
from django.dispatch import Signal

from fcp.acts import Act
from fcp.clock import DAY
from fcp.deadlines.settling import wake
from reviews.policies.models import Coverage, Policy, Scope, Term

TERM_BEGINS = "policy.begins"
# Sent with the scopes of every policy that shares a unit with the changed one, and the coming days on which cover
# starts and ends.
coverage_changed = Signal()

Pair = tuple[int, str]


def approved_scopes(units: Iterable[int] | QuerySet) -> dict[Pair, list[Scope]]:
    """For each unit and fuel, every policy ever approved for it, in order of approval."""
    scopes = Scope.objects.filter(unit__in=units, policy__decision__approved=True).order_by("policy__decision__pk")
    by_pair = defaultdict(list)
    for scope in scopes.prefetch_related("policy__terms"):
        by_pair[scope.unit_id, scope.fuel].append(scope)
    return by_pair


def terms_of(policy: Policy) -> list[Term]:
    return [term for term in policy.terms.all() if term.first_day <= term.last_day]


def rebuild(act: Act, policy: Policy) -> None:
    """Call after any change to the policy's terms."""
    units = policy.scope.values("unit")
    by_pair = approved_scopes(units)
    wanted: set[tuple[int, int, str, date, date]] = set()
    moved = []
    for scopes in by_pair.values():
        replaced_on: date | None = None
        for scope in reversed(scopes):
            if scope.replaced_on != replaced_on:
                scope.replaced_on = replaced_on
                moved.append(scope)
            terms = terms_of(scope.policy)
            for term in terms:
                end = min(term.last_day + DAY, replaced_on or date.max)
                if term.first_day < end:
                    wanted.add((scope.policy_id, scope.unit_id, scope.fuel, term.first_day, end))
            if terms:
                replaced_on = min(terms[0].first_day, replaced_on or date.max)
    Scope.objects.bulk_update(moved, ["replaced_on"])

    stored = {
        (row.policy_id, row.unit_id, row.fuel, row.during.lower, row.during.upper): row.pk
        for row in Coverage.objects.filter(unit__in=units)
    }
    Coverage.objects.filter(pk__in=[pk for key, pk in stored.items() if key not in wanted]).delete()
    Coverage.objects.bulk_create(
        Coverage(policy_id=policy_id, unit_id=unit_id, fuel=fuel, during=DateRange(first, end))
        for policy_id, unit_id, fuel, first, end in wanted - stored.keys()
    )
    starts = {first for *_, first, _ in wanted if first > act.day}
    ends = {end for *_, end in wanted if end > act.day}
    wake(act, policy.seller_id, {TERM_BEGINS: starts})
    scopes = [scope for group in by_pair.values() for scope in group]
    coverage_changed.send(Policy, act=act, seller_id=policy.seller_id, scopes=scopes, starts=starts, ends=ends)
