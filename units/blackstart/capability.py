"""The MW that a hydro station can hold for its run hours, nine days in ten."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import ceil

from pydantic import BaseModel

from fcp import words
from fcp.tabular.errors import TableError
from units.blackstart import sources
from units.blackstart.fields import Efficiency, Upload
from units.blackstart.flows import Flows, read_flows
from units.costs.errors import CalculationError
from units.costs.fields import Amount, Input, Positive
from units.costs.working import Step, rounded, shown

LEAST_DAYS = 20 * 365
CONFIDENCE = Fraction(9, 10)
CFS_FEET_PER_MW = 11_800


class Station(Input):
    head_ft: Amount
    efficiency: Efficiency
    max_mw: Amount
    storage_mwh: Amount = Decimal(0)

    def holds(self, cfs: Fraction | Decimal, hours: Decimal | int) -> Fraction:
        """The MW that this flow and the storage keep up for so many hours."""
        river = Fraction(cfs) * Fraction(self.head_ft) * Fraction(self.efficiency) / CFS_FEET_PER_MW
        return min(Fraction(self.max_mw), river + Fraction(self.storage_mwh) / Fraction(hours))


class HydroCapabilityInput(Station):
    flows_file: Upload
    run_hours: Positive


class HydroCapability(BaseModel):
    days: int
    q90_cfs: Decimal
    mw: Decimal
    working: list[Step]


def hydro_capability(given: HydroCapabilityInput) -> HydroCapability:
    try:
        flows = long_record(given.flows_file)
    except TableError as error:
        raise CalculationError(f"flows_file: {error}") from None
    q90 = exceeded(flows.highest_first, CONFIDENCE)
    return HydroCapability(
        days=len(flows.cfs),
        q90_cfs=rounded(q90),
        mw=rounded(given.holds(q90, given.run_hours)),
        working=[*flow_steps(flows), mw_step(given, q90, given.run_hours)],
    )


def long_record(data: bytes) -> Flows:
    flows = read_flows(data)
    if len(flows.cfs) < LEAST_DAYS:
        raise TableError(
            f"The file has a flow for {words.count(len(flows.cfs), 'day')}, and 20 years are needed: "
            f"{LEAST_DAYS:,} days. Download the gauge's whole record."
        )
    return flows


def exceeded(highest_first: Sequence[Decimal], share: Fraction) -> Decimal:
    """The flow that is met or exceeded on this share of the days."""
    return highest_first[max(ceil(share * len(highest_first)), 1) - 1]


def flow_steps(flows: Flows) -> list[Step]:
    days = len(flows.cfs)
    record = " ".join([f"{min(flows.cfs)} to {max(flows.cfs)}.", *flows.notes])
    rank = f"rank ⌈0.9 × {days}⌉ = {ceil(CONFIDENCE * days)} from the highest"
    return [
        Step("Days with a flow", record, str(days), f"USGS daily values {flows.site}".strip()),
        Step(
            "Flow at 90% confidence, cfs", rank, str(rounded(exceeded(flows.highest_first, CONFIDENCE))), sources.TIERS
        ),
    ]


def mw_step(station: Station, cfs: Decimal, hours: Decimal) -> Step:
    formula = (
        f"min({shown(station.max_mw)}, {shown(cfs)} cfs × {shown(station.head_ft)} ft × {shown(station.efficiency)} "
        f"÷ {CFS_FEET_PER_MW} + {shown(station.storage_mwh)} MWh ÷ {shown(hours)} hours)"
    )
    return Step(f"MW held for {shown(hours)} hours", formula, str(rounded(station.holds(cfs, hours))), sources.OURS)
