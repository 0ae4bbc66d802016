"""The water storage worksheet, whose basis is typed or computed from a Data Miner file."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from fcp.accounts.models import User
from fcp.pages.forms import AmountField
from fcp.refusal import Refusal
from fcp.tabular.errors import TableError
from units.blackstart import sources
from units.blackstart.congestion import Congestion, mean_congestion
from units.blackstart.forms import amount, bond_rate, parsed, planning_year, positive, require
from units.blackstart.water_storage import WaterStorageInput, water_storage
from units.costs.working import Step, rounded, shown
from units.registry.models import Unit
from units.worksheets.forms import Given, SourceField, WorksheetForm
from units.worksheets.kinds import Inputs, Kind, register
from units.worksheets.sheet import Figure, Sheet, Table

NOTHING = Decimal("0.00")


class WaterStorageForm(WorksheetForm):
    minimum_pond_ft = amount("Minimum pond level, feet")
    black_start_ft = amount("Black start level, feet", "The water that is held for black start, above the minimum.")
    mwh_per_ft = amount("Water rate, MWh per foot", "What the station generates as the pond drops one foot.")
    pump_efficiency = positive("Pump efficiency", "MWh generated for each MWh of pumping, such as 0.70.")
    forward_strip = AmountField(label="12-month off-peak forward strip, $/MWh")
    bond_rate = bond_rate()
    basis = AmountField(label="Basis, $/MWh", required=False, help_text="Leave it empty to compute it from a file.")
    lmp_file = SourceField(label="Data Miner file", help_text="Day-Ahead Hourly LMPs (da_hrl_lmps), as downloaded.")
    node = forms.CharField(
        label="Node", max_length=120, required=False, help_text="Its name or ID, if the file has more than one."
    )
    planning_year = planning_year("Planning year, from 1 June of", "The proposal uses the previous planning year.")

    sections = {
        "The pond": ["minimum_pond_ft", "black_start_ft", "mwh_per_ft", "pump_efficiency"],
        "Prices": ["forward_strip", "bond_rate"],
        "Basis\nType it, or have it computed as a node's mean day-ahead congestion price, 1 June to 31 May.": [
            "basis",
            "lmp_file",
            "node",
            "planning_year",
        ],
    }


@register
class WaterStorage(Kind):
    key = "water_storage"
    title = "Black start water storage"
    lead = "The proposed water storage cost of a pumped hydro unit, beside today's."
    rank = 70
    form = WaterStorageForm
    proposal = True

    def start(self, user: User, unit: Unit | None, today: date) -> Given:
        return {"planning_year": str(today.year - (today.month < 6) - 1)}

    def compute(self, inputs: Inputs) -> Sheet:
        given, upload = inputs.given, inputs.sources.get("lmp_file")
        if (given["basis"] is None) == (upload is None):
            raise Refusal("Type the basis or give a Data Miner file, but not both.", field="basis")
        prices = _congestion(upload.content, given) if upload else None
        pond = parsed(WaterStorageInput, given, basis=prices.mean if prices else given["basis"])
        result = water_storage(pond)
        sheet = Sheet(
            figures=[
                Figure(label="Today", value=NOTHING, unit="$/year", note="Only stored oil is paid for."),
                Figure(label="Water storage cost", value=result.cost, unit="$/year", proposal=True),
                Figure(label="Difference from today", value=result.cost, unit="$/year"),
            ],
            notes=[sources.NOT_THE_TARIFF, "This cost is before the incentive factor."],
            working=result.working,
        )
        if prices:
            _add_basis(sheet, prices)
        return sheet


def _congestion(content: bytes, given: dict[str, Any]) -> Congestion:
    require(given, ["planning_year"], "to compute the basis from a file")
    try:
        return mean_congestion(content, given["planning_year"], given["node"])
    except TableError as error:
        raise Refusal(str(error), field="lmp_file") from None


def _add_basis(sheet: Sheet, prices: Congestion) -> None:
    year, mean = f"{prices.planning_year}/{prices.planning_year + 1}", rounded(prices.mean)
    hours = f"{prices.hours_found:,} of {prices.hours_expected:,} hours"
    sheet.figures.append(Figure(label="Basis", value=mean, unit="$/MWh", note=f"From {hours}."))
    sheet.warnings += [prices.shortfall] if prices.shortfall else []
    sheet.tables.append(
        Table(
            title="Basis from the Data Miner file",
            header=["Node", "Planning year", "Hours found", "Hours in the year", "Superseded rows", "Mean, $/MWh"],
            rows=[[prices.node, year, prices.hours_found, prices.hours_expected, prices.superseded, mean]],
            note="The year runs from 1 June to 31 May in Eastern time. The cost uses the mean unrounded.",
        )
    )
    formula = f"{shown(prices.total)} ÷ {prices.hours_found} hours of day-ahead congestion at {prices.node}"
    sheet.working.insert(0, Step("Basis, $/MWh", formula, str(mean), sources.WATER))
