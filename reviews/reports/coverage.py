"""Each unit's standing over time, and the days and MW that had no policy (S1, S2)."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import accumulate
from typing import Any

from fcp import words
from fcp.accounts.models import User
from fcp.clock import DAY
from fcp.pages import charts
from reviews.offers.standing import FALLEN_BACK, Standing, Stretch
from reviews.policies.models import UNDER_REVIEW, State
from reviews.reports.base import Filters, Linked, Result, Sheet, report
from reviews.reports.holdings import Holding, holdings
from reviews.reports.past import policies_on
from units.registry.models import fuel_name

UNIT = ("Unit ID", "Unit", "Market Seller")
COUNTED = {Standing.POLICY: "under policy", Standing.TEMPORARY: "on the temporary offer", Standing.ZERO_ONLY: "at zero"}


@dataclass(frozen=True)
class Spell(Stretch):
    mw: Decimal


@report("coverage", "Coverage", "Which units had no policy, for how long, and is a filing under way?")
def coverage(user: User, filters: Filters, today: date) -> Result:
    last_day = min(filters.last_day, today)
    held = [(holding, _spells(holding, filters)) for holding in holdings(user, filters, today)]
    totals = Sheet("Days by unit", (*UNIT, *(f"Days {how}" for how in COUNTED.values()), "MW-days with no policy"), [])
    history = Sheet("Standing over time", (*UNIT, "Standing", "From", "To", "Days", "MW"), [])
    for holding, spells in held:
        days = [Linked(sum(s.days for s in spells if s.standing == kind), history.anchor) for kind in COUNTED]
        lost = _total([s.mw * s.days for s in spells if s.standing in FALLEN_BACK])
        totals.rows.append([*holding.names(holding.last_day), *days, Linked(lost, history.anchor)])
        history.rows += [
            [*holding.names(s.first_day), s.standing.label, s.first_day, s.last_day, s.days, s.mw] for s in spells
        ]
    fallen = [(h, spells[-1]) for h, spells in held if spells[-1].last_day == last_day]
    fallen = [(holding, spell) for holding, spell in fallen if spell.standing in FALLEN_BACK]
    idle = _without_a_filing(user, fallen, last_day)

    every, figures = [spell for _, spells in held for spell in spells], []
    for kind in FALLEN_BACK:
        spells, how = [spell for spell in every if spell.standing == kind], COUNTED[kind]
        at_end = _total([spell.mw for _, spell in fallen if spell.standing == kind])
        figures += [
            (f"Unit-days {how}", Linked(sum(spell.days for spell in spells), totals.anchor)),
            (f"MW-days {how}", Linked(_total([spell.mw * spell.days for spell in spells]), history.anchor)),
            (f"MW {how} on the last day", Linked(at_end, history.anchor)),
        ]
    figures.append(("Units with no filing under way", Linked(len(idle.rows), idle.anchor)))
    return Result([idle, totals, history], figures, chart=_chart(every, last_day))


def _total(amounts: list[Decimal]) -> Decimal:
    """Without the trailing zeros that the database adds."""
    return Decimal(f"{sum(amounts, Decimal(0)).normalize():f}")


def _spells(holding: Holding, filters: Filters) -> list[Spell]:
    found: list[Spell] = []
    for first, last in holding.parts(filters.first_day, filters.fuel):
        mw = _total([holding.timeline.on(first).specification.max_mw])
        for stretch in holding.timeline.stretches(first, last):
            spell = Spell(stretch.first_day, stretch.last_day, stretch.standing, mw)
            before = found[-1] if found else None
            if before and (before.last_day + DAY, before.standing, before.mw) == (spell.first_day, spell.standing, mw):
                spell = replace(spell, first_day=found.pop().first_day)
            found.append(spell)
    return found


def _without_a_filing(user: User, fallen: list[tuple[Holding, Spell]], day: date) -> Sheet:
    """A filing is under way from its submission until it takes effect. A draft is private, and does not count."""
    policies = policies_on(user, day).values()
    filed = {(p.seller_id, *pair) for p in policies if p.state in UNDER_REVIEW for pair in p.pairs}
    approved = {p.pk: p.seller_id for p in policies if p.state == State.APPROVED}
    sheet = Sheet("No filing under way", (*UNIT, "Standing", "On", "Fuels with no filing", "MW"), [])
    for holding, spell in fallen:
        timeline, seller = holding.timeline, holding.seller.pk
        coming = {
            row.fuel for row in timeline.coverage if row.first_day > day and approved.get(row.policy_id) == seller
        }
        uncovered = [fuel.fuel for fuel in timeline.on(day).uncovered if fuel.fuel not in coming]
        if lacking := [fuel_name(fuel) for fuel in uncovered if (seller, holding.unit.pk, fuel) not in filed]:
            sheet.rows.append([*holding.names(day), spell.standing.label, day, words.listed(lacking), spell.mw])
    return sheet


def _chart(spells: list[Spell], last_day: date) -> dict[str, Any] | None:
    if not spells:
        return None
    first_day = min(spell.first_day for spell in spells)
    days = [first_day + n * DAY for n in range((last_day - first_day).days + 1)]
    steps = defaultdict[tuple[Standing, date], Decimal](Decimal)
    for spell in spells:
        steps[spell.standing, spell.first_day] += spell.mw
        steps[spell.standing, spell.last_day + DAY] -= spell.mw
    lines = {
        str(kind.label): dict(zip(days, accumulate(steps[kind, day] for day in days), strict=True))
        for kind in FALLEN_BACK
    }
    return charts.by_day("MW with no policy", "MW", lines)
