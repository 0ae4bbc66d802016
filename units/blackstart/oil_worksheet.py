"""The oil tank worksheet: today's fuel storage cost beside the tank ratio proposal."""

from dataclasses import replace
from decimal import Decimal

from django import forms

from fcp import words
from fcp.pages.forms import AmountField
from units.blackstart import sources
from units.blackstart.forms import amount, bond_rate, parsed, positive
from units.blackstart.oil_storage import MOST_UNITS, OilStorageInput, TankUnit, oil_storage
from units.costs.working import rounded
from units.worksheets.forms import Rows, WorksheetForm
from units.worksheets.kinds import Inputs, Kind, register
from units.worksheets.sheet import Cell, Figure, Sheet, Table

TO_THE_CENT = "Each unit's cost is rounded to the cent, and the tank's is their sum."


class TankUnitForm(forms.Form):
    name = forms.CharField(label="Unit", max_length=120, required=False)
    run_hours = amount("Run hours")
    burn_rate = amount("Burn rate, gallons an hour")
    dual_fuel = forms.BooleanField(label="Dual fuel", required=False)


class OilTankForm(WorksheetForm):
    tank_capacity = positive("Tank capacity, gallons")
    mtsl = amount("Minimum tank suction level (MTSL), gallons", "The oil that the pumps cannot draw.")
    forward_strip = AmountField(label="12-month forward strip, $/gallon")
    basis = AmountField(label="Basis, $/gallon", help_text="Transport and variable taxes.")
    bond_rate = bond_rate()

    rows = {
        "units": Rows(
            "Black start units on the tank",
            TankUnitForm,
            help="Run hours are the restoration plan's, and 16 at most count. Today the first unit has all the MTSL.",
            most=MOST_UNITS,
        )
    }
    sections = {
        "The tank": ["tank_capacity", "mtsl"],
        "Prices": ["forward_strip", "basis", "bond_rate"],
        "Units": ["units"],
    }


@register
class OilTank(Kind):
    key = "oil_tank"
    title = "Black start oil tank"
    lead = "Fuel storage cost for the units on one tank: today's, beside the tank ratio proposal."
    rank = 60
    form = OilTankForm
    proposal = True

    def compute(self, inputs: Inputs) -> Sheet:
        rows = inputs.given["units"]
        names = [words.one_line(row["name"]) or f"Unit {n}" for n, row in enumerate(rows, 1)]
        units = [{field: row[field] for field in TankUnit.model_fields} for row in rows]
        tank = parsed(OilStorageInput, inputs.given, method="tank_ratio", units=units)
        today, proposed = oil_storage(tank.model_copy(update={"method": "current"}), names), oil_storage(tank, names)
        lines: list[list[Cell]] = [
            [name, rounded(unit.burn), rounded(unit.burn / tank.usable, 4), now, then, then - now]
            for name, unit, now, then in zip(names, tank.units, today.costs, proposed.costs, strict=True)
        ]
        now, then = sum(today.costs, Decimal(0)), sum(proposed.costs, Decimal(0))
        if len(lines) > 1:
            lines.append(["All units", None, None, now, then, then - now])
        header = ["Unit", "Burn, gallons", "Tank ratio", "Today, $/year", "Proposal, $/year", "Difference, $/year"]
        return Sheet(
            figures=[
                Figure(label="Today, with the whole MTSL", value=now, unit="$/year"),
                Figure(label="With the tank ratio and dual-fuel adder", value=then, unit="$/year", proposal=True),
                Figure(label="Difference from today", value=then - now, unit="$/year"),
            ],
            tables=[Table(title="Fuel storage cost by unit", header=header, rows=lines, note=TO_THE_CENT)],
            notes=[
                sources.NOT_THE_TARIFF,
                "The proposal pro-rates the $12,000 dual-fuel adder over a tank's units without saying how. "
                "We share it equally among the dual-fuel units, and give none if the MTSL is zero.",
                "These costs are before the incentive factor. Carry a unit's into its black start requirement.",
            ],
            working=[
                replace(step, label=f"{side}. {step.label}")
                for side, result in (("Today", today), ("Proposal", proposed))
                for step in result.working
            ],
        )
