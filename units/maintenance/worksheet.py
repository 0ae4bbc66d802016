"""The maintenance worksheet: the calculator, fed from the form and PJM's escalation index."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from fcp import words
from fcp.accounts.models import User
from fcp.refusal import Refusal
from units.costs.errors import parse
from units.costs.maintenance import MATURE_HOURS, MATURE_YEARS, PER, PERIODS, Maintenance, MaintenanceInput, maintenance
from units.costs.working import rounded
from units.maintenance import tables
from units.maintenance.forms import IMPORTED, NO_BLEND, NO_DEFAULT_FACTORS, MaintenanceForm, cost_of
from units.maintenance.models import EscalationIndex
from units.registry.models import Unit
from units.worksheets.forms import Given
from units.worksheets.kinds import Inputs, Kind, register
from units.worksheets.models import Worksheet
from units.worksheets.sheet import Figure, Sheet

MEASURES = {"mmbtu": "fuel", "mwh": "MWh", "hours": "hours", "esh": "hours"}


@register
class MaintenanceKind(Kind):
    key = filed_as = "maintenance"
    title = "Maintenance adder"
    lead = "A unit's adder and start adder, from 10 or 20 years of escalated costs."
    rank = 10
    form = MaintenanceForm

    def start(self, user: User, unit: Unit | None, today: date) -> Given:
        latest = Worksheet.objects.visible_to(user).filter(key=self.key, unit=unit).first()
        given: Given = {"basis": "mmbtu", "period_years": str(PERIODS[0]), **(latest.given if latest else {})}
        if given.get("year") != str(today.year):
            given["forecast_rate"] = ""  # it is in another year's dollars
        return given | {"year": str(today.year)}

    def compute(self, inputs: Inputs) -> Sheet:
        typed, index = inputs.given, EscalationIndex.objects.visible_to(inputs.user).first()
        counted = [row for row in typed["history"] if 0 < typed["year"] - row["year"] <= typed["period_years"]]
        _check_history(typed, counted)
        if index and counted:
            _check_index(index, {typed["year"], *(row["year"] for row in counted)})
        given = parse(MaintenanceInput, _calculator_input(typed, index))
        result = maintenance(given)
        sheet = Sheet(
            figures=list(_figures(given, result)),
            warnings=[*_index_warnings(given, index), *_history_warnings(given, typed, result)],
            notes=list(_notes(given, typed, index)),
            tables=[tables.history_table(given, result)] if counted else [],
            working=result.working,
            terms=_terms(given, result),
        )
        if given.forecast and result.blended:
            sheet.tables.append(tables.blend_table(given, given.forecast, result))
            sheet.notes[:0] = [tables.maturity(given, result), f"The forecast's source: {typed['forecast_source']}"]
            sheet.notes.append(NO_BLEND)
        return sheet


def _check_history(typed: dict[str, Any], counted: list[dict[str, Any]]) -> None:
    """In the form's words. These name no field, so a history that is only partly in can be saved."""
    basis, forecast = typed["basis"], typed["forecast_rate"] is not None
    measure, span = (
        "hours" if basis == "esh" else basis,
        f"{typed['year'] - typed['period_years']} to {typed['year'] - 1}",
    )
    if not counted and not forecast:
        raise Refusal(f"The history has no year from {span}. Type or import them, or give a new unit's forecast.")
    lacking = {
        "cost": [row for row in counted if cost_of(row) is None],
        "starts": [row for row in counted if row["starts"] is None and (basis == "esh" or row["start_cost"])],
        MEASURES[basis]: [row for row in counted if row[measure] is None],
    }
    if forecast and len(counted) < MATURE_YEARS:  # hours then decide when the unit matures
        lacking["hours"] = [row for row in counted if row["hours"] is None]
    if gaps := [f"{name} for {words.listed(row['year'] for row in rows)}" for name, rows in lacking.items() if rows]:
        raise Refusal(f"The history lacks the {'; and the '.join(gaps)}. Where there was none, give 0.")
    if basis != "esh" and any(row["start_cost"] for row in counted) and not any(row["starts"] for row in counted):
        raise Refusal(f"The history has start-related costs from {span}, but no starts to divide them by.")
    if not forecast and not any(row[measure] or (basis == "esh" and row["starts"]) for row in counted):
        raise Refusal(f"The history has no {MEASURES[basis]} from {span} to divide the cost by.")


def _check_index(index: EscalationIndex, needed: set[int]) -> None:
    if lacking := sorted(needed - index.by_year.keys()):
        raise Refusal(
            f"The escalation index ({index}) has no value for {words.listed(lacking)}, so the costs cannot be "
            "escalated. PJM loads the index: ask it for a version that has one."
        )


def _calculator_input(typed: dict[str, Any], index: EscalationIndex | None) -> dict[str, Any]:
    given = {key: typed[key] for key in ("year", "basis", "period_years", "starting_factor", "peaking_factor")}
    given |= {"turbine": typed["turbine"] or None, "prior_hours": typed["prior_hours"], "index": index and index.yearly}
    given["history"] = [
        {key: row[key] for key in ("year", "mmbtu", "mwh", "hours", "starts", "peak_hours")}
        # A year outside the period needs no cost, and only its hours matter.
        | {
            "cost": cost_of(row) or 0,
            "start_cost": row["start_cost"] if typed["basis"] != "esh" and cost_of(row) else 0,
        }
        for row in typed["history"]
    ]
    if typed["forecast_rate"] is not None:
        quantity = None if typed["basis"] == "hours" else typed["forecast_quantity"]
        rate, hours = typed["forecast_rate"], typed["forecast_hours"]
        given["forecast"] = {"rate": rate, "hours_per_year": hours, "quantity_per_year": quantity}
    return given


def _figures(given: MaintenanceInput, result: Maintenance) -> Iterator[Figure]:
    held = f"{words.count(len(result.years), 'year')} of history"
    if result.blended:
        held += f" and {words.number(rounded(result.forecast_years))} of forecast"
    unit = f"$/{PER[given.basis]}"
    yield Figure(label="Maintenance adder", value=result.adder, unit=unit, note=f"For {given.year}, from {held}")
    if result.start_adder is not None:
        yield Figure(label="Start adder", value=result.start_adder, unit="$/start")


def _terms(given: MaintenanceInput, result: Maintenance) -> dict[str, str]:
    terms: dict[str, object] = {"basis": given.basis, "adder": result.adder, "start_adder": result.start_adder}
    terms |= {"period_years": str(given.period_years), "year": str(given.year)}
    return {name: str(value) for name, value in terms.items() if value is not None}


def _index_warnings(given: MaintenanceInput, index: EscalationIndex | None) -> Iterator[str]:
    if index is None:
        yield "PJM has loaded no escalation index, so nothing is escalated: each year's costs count as they are."
    elif given.counted:
        for year in (*(row.year for row in given.counted), given.year):
            if partial := index.partial.get(str(year)):
                yield f"The index for {year} is the mean of a partial year ({partial})."


def _history_warnings(given: MaintenanceInput, typed: dict[str, Any], result: Maintenance) -> Iterator[str]:
    held = [row.year for row in given.counted]
    if held and (gaps := [year for year in range(held[0], given.year) if year not in held]):
        yield f"The history has no row for {words.listed(gaps)}."
    rows = [row for row in typed["history"] if row["year"] in held]
    if halves := [row["year"] for row in rows if (row["ferc_512"] is None) != (row["ferc_513"] is None)]:
        yield f"Only one of FERC accounts 512 and 513 is given for {words.listed(halves)}. The other counts as 0."
    if given.forecast and not result.blended:
        why = f"{MATURE_YEARS} years of history" if len(held) >= MATURE_YEARS else f"run {MATURE_HOURS:,} hours"
        yield f"The unit is mature, since it has {why}. The forecast is not used."
    if not given.forecast and len(held) < MATURE_YEARS and given.hours_run < MATURE_HOURS:
        yield (
            f"With under {MATURE_YEARS} years and under {MATURE_HOURS:,} hours on this worksheet, the unit counts as "
            "immature. No forecast is given, so the adder rests on its history alone."
        )
    if given.basis == "esh" and any(row["start_cost"] for row in rows):
        yield (
            "Equivalent service hours already charge for starts. The start-related part therefore stays in the cost, "
            "and there is no start adder."
        )


def _notes(given: MaintenanceInput, typed: dict[str, Any], index: EscalationIndex | None) -> Iterator[str]:
    if index:
        yield f"Escalated by {index}. Its source: {index.source}"
    if outside := [row.year for row in given.history if row.year not in given.period]:
        yield f"Outside the period, {given.period[0]} to {given.period[-1]}, and not counted: {words.listed(outside)}."
    yield from (line for line in typed["history_source"].splitlines() if line.startswith(IMPORTED))
    if given.basis == "esh" and None in (typed["starting_factor"], typed["peaking_factor"]):
        yield f"A default cyclic factor is in use. {NO_DEFAULT_FACTORS}"
