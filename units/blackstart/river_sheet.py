"""What a gauge's record adds to the black start requirement's worksheet."""

import calendar
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from fcp import words
from fcp.pages import charts
from units.blackstart import sources
from units.blackstart.capability import CONFIDENCE, Station, exceeded, flow_steps, mw_step
from units.blackstart.flows import Flows
from units.blackstart.months import UPGRADE_HOURS, Month
from units.costs.working import Step, rounded, shown
from units.worksheets.sheet import Cell, Figure, Sheet, Table

CHARTED = range(1, 101)  # percent of days
TABLED = (1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99, 100)


def add_capability(sheet: Sheet, flows: Flows, station: Station, mw: Decimal, hours: list[Decimal]) -> None:
    q90 = exceeded(flows.highest_first, CONFIDENCE)
    sheet.working += [*flow_steps(flows), *(mw_step(station, q90, run) for run in hours)]
    for run in hours:
        label, note = f"Held for {shown(run)} hours at 90% confidence", f"From {rounded(q90):,} cfs."
        held = rounded(station.holds(q90, run))
        sheet.figures.append(Figure(label=label, value=held, unit="MW", note=note, proposal=True))
    record = f"{len(flows.cfs):,} days, from {words.day(min(flows.cfs))} to {words.day(max(flows.cfs))}"
    site = f"USGS site {flows.site}" if flows.site else "The file"
    sheet.tables.append(
        Table(
            title="Flow duration",
            header=["Share of days, %", "Flow met or exceeded, cfs", *(f"MW for {shown(run)} hours" for run in hours)],
            rows=[
                [percent, rounded(flow), *(rounded(station.holds(flow, run)) for run in hours)]
                for percent, flow in _duration(flows, TABLED).items()
            ],
            note=" ".join([f"{site} has a flow for {record}.", *flows.notes]),
        )
    )
    curve = _duration(flows, CHARTED)
    outputs = {f"{shown(run)} hours": [rounded(station.holds(cfs, run)) for cfs in curve.values()] for run in hours}
    for title, unit, lines in (
        ("Flow-duration curve", "cfs", {"Daily mean flow": list(curve.values()), "At 90%": [q90] * len(curve)}),
        ("MW that the station can hold", "MW", outputs | {"Black start capacity": [mw] * len(curve)}),
    ):
        chart = charts.by_output(title, unit, [Decimal(percent) for percent in curve], lines, stepped=False)
        sheet.charts.append(chart | {"xLabel": "% of days met or exceeded", "joined": True})
    sheet.notes.append(
        "The proposal gives no formula from flow to MW. Ours is flow × head × efficiency ÷ 11,800, plus storage "
        "spread over the run hours, up to the station's greatest output."
    )


def _duration(flows: Flows, percents: Iterable[int]) -> dict[int, Decimal]:
    return {percent: exceeded(flows.highest_first, Fraction(percent, 100)) for percent in percents}


def add_months(sheet: Sheet, months: list[Month], mw: Decimal) -> None:
    rows: list[list[Cell]] = [
        [_name(month), month.days, _figure(month.mean_cfs), _figure(month.mw), "Yes" if month.met else "No"]
        for month in months
    ]
    whole_record = months[0].year is None
    sheet.tables.append(
        Table(
            title="Tier 2 (proposal): months whose mean flow met 16 hours",
            header=["Month", "Days with a flow", "Mean flow, cfs", "MW for 16 hours", f"Met {shown(mw)} MW"],
            rows=rows,
            note="Each mean is of that month in every year of the record, so the count is an estimate." * whole_record,
        )
    )
    met = [_name(month) for month in months if month.met]
    formula = f"mean flow holds {shown(mw)} MW for {UPGRADE_HOURS} hours in {words.listed(met) or 'no month'}"
    sheet.working.append(Step("Months that met 16 hours", formula, str(len(met)), sources.TIERS))
    if empty := [_name(month) for month in months if not month.days]:
        sheet.warnings.append(f"The file has no flow for {words.listed(empty)}. Such a month counts as not met.")
    if partial := [_name(m) for m in months if m.year and 0 < m.days < calendar.monthrange(m.year, m.month)[1]]:
        sheet.warnings.append(f"The file lacks days in {words.listed(partial)}. A mean is of the days that it has.")


def _name(month: Month) -> str:
    return f"{calendar.month_name[month.month]} {month.year or ''}".strip()


def _figure(value: Fraction | None) -> Decimal | None:
    return None if value is None else rounded(value)
