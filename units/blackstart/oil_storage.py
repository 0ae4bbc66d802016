"""The yearly cost of holding oil for the black start units on one tank."""

from decimal import Decimal
from fractions import Fraction
from typing import Literal, Self

from pydantic import BaseModel, Field, StrictBool, model_validator

from units.blackstart import sources
from units.blackstart.fields import Rate
from units.costs.fields import Amount, Input, Signed
from units.costs.working import Step, rounded, shown

MOST_RUN_HOURS = 16
DUAL_FUEL_ADDER = 12_000
MOST_UNITS = 1000


class TankUnit(Input):
    run_hours: Amount
    burn_rate: Amount
    dual_fuel: StrictBool = False

    @property
    def burn(self) -> Fraction:
        return min(Fraction(MOST_RUN_HOURS), Fraction(self.run_hours)) * Fraction(self.burn_rate)


class OilStorageInput(Input):
    method: Literal["current", "tank_ratio"]
    mtsl: Amount
    tank_capacity: Amount | None = None
    forward_strip: Signed
    basis: Signed
    bond_rate: Rate
    units: list[TankUnit] = Field(min_length=1, max_length=MOST_UNITS)

    @property
    def usable(self) -> Fraction:
        return Fraction(self.tank_capacity or 0) - Fraction(self.mtsl)

    @model_validator(mode="after")
    def _tank_holds_the_burns(self) -> Self:
        if self.tank_capacity is None:
            if self.method == "tank_ratio":
                raise ValueError("tank_capacity is required for tank_ratio")
            return self
        if self.usable < 0 or (self.usable == 0 and self.method == "tank_ratio"):
            raise ValueError("tank_capacity must be above the minimum tank suction level (MTSL)")
        burns = sum((unit.burn for unit in self.units), Fraction(0))
        if burns > self.usable:
            raise ValueError(
                f"tank_capacity leaves {shown(self.usable)} gallons above the MTSL, but the units burn {shown(burns)}"
            )
        return self


class OilStorage(BaseModel):
    costs: list[Decimal]
    working: list[Step]


def oil_storage(given: OilStorageInput, names: list[str] | None = None) -> OilStorage:
    by_ratio = given.method == "tank_ratio"
    source = sources.TANK_RATIO if by_ratio else sources.TODAY
    carrying = (Fraction(given.forward_strip) + Fraction(given.basis)) * Fraction(given.bond_rate)
    prices = f"({shown(given.forward_strip)} + {shown(given.basis)}) $/gallon × {shown(given.bond_rate)}"
    sharing = sum(unit.dual_fuel for unit in given.units) if by_ratio and given.mtsl else 0
    costs, working = [], []
    for n, unit in enumerate(given.units):
        name = names[n] if names else f"Unit {n + 1}"
        hours = f"min({MOST_RUN_HOURS}, {shown(unit.run_hours)}) hours × {shown(unit.burn_rate)} gallons/hour"
        working.append(Step(f"{name}: burn, gallons", hours, str(rounded(unit.burn)), source))
        if by_ratio:
            share = unit.burn / given.usable
            ratio = f"{shown(unit.burn)} ÷ ({shown(given.tank_capacity or Decimal(0))} − {shown(given.mtsl)})"
            working.append(Step(f"{name}: tank ratio", ratio, str(rounded(share, 4)), source))
        else:
            share = Fraction(n == 0)  # only one unit on a tank recovers its MTSL
        cost = (share * Fraction(given.mtsl) + unit.burn) * carrying
        formula = f"({shown(share)} × {shown(given.mtsl)} MTSL + {shown(unit.burn)}) × {prices}"
        if sharing and unit.dual_fuel:
            cost += Fraction(DUAL_FUEL_ADDER, sharing)
            formula += f" + {DUAL_FUEL_ADDER} dual-fuel adder" + (f" ÷ {sharing} units" if sharing > 1 else "")
        costs.append(rounded(cost))
        working.append(Step(f"{name}: fuel storage cost, $/year", formula, str(costs[-1]), source))
    return OilStorage(costs=costs, working=working)
