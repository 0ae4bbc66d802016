"""A maintenance worksheet's year-by-year tables."""

from fractions import Fraction
from math import ceil

from fcp import words
from units.costs.maintenance import (
    MATURE_HOURS,
    MATURE_YEARS,
    PER,
    QUANTITIES,
    Forecast,
    Maintenance,
    MaintenanceInput,
)
from units.costs.working import rounded
from units.worksheets.sheet import Cell, Table


def history_table(given: MaintenanceInput, result: Maintenance) -> Table:
    years = result.years
    columns: dict[str, list[Cell]] = {
        "Year": [*(str(one.row.year) for one in years), "Total"],
        "Cost, $": _summed([Fraction(one.row.cost) for one in years]),
    }
    if result.start_adder is not None:
        columns["Start-related part, $"] = _summed([Fraction(one.row.start_cost) for one in years])
    if given.index:
        columns["Index"] = [*(given.index[one.row.year] for one in years), None]
        columns["Escalation"] = [*(rounded(one.factor, 4) for one in years), None]
    dollars = f"{given.year} $" if given.index else "$"
    columns[f"For the adder, {dollars}"] = _summed([one.cost for one in years])
    columns[QUANTITIES[given.basis]] = _summed([one.quantity for one in years])
    if result.start_adder is not None:
        columns[f"For starts, {dollars}"] = _summed([one.start_cost for one in years])
        columns["Starts"] = [*(one.row.starts for one in years), sum(one.row.starts for one in years)]
    note = f"The index for {given.year} is {words.number(given.index[given.year])}." if given.index else ""
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    return Table(title="Year by year", header=list(columns), rows=rows, note=note)


def blend_table(given: MaintenanceInput, forecast: Forecast, result: Maintenance) -> Table:
    """Each year that the adder rests on, actual or forecast, up to the unit's maturity."""
    parts = [(one.row.year, "Actual", Fraction(one.row.hours or 0), one.quantity, one.cost) for one in result.years]
    hours = given.hours_run - sum(part[2] for part in parts)
    for n in range(ceil(result.forecast_years)):
        share = min(Fraction(1), result.forecast_years - n)
        kind = "Forecast" if share == 1 else f"Forecast, {rounded(share)} of the year"
        quantity = share * forecast.yearly
        run = share * Fraction(forecast.hours_per_year)
        parts.append((given.year + n, kind, run, quantity, quantity * Fraction(forecast.rate)))
    whole, cost = sum((part[3] for part in parts), Fraction(0)), sum((part[4] for part in parts), Fraction(0))
    rows: list[list[Cell]] = []
    for year, kind, run, quantity, dollars in parts:
        hours += run
        rate = rounded(dollars / quantity, 4) if quantity else None
        weight = rounded(100 * quantity / whole)
        rows.append([str(year), kind, rounded(hours), rounded(quantity), rounded(dollars), rate, weight])
    rows.append(["Blend", "", None, rounded(whole), rounded(cost), result.adder, rounded(Fraction(100))])
    header = ["Year", "From", "Hours run by its end", QUANTITIES[given.basis], "Cost, $", f"$/{PER[given.basis]}"]
    note = "Each year of history that is added takes the place of a year of the forecast."
    return Table(title="The blend, year by year", header=[*header, "Weight, %"], rows=rows, note=note)


def maturity(given: MaintenanceInput, result: Maintenance) -> str:
    last = given.year + ceil(result.forecast_years) - 1
    by_years = result.forecast_years == MATURE_YEARS - len(result.years)
    when = (
        f"at the end of {last}, with {MATURE_YEARS} years of history"
        if by_years
        else f"in {last}, on reaching {MATURE_HOURS:,} hours"
    )
    return f"If it runs as forecast, the unit matures {when}. Its adder for {last + 1} then rests on history alone."


def _summed(values: list[Fraction]) -> list[Cell]:
    return [*map(rounded, values), rounded(sum(values, Fraction(0)))]
