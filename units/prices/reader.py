"""Finds the daily price series in a file, as its publisher or a person saved it."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice

from fcp.tabular.cells import plain, quoted, text
from fcp.tabular.errors import TableError
from fcp.tabular.reading import read_sheets
from fcp.tabular.sheets import Sheet
from units.prices import frequency
from units.prices.headings import Unit
from units.prices.layouts import Layout, find_layouts, find_tables
from units.prices.quotes import Quote, QuoteReader

MOST_PROBLEMS = 200
MOST_SERIES = 1_000
MOST_TABLES = 1_000
MOST_PRICES = 1_000_000
NO_TABLE = 'It needs a column of dates headed "Date" or "Trade date", and a column of prices beside it.'

SeriesKey = tuple[str, str | None]


@dataclass(frozen=True)
class FoundSeries:
    label: str
    unit: str | None
    prices: dict[date, Decimal]  # by trade date, ascending


@dataclass(frozen=True)
class PriceFile:
    series: list[FoundSeries]  # by label, and no two share one
    problems: list[str]


def read_prices(
    data: bytes, filename: str, *, date_order: str | None = None, decimal_mark: str | None = None
) -> PriceFile:
    """Raises `TableError` if the file has no daily price, and its subclass `AmbiguityError` if an option would help."""
    notes: list[str] = []  # about whole series, and so listed before the faults in cells
    faults: list[str] = []
    layouts = _layouts(read_sheets(data), notes)
    _check_size(layouts)
    found: dict[SeriesKey, list[Quote]] = defaultdict(list)
    for layout, title in zip(layouts, _titles(layouts), strict=True):
        if period := frequency.written_as_periods(layout.day):
            notes += [_not_settles(column.name or f"Column {column.letter}", period) for column in layout.prices]
            continue
        if frequency.is_hourly(layout.day):
            complaint = "has many times in each day, and a settle is one price a day."
            notes.append(layout.day.fault(layout.table.header, complaint))
            continue
        reader = QuoteReader(layout, title, date_order, decimal_mark)
        for key, quotes in _daily_series(layout, list(reader.quotes()), notes).items():
            found[key] += quotes
        faults += reader.problems
        _check_series(len(found))
    names = Counter(name for name, _ in found)
    series = [_series(quotes, names[name] > 1, notes, faults) for (name, _), quotes in found.items()]
    series = sorted((one for one in series if one.prices), key=lambda one: one.label.casefold())
    problems = list(dict.fromkeys(notes + faults))
    if not series:
        cause = " ".join(_shortened(problems, 3)) or ("Its table has no prices in it." if layouts else NO_TABLE)
        raise TableError(f"No daily prices were found in {text(filename)[:200] or 'the file'}. {cause}")
    return PriceFile(series, _shortened(problems, MOST_PROBLEMS))


def _check_size(layouts: list[Layout]) -> None:
    _check_tables(len(layouts))
    filled = (row.at(column.index) != "" for one in layouts for column in one.prices for row in one.table.rows)
    if sum(filled) > MOST_PRICES:
        raise TableError(f"The file has more than {MOST_PRICES:,} prices. Split it.")


def _check_tables(count: int) -> None:
    if count > MOST_TABLES:
        raise TableError(f"The file has more than {MOST_TABLES:,} tables. Split it.")


def _check_series(count: int) -> None:
    if count > MOST_SERIES:
        raise TableError(f"The file has more than {MOST_SERIES:,} series. Split it.")


def _layouts(sheets: list[Sheet], notes: list[str]) -> list[Layout]:
    layouts: list[Layout] = []
    refusal = None
    for sheet in sheets:
        try:
            tables = find_tables(sheet)
            if tables and sheet.hidden:
                notes.append(f"Sheet {quoted(sheet.name)} is hidden, so it is left out.")
            else:
                _check_tables(len(layouts) + len(tables))
                found = (layout for table in tables for layout in find_layouts(table, notes))
                layouts += list(islice(found, MOST_TABLES + 1))
        except TableError as error:  # one odd sheet does not keep the others from being read
            refusal = refusal or error
            notes.append(str(error))
    if refusal and not layouts:
        raise refusal
    return layouts


def _titles(layouts: list[Layout]) -> list[str]:
    """What tells apart tables that only say "Price": the lines above them, or else their sheets' names."""
    titles: list[str] = []
    for layout in layouts:
        above = layout.table.above
        if above:
            titles.append(text(above[-1].filled()[0]))
        else:  # a header repeated on each page continues the table before it
            continues = titles and layouts[len(titles) - 1].table.sheet is layout.table.sheet
            titles.append(titles[-1] if continues else "")
    sheets = [layout.table.sheet.name for layout in layouts]
    if len(set(sheets)) > 1 and len(set(zip(sheets, titles, strict=True))) == len(set(sheets)):
        return sheets
    if len(set(titles)) > 1:
        return [
            f"{sheet}, {title}" if len(set(sheets)) > 1 else title for sheet, title in zip(sheets, titles, strict=True)
        ]
    return [""] * len(layouts)


def _daily_series(layout: Layout, quotes: list[Quote], notes: list[str]) -> dict[SeriesKey, list[Quote]]:
    # A hub's name may be spelled with other capitals, spaces or hyphens from row to row.
    names = {label: re.sub(r"[-–_.\s]+", " ", plain(label)).strip() for label in {quote.label for quote in quotes}}
    series: dict[SeriesKey, list[Quote]] = defaultdict(list)
    for quote in quotes:
        series[names[quote.label], _unit_name(quote.unit)].append(quote)
    _check_series(len(series))
    table_is_daily = frequency.is_daily(quote.day for quote in quotes)
    for key, own in list(series.items()):
        if period := frequency.averaged({quote.day for quote in own}, own[0].label, layout, table_is_daily):
            notes.append(_not_settles(own[0].label, period))
            del series[key]
    return series


def _series(quotes: list[Quote], name_is_shared: bool, notes: list[str], faults: list[str]) -> FoundSeries:
    label = Counter(quote.label for quote in quotes).most_common(1)[0][0]
    unit = quotes[0].unit
    if name_is_shared:
        label = f"{label} ({_unit_name(unit) or 'no unit stated'})"
    if any(quote.unit and quote.unit.in_cents for quote in quotes):
        notes.append(f"{quoted(label)} is in cents in the file, and is given here in dollars.")
    elif unit and not unit.name:
        notes.append(f"{quoted(label)} is stated in {quoted(unit.stated)}, which offers cannot be priced from.")
    first: dict[date, Quote] = {}
    disputed = set()
    for quote in quotes:
        other = first.setdefault(quote.day, quote)
        if other.price != quote.price:
            disputed.add(quote.day)
            faults.append(
                f"{quoted(label)} has two prices for {quote.day}, so that day is left out. "
                f"{other.column.where(other.row)}: {_canonical(other.price)}. "
                f"{quote.column.where(quote.row)}: {_canonical(quote.price)}."
            )
    prices = {day: _canonical(first[day].price) for day in sorted(first.keys() - disputed)}
    return FoundSeries(label, unit.name if unit else None, prices)


def _unit_name(unit: Unit | None) -> str | None:
    return (unit.name or unit.stated) if unit else None


def _canonical(price: Decimal) -> Decimal:
    """At least cents, and no zeros after them, however the file spelled it."""
    price = price.normalize()
    return price if int(price.as_tuple().exponent) < -2 else price.quantize(Decimal("0.01"))


def _not_settles(label: str, period: str) -> str:
    return f"{quoted(label)} is left out: its prices are {period}, and {period} averages are not daily settles."


def _shortened(problems: list[str], most: int) -> list[str]:
    if len(problems) <= most + 1:
        return problems
    return [*problems[:most], f"There are {len(problems) - most:,} more problems."]
