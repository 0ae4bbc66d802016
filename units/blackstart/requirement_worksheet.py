"""A unit's black start requirement: today's formula beside each proposed tier."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from fcp import words
from fcp.accounts.models import User
from fcp.refusal import Refusal
from fcp.tabular.errors import TableError
from units.blackstart import river_sheet, sources
from units.blackstart.capability import CONFIDENCE, Station, exceeded, long_record
from units.blackstart.forms import parsed, require
from units.blackstart.months import monthly_check
from units.blackstart.notice import earliest_change
from units.blackstart.requirement import RESTORATION_PLAN, TIER_1, TIER_2, BlackStart, BlackStartInput, black_start
from units.blackstart.requirement_form import (
    CT,
    ELECTIONS,
    POND_FIELDS,
    PUMPED_STORAGE,
    RIVER_FIELDS,
    RUN_OF_RIVER,
    STATIONS,
    BlackStartForm,
)
from units.costs.working import Step, rounded, shown
from units.registry.models import Technology, Unit
from units.worksheets.forms import Given
from units.worksheets.kinds import Inputs, Kind, register
from units.worksheets.sheet import Cell, Figure, Sheet, Table

TIER_HOURS = {TIER_2: Decimal(10), TIER_1: Decimal(16)}
LIKELY_STATION: dict[str, str] = {Technology.HYDRO: RUN_OF_RIVER, Technology.STORAGE: PUMPED_STORAGE}
WITH_STORAGE = "Today's formula with the proposed storage cost (proposal)"


@register
class BlackStartRequirement(Kind):
    key = filed_as = "black_start"
    title = "Black start requirement"
    lead = "A unit's annual revenue requirement by today's formula and, for hydro, under each proposed tier."
    rank = 50
    form = BlackStartForm
    proposal = True

    def start(self, user: User, unit: Unit | None, today: date) -> Given:
        return {"station": LIKELY_STATION.get(unit.technology if unit else "", CT)}

    def compute(self, inputs: Inputs) -> Sheet:
        given = inputs.given
        _check(given, "flows_file" in inputs.sources)
        sheet = Sheet(notes=[sources.NOT_THE_TARIFF])
        hours = TIER_HOURS | ({RESTORATION_PLAN: given["plan_hours"]} if given["plan_hours"] else {})
        months = given["months_meeting_16h"] or 0
        if upload := inputs.sources.get("flows_file"):
            months = _add_river(sheet, upload.content, given, hours)
        elif given["station"] == RUN_OF_RIVER and given["tier"]:
            sheet.warnings.append("No USGS file is given, so nothing shows that the river supports this MW.")
        if given["station"] == PUMPED_STORAGE:
            _add_pond(sheet, given, hours)
        _lead_with_requirement(sheet, given, months)
        if given["station"] != CT:
            _add_notice(sheet, given["notice_on"] or inputs.today)
        if inputs.unit and (inputs.unit.technology in LIKELY_STATION) == (given["station"] == CT):
            registered, typed = inputs.unit.get_technology_display().lower(), STATIONS[given["station"]].lower()
            sheet.warnings.append(f"This is worked as {typed}, but the unit's technology is {registered}.")
        if given["station"] != CT and given["fuel_storage"]:
            sheet.warnings.append("Every result includes the fuel storage cost, though paying for water is a proposal.")
        return sheet


def _check(given: dict[str, Any], has_flows: bool) -> None:
    if (given["annual_om"] is None) == (given["variable_cost"] is None):
        raise Refusal("Give the annual O&M or the variable cost, but not both.", field="annual_om")
    if given["station"] == CT:
        for name in ("tier", "plan_hours", "months_meeting_16h", "flows_file"):
            if has_flows if name == "flows_file" else given[name]:
                raise Refusal("This is only for hydro. A combustion turbine has today's formula.", field=name)
    if given["tier"] == RESTORATION_PLAN:
        require(given, ["plan_hours"], "to elect the restoration plan's hours")
    if given["station"] == PUMPED_STORAGE:
        require(given, POND_FIELDS, "for the pond level of a pumped storage unit")
    if has_flows:
        require(given, RIVER_FIELDS, "to turn the file's flows into MW")
        if given["months_meeting_16h"] is not None:
            raise Refusal("Leave this empty: the months are counted from the flow file.", field="months_meeting_16h")


def _add_river(sheet: Sheet, content: bytes, given: dict[str, Any], hours: dict[str, Decimal]) -> int:
    """Returns how many months met 16 hours."""
    station, mw = parsed(Station, given), given["mw"]
    try:
        flows = long_record(content)
    except TableError as error:
        raise Refusal(str(error), field="flows_file") from None
    river_sheet.add_capability(sheet, flows, station, mw, sorted(set(hours.values())))
    if run := hours.get(given["tier"]):
        held = rounded(station.holds(exceeded(flows.highest_first, CONFIDENCE), run))
        if held < mw:
            sheet.warnings.append(
                f"At 90% confidence the station holds {held} MW for {shown(run)} hours, "
                f"less than the {shown(mw)} MW that it elects."
            )
    months = monthly_check(flows, station, mw, given["flow_year"])
    river_sheet.add_months(sheet, months, mw)
    return sum(month.met for month in months)


def _add_pond(sheet: Sheet, given: dict[str, Any], hours: dict[str, Decimal]) -> None:
    floor, mw, rate = given["minimum_pond_ft"], given["mw"], given["mwh_per_ft"]
    rows: list[list[Cell]] = []
    for tier, run in hours.items():
        energy = Fraction(mw) * Fraction(run)
        depth = energy / Fraction(rate)
        level = rounded(Fraction(floor) + depth)
        rows.append([ELECTIONS[tier], run, rounded(energy), rounded(depth), level])
        label = f"Pond level to keep for {shown(run)} hours"
        formula = f"{shown(floor)} ft + {shown(mw)} MW × {shown(run)} hours ÷ {shown(rate)} MWh/ft"
        sheet.working.append(Step(f"{label}, feet", formula, str(level), sources.OURS))
        if given["tier"] in ("", tier):
            sheet.figures.append(Figure(label=label, value=level, unit="ft", proposal=True))
    header = ["Commitment", "Run hours", "Energy, MWh", "Black start level, feet", "Pond level to keep, feet"]
    note = "The black start level is what the water storage worksheet asks for."
    sheet.tables.append(Table(title="Pond level (proposal)", header=header, rows=rows, note=note))


def _results(given: dict[str, Any], months: int) -> dict[str, BlackStart]:
    """By caption, with today's formula first."""
    is_ct = given["station"] == CT

    def under(tier: str, **changes: object) -> BlackStart:
        terms = {"tier": tier or None, "months_meeting_16h": months if tier == TIER_2 else 0}
        return black_start(parsed(BlackStartInput, given, kind="ct" if is_ct else "hydro", **terms, **changes))

    results = {caption: under(tier) for tier, caption in ELECTIONS.items() if not (is_ct and tier)}
    if given["proposed_storage"] is not None:
        results[WITH_STORAGE] = under("", fuel_storage=given["proposed_storage"])
    return results


def _lead_with_requirement(sheet: Sheet, given: dict[str, Any], months: int) -> None:
    results, elected = _results(given, months), ELECTIONS[given["tier"]]
    today = results[ELECTIONS[""]]
    figures, steps = [], []
    rows: list[list[Cell]] = []
    for caption, result in results.items():
        difference, is_proposal = result.annual - today.annual, result is not today
        remarks = ["Elected."] if caption == elected and given["station"] != CT else []
        if is_proposal:
            more = f"${abs(difference):,} {'more' if difference > 0 else 'less'} than today."
            remarks.append(more if difference else "The same as today.")
        if caption == ELECTIONS[TIER_2]:
            remarks.append(f"{words.count(months, 'month')} met 16 hours.")
        label, note = caption.removesuffix(" (proposal)"), " ".join(remarks)
        figures.append(Figure(label=label, value=result.annual, unit="$/year", note=note, proposal=is_proposal))
        rows.append([caption, result.fixed, result.annual, today.annual, difference])
        own = [step for step in result.working if not is_proposal or step not in today.working]
        steps += [replace(step, label=f"{caption}: {step.label}") for step in own]
    sheet.figures[:0], sheet.working[:0] = figures, steps
    if len(rows) > 1:
        header = ["Formula", "Fixed cost, $", "Annual requirement, $", "Today's, $", "Difference, $"]
        sheet.tables.insert(0, Table(title="Today beside the proposals", header=header, rows=rows))
    if given["station"] != CT:
        sheet.notes.append("The proposal both grants and denies a restoration plan the monthly upgrade. We give none.")
    sheet.terms = {"tier": given["tier"], "mw": shown(given["mw"]), "annual": str(results[elected].annual)}


def _add_notice(sheet: Sheet, notice: date) -> None:
    told, earliest = words.day(notice), words.day(earliest_change(notice))
    sheet.tables.append(
        Table(
            title="A change of tier or MW (proposal)",
            header=["Notice given", "Earliest day in effect"],
            rows=[[told, earliest]],
            note="A change takes effect no sooner than a year after its notice.",
        )
    )
    sheet.working.append(Step("Earliest change of tier or MW", f"{told} + one year", earliest, sources.TIERS))
