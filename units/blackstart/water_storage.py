"""The yearly cost of holding water in a pumped storage pond for black start."""

from decimal import Decimal
from fractions import Fraction

from pydantic import BaseModel

from units.blackstart import sources
from units.blackstart.fields import Efficiency, Rate
from units.costs.fields import Amount, Exact, Input, Signed
from units.costs.working import Step, rounded, shown


class WaterStorageInput(Input):
    minimum_pond_ft: Amount
    black_start_ft: Amount
    mwh_per_ft: Amount
    forward_strip: Signed
    basis: Exact
    pump_efficiency: Efficiency
    bond_rate: Rate


class WaterStorage(BaseModel):
    cost: Decimal
    working: list[Step]


def water_storage(given: WaterStorageInput) -> WaterStorage:
    energy = (Fraction(given.minimum_pond_ft) + Fraction(given.black_start_ft)) * Fraction(given.mwh_per_ft)
    price = (Fraction(given.forward_strip) + Fraction(given.basis)) / Fraction(given.pump_efficiency)
    cost = energy * price * Fraction(given.bond_rate)
    levels = f"({shown(given.minimum_pond_ft)} + {shown(given.black_start_ft)}) ft × {shown(given.mwh_per_ft)} MWh/ft"
    pumping = f"({shown(given.forward_strip)} + {shown(given.basis)}) $/MWh ÷ {shown(given.pump_efficiency)}"
    steps = [
        ("Energy held in the pond, MWh", levels, energy),
        ("Cost of pumping it, $/MWh", pumping, price),
        ("Water storage cost, $/year", f"{shown(energy)} × {shown(price)} × {shown(given.bond_rate)}", cost),
    ]
    working = [Step(label, formula, str(rounded(value)), sources.WATER) for label, formula, value in steps]
    return WaterStorage(cost=rounded(cost), working=working)
