"""What saving prices, quotes or deliveries would do to a series. A preview and its action both ask here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from fcp import words
from fcp.audit.chain import digest
from fcp.pages.forms import FIRST_DAY
from units.prices.models import Series

LARGEST = Decimal(10**9)
PLACES = Decimal("1e-10")
QUOTE_DAYS_AHEAD = 7

Faults = dict[str, str]  # a row's field, and what is wrong with it


class QuoteRow(NamedTuple):
    day: date
    price: Decimal
    supplier: str

    def __str__(self) -> str:
        return f"{words.dollars(self.price)} from {self.supplier} for {words.day(self.day)}"

    def faults(self, today: date) -> Faults:
        found = _day_faults(self.day) | _size_faults(price=self.price) | _text_faults(200, supplier=self.supplier)
        if self.day > today + timedelta(QUOTE_DAYS_AHEAD):
            found["day"] = f"is more than {QUOTE_DAYS_AHEAD} days ahead."
        return found

    def as_stored(self) -> "QuoteRow":
        return QuoteRow(self.day, self.price.quantize(PLACES), words.one_line(self.supplier))


class DeliveryRow(NamedTuple):
    reference: str
    day: date
    quantity: Decimal
    price: Decimal
    on_hand: Decimal | None = None

    def __str__(self) -> str:
        stock = "" if self.on_hand is None else f", with {words.number(self.on_hand)} on hand"
        lot = f"{words.number(self.quantity)} at {words.dollars(self.price)}"
        return f"{self.reference}: {lot} on {words.day(self.day)}{stock}"

    def faults(self, today: date) -> Faults:
        found = _day_faults(self.day) | _text_faults(100, reference=self.reference)
        found |= _size_faults(quantity=self.quantity, price=self.price, on_hand=self.on_hand)
        if self.day > today:
            found["day"] = "is still to come. Record a delivery once it has arrived."
        if "quantity" not in found and self.quantity < PLACES:
            found["quantity"] = "must be above zero."
        if "on_hand" not in found and self.on_hand and self.on_hand < 0:
            found["on_hand"] = "cannot be below zero."
        return found

    def as_stored(self) -> "DeliveryRow":
        on_hand = None if self.on_hand is None else self.on_hand.quantize(PLACES)
        quantity, price = self.quantity.quantize(PLACES), self.price.quantize(PLACES)
        return DeliveryRow(words.one_line(self.reference), self.day, quantity, price, on_hand)


@dataclass
class Changes:
    """Keyed by day, or by a delivery's reference. A correction holds the stored version and what replaces it."""

    noun: tuple[str, str] = ("new price", "new prices")
    new: dict[Any, Any] = field(default_factory=dict)
    corrected: dict[Any, tuple[Any, Any]] = field(default_factory=dict)
    unchanged: int = 0
    to_come: list[date] = field(default_factory=list)  # left out: a day has no settle until it is traded
    struck_out: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        new, corrected = words.count(len(self.new), *self.noun), words.count(len(self.corrected), "correction")
        text = f"{new}, {corrected}, {self.unchanged:,} unchanged"
        if self.to_come:
            left_out, first = words.count(len(self.to_come), "price"), words.day(self.to_come[0])
            text += f". Left out: {left_out} for days still to come, from {first}"
        if self.struck_out:
            text += f". Still struck out: {words.listed(self.struck_out, 5)}"
        return text

    def note(self, key: object, stored: object, value: object, *, same: bool) -> None:
        if stored is None:
            self.new[key] = value
        elif same:
            self.unchanged += 1
        else:
            self.corrected[key] = (stored, value)

    def versions(self) -> list[tuple[Any, int, Any]]:
        """What to write: each key, its next version number and its value."""
        first = [(key, 1, value) for key, value in self.new.items()]
        return first + [(key, old.version + 1, value) for key, (old, value) in self.corrected.items()]

    def effect(self, series: Series) -> str:
        """Names the corrections that a preview showed, so that an import makes no others."""
        return digest([series.pk, [[old.pk, str(new)] for old, new in self.corrected.values()]])


def to_settles(series: Series | None, prices: Mapping[date, Decimal], today: date) -> Changes:
    stored = {price.trade_date: price for price in series.prices.latest_versions()} if series else {}
    result = Changes()
    for day, price in sorted(prices.items()):
        old, value = stored.get(day), price.quantize(PLACES)
        if day > today:
            result.to_come.append(day)
        else:
            result.note(day, old, value, same=old is not None and old.value == value)
    return result


def to_quotes(series: Series, rows: Sequence[QuoteRow], evidence_sha256: str = "") -> Changes:
    """With a checksum, other evidence is a correction too. A growing file imported again should make none."""
    stored = {price.trade_date: price for price in series.prices.latest_versions().select_related("evidence")}
    result = Changes(("new quote", "new quotes"))
    for row in sorted(row.as_stored() for row in rows):
        old = stored.get(row.day)
        same = old is not None and as_row(old) == row
        if old and old.evidence and evidence_sha256:
            same = same and old.evidence.sha256 == evidence_sha256
        result.note(row.day, old, row, same=same)
    return result


def to_deliveries(series: Series, rows: Sequence[DeliveryRow], *, restore: bool = False) -> Changes:
    """A file that still lists a struck-out delivery, unchanged, does not bring it back. Typing it again does."""
    stored = {delivery.reference.casefold(): delivery for delivery in series.deliveries.latest_versions()}
    result = Changes(("new delivery", "new deliveries"))
    for given in rows:
        row = given.as_stored()
        if old := stored.get(row.reference.casefold()):
            row = row._replace(reference=old.reference)
        same = old is not None and as_row(old) == row
        if old and old.struck_out and same and not restore:
            result.struck_out.append(old.reference)
        else:
            result.note(row.reference, old, row, same=old is not None and same and not old.struck_out)
    return result


def as_row(stored: Any) -> QuoteRow | DeliveryRow:
    if hasattr(stored, "supplier"):
        return QuoteRow(stored.trade_date, stored.value, stored.supplier)
    return DeliveryRow(stored.reference, stored.day, stored.quantity, stored.price, stored.on_hand)


def _day_faults(day: date) -> Faults:
    return {"day": f"is before {FIRST_DAY.year}."} if day < FIRST_DAY else {}


def _size_faults(**amounts: Decimal | None) -> Faults:
    too_large = (name for name, amount in amounts.items() if amount and not abs(amount) <= LARGEST - PLACES)
    return dict.fromkeys(too_large, "is a billion or more.")


def _text_faults(longest: int, **texts: str) -> Faults:
    lengths = {name: len(words.one_line(text)) for name, text in texts.items()}
    too_long = f"is longer than {longest} characters."
    return {name: too_long if size else "is needed." for name, size in lengths.items() if not 0 < size <= longest}
