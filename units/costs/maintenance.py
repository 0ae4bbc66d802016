"""The maintenance adder and start adder, from a unit's escalated history (Manual 15, §2.6.5, §4.6 and §6.6.3)."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, Field, field_validator, model_validator

from fcp import words
from units.costs.errors import CalculationError
from units.costs.fields import MOST_WHOLE_DIGITS, Amount, Input, Positive
from units.costs.working import Step, rounded, shown

PERIODS = (10, 20)
MATURE_YEARS, MATURE_HOURS = 10, 50_000
MOST_YEARS = 1000
STARTING_FACTORS = {"aero": Decimal(5), "industrial": Decimal(10)}
PEAKING_FACTOR = Decimal(3)
PER = {"mmbtu": "MMBtu", "mwh": "MWh", "hours": "hour", "esh": "ESH"}
QUANTITIES = {"mmbtu": "Fuel, MMBtu", "mwh": "Output, MWh", "hours": "Hours", "esh": "Equivalent service hours"}
BLEND, HISTORY, SERVICE = (f"Manual 15 maintenance redline §{section}" for section in ("2.6.5", "4.6", "6.6.3"))


def _year_key(key: object) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,3}", str(key)):
        raise ValueError("must be a year, written like 2026")
    return int(str(key))


Year = Annotated[int, Field(strict=True, ge=1, le=9999)]
Index = Annotated[dict[Annotated[int, BeforeValidator(_year_key)], Positive], Field(max_length=MOST_YEARS)]


class HistoryRow(Input):
    year: Year
    cost: Amount
    start_cost: Amount = Decimal(0)
    mmbtu: Amount | None = None
    mwh: Amount | None = None
    hours: Amount | None = None
    starts: int = Field(default=0, strict=True, ge=0, le=10**MOST_WHOLE_DIGITS - 1)
    peak_hours: Amount = Decimal(0)

    @model_validator(mode="after")
    def _start_cost_is_a_part(self) -> Self:
        if self.start_cost > self.cost:
            raise ValueError("has a start_cost greater than its cost, of which it is a part")
        return self


class Forecast(Input):
    rate: Amount
    hours_per_year: Positive
    quantity_per_year: Amount | None = None

    @property
    def yearly(self) -> Fraction:
        return Fraction(self.hours_per_year if self.quantity_per_year is None else self.quantity_per_year)


class MaintenanceInput(Input):
    year: Year
    basis: Literal["mmbtu", "esh", "mwh", "hours"]
    history: list[HistoryRow] = Field(max_length=MOST_YEARS)
    period_years: int = Field(default=PERIODS[0], strict=True)
    index: Index = {}
    turbine: Literal["aero", "industrial"] | None = None
    starting_factor: Amount | None = None
    peaking_factor: Amount = PEAKING_FACTOR
    prior_hours: Amount = Decimal(0)
    forecast: Forecast | None = None

    @field_validator("period_years")
    @classmethod
    def _a_period(cls, years: int) -> int:
        if years not in PERIODS:
            raise ValueError("must be 10 or 20")
        return years

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if repeated := [year for year, times in Counter(row.year for row in self.history).items() if times > 1]:
            raise ValueError(f"history has the year {repeated[0]} more than once")
        if self.basis == "esh" and self.turbine is None and self.starting_factor is None:
            raise ValueError("turbine or starting_factor is required when the basis is esh")
        for n, row in enumerate(self.history):
            if self.basis == "esh" and row.start_cost:
                raise ValueError(f"history[{n}].start_cost cannot be given: the basis esh already charges for starts")
            if row.year in self.period and getattr(row, self.measure) is None:
                raise ValueError(f"history[{n}].{self.measure} is required, since {row.year} counts")
        if self.forecast and self.forecast.quantity_per_year is None and self.basis != "hours":
            raise ValueError("forecast.quantity_per_year is required unless the basis is hours")
        needed = {self.year, *(row.year for row in self.counted)} if self.index and self.counted else set()
        if lacking := sorted(needed - self.index.keys()):
            raise ValueError(f"index has no value for {words.listed(lacking)}")
        return self

    @property
    def period(self) -> range:
        return range(self.year - self.period_years, self.year)

    @property
    def counted(self) -> list[HistoryRow]:
        return sorted((row for row in self.history if row.year in self.period), key=lambda row: row.year)

    @property
    def measure(self) -> str:
        """The field that every counted row needs."""
        return "hours" if self.basis == "esh" else self.basis

    @property
    def hours_per_start(self) -> Decimal:
        return STARTING_FACTORS[str(self.turbine)] if self.starting_factor is None else self.starting_factor

    @property
    def hours_run(self) -> Fraction:
        """All that the unit has run before `year`, within the period or not."""
        return _sum([self.prior_hours, *(row.hours or 0 for row in self.history if row.year < self.year)])


@dataclass(frozen=True)
class Escalated:
    row: HistoryRow
    factor: Fraction
    cost: Fraction  # without the start-related part
    start_cost: Fraction
    quantity: Fraction


class Maintenance(BaseModel):
    adder: Decimal
    start_adder: Decimal | None
    total_cost: Decimal
    quantity: Decimal
    blended: bool
    working: list[Step]
    years: list[Escalated] = Field(exclude=True)  # unrounded, for a worksheet's tables
    forecast_years: Fraction = Field(exclude=True)


def maintenance(given: MaintenanceInput) -> Maintenance:
    working: list[Step] = []
    years = [_escalate(given, row, working) for row in given.counted]
    cost = _total("Total maintenance cost, $", [year.cost for year in years], working)
    quantity = _total(f"Total: {QUANTITIES[given.basis]}", [year.quantity for year in years], working)
    missing = _missing_years(given, given.forecast, working) if given.forecast else Fraction(0)
    above, below, formula = cost, quantity, f"{shown(cost)} ÷ {shown(quantity)}"
    if given.forecast and missing:
        rate, more = given.forecast.rate, missing * given.forecast.yearly
        product = f"{shown(missing)} years × {shown(given.forecast.yearly)}"
        working.append(Step(f"Forecast: {QUANTITIES[given.basis]}", product, str(rounded(more)), BLEND))
        above, below = cost + more * Fraction(rate), quantity + more
        formula = f"({shown(cost)} + {shown(more)} × {shown(rate)}) ÷ ({shown(quantity)} + {shown(more)})"
    if not below:
        lack = f"has no {given.measure} above zero" if years else "has no year"
        span = f"from {given.period[0]} to {given.period[-1]}"
        raise CalculationError(f"history {lack} {span}, and no forecast fills in: there is no quantity to divide by.")
    adder = rounded(above / below, 4)
    working.append(Step(f"Maintenance adder, $/{PER[given.basis]}", formula, str(adder), BLEND if missing else HISTORY))
    start_adder = _start_adder(years, working)
    return Maintenance(
        adder=adder,
        start_adder=start_adder,
        total_cost=rounded(cost),
        quantity=rounded(quantity),
        blended=missing > 0,
        working=working,
        years=years,
        forecast_years=missing,
    )


def years_to_maturity(years_of_history: int, hours_run: Fraction, hours_per_year: Decimal) -> Fraction:
    by_hours = (MATURE_HOURS - hours_run) / Fraction(hours_per_year)
    return max(Fraction(0), min(Fraction(MATURE_YEARS - years_of_history), by_hours))


def _escalate(given: MaintenanceInput, row: HistoryRow, working: list[Step]) -> Escalated:
    factor, times = Fraction(1), ", not escalated"
    if given.index:
        now, then = given.index[given.year], given.index[row.year]
        factor, times = Fraction(now) / Fraction(then), f" × {shown(now)} ÷ {shown(then)}"
    start_cost = Fraction(row.start_cost) * factor
    cost = Fraction(row.cost) * factor - start_cost
    rest = f"({shown(row.cost)} − {shown(row.start_cost)})" if row.start_cost else shown(row.cost)
    working.append(Step(f"{row.year}: maintenance cost, $", rest + times, str(rounded(cost)), HISTORY))
    if start_cost:
        formula = shown(row.start_cost) + times
        working.append(Step(f"{row.year}: start cost, $", formula, str(rounded(start_cost)), HISTORY))
    quantity = Fraction(getattr(row, given.measure))
    if given.basis == "esh":
        starting, peaking = given.hours_per_start, given.peaking_factor
        formula = f"{shown(starting)} × {row.starts} starts + {shown(quantity)} hours"
        formula += f" + {shown(peaking)} × {shown(row.peak_hours)} peak hours"
        quantity += Fraction(starting) * row.starts + Fraction(peaking) * Fraction(row.peak_hours)
        working.append(Step(f"{row.year}: equivalent service hours", formula, str(rounded(quantity)), SERVICE))
    return Escalated(row, factor, cost, start_cost, quantity)


def _missing_years(given: MaintenanceInput, forecast: Forecast, working: list[Step]) -> Fraction:
    held, hours = len(given.counted), given.hours_run
    missing = years_to_maturity(held, hours, forecast.hours_per_year)
    by_hours = f"({MATURE_HOURS} − {shown(hours)} hours run) ÷ {shown(forecast.hours_per_year)}"
    formula = f"the lesser of {MATURE_YEARS} − {held} years of history and {by_hours}, and at least 0"
    working.append(Step("Years that the forecast fills", formula, str(rounded(missing, 4)), BLEND))
    return missing


def _start_adder(years: list[Escalated], working: list[Step]) -> Decimal | None:
    if not any(year.start_cost for year in years):
        return None
    starts = sum(year.row.starts for year in years)
    if not starts:
        raise CalculationError("history has a start_cost, but no starts to divide it by.")
    cost = _total("Total start cost, $", [year.start_cost for year in years if year.start_cost], working)
    adder = rounded(cost / starts)
    working.append(Step("Start adder, $/start", f"{shown(cost)} ÷ {starts} starts", str(adder), HISTORY))
    return adder


def _total(label: str, terms: list[Fraction], working: list[Step]) -> Fraction:
    total = _sum(terms)
    working.append(Step(label, " + ".join(map(shown, terms)) or "no history", str(rounded(total)), HISTORY))
    return total


def _sum(terms: Iterable[Fraction | Decimal | int]) -> Fraction:
    return sum((Fraction(term) for term in terms), Fraction(0))
