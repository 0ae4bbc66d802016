"""Finding a day's price: the first of a method's sources that can give one."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from fcp import words
from fcp.clock import DAY
from reviews.methods.method import Emission, Source, SourceKind
from units.costs.working import shown
from units.prices.books import Books, Stock


class Unpriced(Exception):
    """A source cannot price the day. The text says why."""


@dataclass(frozen=True)
class Quoted:
    price: Fraction
    note: str
    corrections: list[datetime] = field(default_factory=list)  # when any figure behind it was last corrected
    stock: Stock | None = None
    parts: list[tuple[Decimal, "Quoted"]] = field(default_factory=list)  # of a blend, with their shares


@dataclass(frozen=True)
class Tried:
    source: str
    used: bool
    note: str


def first_price(sources: list[Source], day: date, books: Books) -> tuple[Quoted | None, list[Tried]]:
    tried = []
    for n, source in enumerate(sources, 1):
        name = f"Source {n}, {source.kind.label.lower()}"
        try:
            quoted = price_from(source, day, books)
        except Unpriced as why:
            tried.append(Tried(name, False, str(why)))
        else:
            return quoted, [*tried, Tried(name, True, quoted.note)]
    return None, tried


def price_from(source: Source, day: date, books: Books) -> Quoted:
    if source.kind == SourceKind.INDEX:
        return settle_for(source, day, books)
    return {
        SourceKind.CONTRACT: _contract,
        SourceKind.INVENTORY: _inventory,
        SourceKind.QUOTE: _quote,
        SourceKind.BLEND: _blend,
    }[source.kind](source, day, books)


def settle_for(row: Source | Emission, day: date, books: Books) -> Quoted:
    assert row.series and row.lag_days is not None and row.max_age_days is not None
    last_usable = day - row.lag_days * DAY
    settle = books.settle(row.series.id, last_usable)
    if settle is None:
        earliest = words.day(day - row.max_age_days * DAY)
        raise Unpriced(f"{row.series.name} has no settle traded from {earliest} to {words.day(last_usable)}.")
    if (age := (day - settle.day).days) > row.max_age_days:
        raise Unpriced(
            f"{row.series.name} last settled on {words.day(settle.day)}: {words.count(age, 'day')} old, "
            f"and the method allows {row.max_age_days}."
        )
    note = f"{row.series.name} settled at {_priced(settle.value, row)} on {words.day(settle.day)}."
    return Quoted(Fraction(settle.value), note, [settle.corrected_at] if settle.corrected_at else [])


def _contract(source: Source, day: date, books: Books) -> Quoted:
    assert source.price is not None and source.first_day and source.last_day
    dates = f"from {words.day(source.first_day)} to {words.day(source.last_day)}"
    if not source.first_day <= day <= source.last_day:
        raise Unpriced(f"The contract runs only {dates}.")
    return Quoted(Fraction(source.price), f"The contract price is {words.dollars(source.price)} {dates}.")


def _inventory(source: Source, day: date, books: Books) -> Quoted:
    assert source.series
    first_day = day - source.max_age_days * DAY if source.max_age_days else date.min
    stock = books.stock(source.series.id, first_day, day - DAY)
    if stock is None:
        recent = f" in the {words.count(source.max_age_days, 'day')}" if source.max_age_days else ""
        raise Unpriced(f"{source.series.name} had no delivery{recent} before that day.")
    lots = words.count(len(stock.lots), "delivery", "deliveries") + (" and the stock carried" if stock.carried else "")
    note = (
        f"{source.series.name} averages {shown(stock.average)} {source.series.unit} over {lots}, "
        f"the latest on {words.day(stock.lots[-1].day)}."
    )
    corrected = [
        d.recorded_at for d in books.deliveries(source.series.id) if d.version > 1 and first_day <= d.day < day
    ]
    return Quoted(stock.average, note, corrected, stock)


def _quote(source: Source, day: date, books: Books) -> Quoted:
    assert source.series
    quote = books.settle(source.series.id, day)
    if quote is None or quote.day != day:
        raise Unpriced(f"{source.series.name} has no quote for that day.")
    note = f"{source.series.name} has a documented quote of {_priced(quote.value, source)} for that day."
    return Quoted(Fraction(quote.value), note, [quote.corrected_at] if quote.corrected_at else [])


def _blend(source: Source, day: date, books: Books) -> Quoted:
    try:
        parts = [(part.share or Decimal(0), price_from(part, day, books)) for part in source.parts]
    except Unpriced as why:
        raise Unpriced(f"A blend needs every part. {why}") from None
    price = sum((Fraction(share) * quoted.price for share, quoted in parts), Fraction(0)) / 100
    note = " ".join(f"{words.number(share)}%: {quoted.note}" for share, quoted in parts)
    return Quoted(price, note, [at for _, quoted in parts for at in quoted.corrections], parts=parts)


def _priced(value: Decimal, row: Source | Emission) -> str:
    return words.dollars(value) + (row.series.unit.removeprefix("$") if row.series else "")
