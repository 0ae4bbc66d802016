"""The approved adders that count in a unit's cost on a day."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from fcp import words
from reviews.filings.models import Filing
from reviews.policies.models import ADDERS, Kind

PER = {"mmbtu": "MMBtu", "mwh": "MWh", "hours": "h", "esh": "equivalent service hour"}


@dataclass(frozen=True)
class Adders:
    counted: tuple[Filing, ...] = ()
    lapsed: tuple[Filing, ...] = ()  # the last of each kind, if it has expired and none follows it

    def rate(self, *bases: str, kind: Kind | None = None) -> Decimal:
        chosen = (f.terms for f in self.counted if f.terms["basis"] in bases and kind in (None, f.kind))
        return sum((Decimal(terms["adder"]) for terms in chosen), Decimal(0))

    @property
    def per_start(self) -> Decimal:
        return sum((Decimal(filing.terms.get("start_adder", 0)) for filing in self.counted), Decimal(0))

    def for_fuel_cost(self) -> dict[str, Decimal]:
        return {f"{kind}_adder": rate for kind in ADDERS if (rate := self.rate("mmbtu", kind=kind))}

    def for_offer(self) -> dict[str, Decimal]:
        hourly = self.rate("hours", "esh")
        return {"vom_per_mmbtu": self.rate("mmbtu"), "vom_per_mwh": self.rate("mwh"), "vom_per_esh": hourly}

    def lines(self) -> list[tuple[Filing, str]]:
        counted = [
            (f, f"{f.kind.label} of {amount(f)}, to {words.day(f.end()[0] - date.resolution)}.") for f in self.counted
        ]
        lapsed = [
            (f, f"The {f.kind.label.lower()} counts as zero from {words.day(f.end()[0])}: it has expired.")
            for f in self.lapsed
        ]
        return counted + lapsed


NONE = Adders()


def adders_on(filings: Iterable[Filing], day: date) -> Adders:
    """From one unit's approved filings, oldest first."""
    begun = [f for f in filings if f.kind in ADDERS and f.ownership and f.ownership.holds(day)]
    begun = [f for f in begun if f.policy.effective_on and f.policy.effective_on <= day]
    last = {filing.kind: filing for filing in begun}.values()
    return Adders(tuple(f for f in last if f.counts_on(day)), tuple(f for f in last if not f.counts_on(day)))


def amount(filing: Filing) -> str:
    terms = filing.terms
    if filing.kind in ADDERS:
        start = f" and {words.dollars(Decimal(terms['start_adder']))} a start" if "start_adder" in terms else ""
        return f"{words.dollars(Decimal(terms['adder']))}/{PER[terms['basis']]}{start}"
    return f"{words.dollars(Decimal(terms['annual']))} a year" if filing.kind == Kind.BLACK_START else ""
