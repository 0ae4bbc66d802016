"""One fuel's computed method, as a draft holds it and a revision freezes it.

A draft may leave anything blank; `gaps.py` says what a filing needs. How version 1 is read must never change.
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from django.db import models
from pydantic import BaseModel, ConfigDict, PlainSerializer

from units.costs.fuel_cost import in_compliance_period
from units.prices.models import Series

# One spelling for each number, so that 1.50 and 1.5 are the same method.
Number = Annotated[Decimal, PlainSerializer(lambda value: f"{value.normalize() + 0:f}", when_used="json")]


class Stage(models.TextChoices):
    DAY_AHEAD = "day_ahead", "Day-ahead"
    REBID = "rebid", "Rebid"
    INTRADAY = "intraday", "Intraday"


class SourceKind(models.TextChoices):
    INDEX = "index", "Index"
    CONTRACT = "contract", "Contract price"
    INVENTORY = "inventory", "Inventory"
    QUOTE = "quote", "Documented quote"
    BLEND = "blend", "Blend"


class Stored(BaseModel):
    model_config = ConfigDict(extra="forbid")


class SeriesName(Stored):
    id: int
    name: str
    unit: str
    origin: str  # who publishes it, and whether the seller keeps it

    @classmethod
    def of(cls, series: Series) -> Self:
        origin = f"{series.source}, as entered by the seller" if series.owner_id else series.source
        return cls(id=series.pk, name=series.name, unit=series.unit, origin=origin)


class Row(Stored):
    key: str = ""  # tells a form's rows apart; no part of the method


class Source(Row):
    kind: SourceKind
    series: SeriesName | None = None  # an index, a stock's deliveries, or a book of quotes
    lag_days: int | None = None
    max_age_days: int | None = None  # of the settle, or of the deliveries that count
    price: Number | None = None
    first_day: date | None = None
    last_day: date | None = None
    share: Number | None = None  # percent, as a part of a blend
    parts: list["Source"] = []


class Charge(Row):
    kind: str = ""
    amount: Number | None = None  # $/MMBtu delivered
    fixed_part: Number | None = None  # of a lease, in dollars a month: on record, and never counted (§2.2.6)


class Emission(Row):
    pollutant: str = ""
    lb_per_mmbtu: Number | None = None
    rate_basis: str = ""
    series: SeriesName | None = None
    lag_days: int | None = None
    max_age_days: int | None = None
    first_day: date | None = None
    last_day: date | None = None
    season_opens: str = ""  # MM-DD
    season_closes: str = ""

    def counts_on(self, day: date) -> bool:
        season = (self.season_opens, self.season_closes) if self.season_opens else None
        return in_compliance_period(day, self.first_day, self.last_day, season)


class Method(Stored):
    version: Literal[1] = 1
    price_unit: str = "$/MMBtu"
    heat_content: Number | None = None  # MMBtu per priced unit
    loss_percent: Number | None = None
    cofiring_percent: Number | None = None
    ten_percent: bool = False
    day_ahead: list[Source] = []
    rebid: list[Source] = []  # empty means the day-ahead sources
    intraday: list[Source] = []
    charges: list[Charge] = []
    emissions: list[Emission] = []

    def own_sources(self, stage: Stage) -> list[Source]:
        return {Stage.DAY_AHEAD: self.day_ahead, Stage.REBID: self.rebid, Stage.INTRADAY: self.intraday}[stage]

    def sources(self, stage: Stage) -> list[Source]:
        return self.own_sources(stage) or self.day_ahead

    def rows(self) -> Iterator[tuple[list[Any], Row]]:
        """Every row, with the list that holds it."""
        for stage in Stage:
            for source in self.own_sources(stage):
                yield self.own_sources(stage), source
                yield from ((source.parts, part) for part in source.parts)
        yield from ((self.charges, charge) for charge in self.charges)
        yield from ((self.emissions, emission) for emission in self.emissions)

    def keyed(self) -> Self:
        """A copy in which every row has a key."""
        copy = self.model_copy(deep=True)
        for n, (_, row) in enumerate(copy.rows()):
            row.key = row.key or f"r{n}"
        return copy

    def essence(self) -> Any:
        """What rule R13 compares: all that bears on the figure, and no names or notes."""
        essence = _essence(self.model_dump(mode="json", exclude_defaults=True))
        for unordered in ("charges", "emissions"):
            essence[unordered] = sorted(essence.get(unordered, []), key=repr)
        return {key: value for key, value in essence.items() if (key, value) != ("loss_percent", "0")}


def _essence(value: Any) -> Any:
    if isinstance(value, list):
        return [_essence(item) for item in value]
    if not isinstance(value, dict):
        return value
    kept = {key: _essence(item) for key, item in value.items() if key not in ("key", "rate_basis", "fixed_part")}
    return kept | ({"series": value["series"]["id"]} if "series" in value else {})
