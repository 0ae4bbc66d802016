"""What a heading in a price file says: the column's role, and the unit of its prices."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from fcp.tabular.cells import Cell, is_missing, plain, text, words


def _names(listed: str) -> list[str]:
    return [name.replace(" ", "") for name in listed.split(",")]


TRADE_DATES = _names("trade date, trading date, trade day, trading day, traded, transaction date, deal date")
DATES = _names(
    "date, day, dates, observation date, price date, settle date, settlement date, as of, as of date, report date,"
    "business date, effective date, period, time period, date time, timestamp, time"
)
AVERAGED_DATES = {
    **dict.fromkeys(_names("week, week of, week ending, week ended"), "weekly"),
    "month": "monthly",
    "quarter": "quarterly",
    "year": "annual",
}
DELIVERY_DATES = _names(
    "delivery date, delivery start date, delivery start, delivery end date, delivery end, delivery day,"
    "flow date, flow day, flow start date, flow end date, gas day"
)
DATE_HEADINGS = [*TRADE_DATES, *DATES, *AVERAGED_DATES, *DELIVERY_DATES]  # the best first
HUB_HEADINGS = _names(
    "price hub, hub, hub name, trading hub, pricing point, price point, series description, series name, location,"
    "location name, point, index, index name, market, name, series, series id, symbol, ticker, region, area, zone,"
    "product, commodity, fuel, contract"
)
CODED_HUB_HEADINGS = _names("price hub, hub, pricing point, location, point, series id, zone")  # may hold numbers
UNIT_HEADINGS = _names(
    "unit, units, uom, unit of measure, unit of measurement, price unit, price units, value units, currency unit,"
    "currency, currency code, price currency, ccy, curr, cur"
)


class Measure(IntEnum):
    """Headings that name a kind of price but no market. Of several in one table, the first kind is taken."""

    WEIGHTED_AVERAGE = 0
    SETTLE = 1
    INDEX = 2
    PRICE = 3
    CLOSE = 4
    AVERAGE = 5


MEASURES = {
    Measure.WEIGHTED_AVERAGE: r"(volume)?(wtd|wt|wgt|wghtd|weighted)(avg|ave|average)(index)?|vwap|wap",
    Measure.SETTLE: r"(index|closing|final)?(settles?|settlement|settled)",
    Measure.INDEX: r"index|midpoint|mid",
    Measure.PRICE: r"|values?|obsvalue|cost|amount",
    Measure.CLOSE: r"close|closing|last|closelast|pxlast",
    Measure.AVERAGE: r"avg|average|mean",
}
FILLER = frozenset(["price", "prices", "daily", "spot", "in", "usd", "us", "dollars", "the"])
NOT_A_PRICE = re.compile(
    r"\b(volume|vol|change|chg|pch|pc1|pca|percent|pct|count|quantity|qty|open interest|number of|trades|deals"
    r"|counterparties|companies|notes?|remarks?|comments?|footnotes?|unnamed)\b"
    r"|\b(high|low|open|bid|ask|offer|min|max|minimum|maximum|id|no|nbr|number|code|date)$"
    r"|^(no|row|line|year|month|week|day|weekday|hour|status|source|flag|currency|adj close|(prior|previous) \w+)$"
)

QUANTITIES = {
    "MMBtu": r"mm ?btus?|mil(?:lion|\.)? (?:btus?|british thermal units)|dth|de[ck]atherms?",
    "gallon": r"gal(?:lon)?s?",
    "barrel": r"barrels?|bbls?",
    "ton": r"(?:short )?tons?",
    "Mcf": r"mcf|thousand cubic (?:feet|foot)",
    "therm": r"therms?",
    "": r"[mkg]wh|mw|(?:mega|kilo)watt ?hours?|gj|gigajoules?|(?:metric|long) tons?|tonnes?|mt"
    r"|lit(?:er|re)s?|ccf|mmcf",
}
FOREIGN = (
    r"[€£¥₹]|\b(?:ca?|au?|nz|mx)\$|\bp(?= ?/)|\b(?:eur|euros?|gbp|gbx|pence|cad|aud|nzd|chf|jpy|yen|cny|inr|mxn|pesos)"
    r"(?: ?cents?)?\b|\b(?:canadian|australian) (?:dollars|cents)\b"
)
US_DOLLARS = r"(nominal)?(us|usd)?(\$|usd|dollars?)(us|usd)?"
US_CENTS = r"(us|usd)?(cents?|cts?|c|¢)|usx"
QUANTITY = re.compile(rf"\b(?:{'|'.join(QUANTITIES.values())})\b")
MONEY = (
    r"(?:(?P<cents>\bcents?|¢|\bc(?= ?/))"
    rf"|(?P<foreign>{FOREIGN})"
    r"|us\$|\$|\busd|\bdollars?)"
)
UNIT = re.compile(
    rf"(?:{MONEY} ?(?:/|per\b)? ?|(?:/|\bper\b) ?|[(\[](?=[a-z ]+[)\]]))(?P<quantity>{'|'.join(QUANTITIES.values())})\b"
)


@dataclass(frozen=True)
class Unit:
    name: str | None  # None for a unit that offers cannot be priced from
    stated: str
    in_cents: bool = False


@lru_cache(maxsize=1024)
def stated_unit(cell: Cell) -> Unit | None:
    spelled = plain(cell)[:500].replace("_", " ")
    found = UNIT.search(spelled)
    if not found:
        money = re.search(MONEY, spelled)
        if money and money["foreign"]:
            return Unit(None, money[0])
        return Unit(None, "cents", in_cents=True) if re.search(r"\bcents\b|¢", spelled) else None
    quantity = next(name for name, pattern in QUANTITIES.items() if re.fullmatch(pattern, found["quantity"]))
    name = f"$/{quantity}" if quantity and not found["foreign"] else None
    return Unit(name, name or found[0].lstrip("(["), in_cents=bool(found["cents"]))


@lru_cache(maxsize=1024)
def restated(unit: Unit | None, cell: Cell) -> Unit | None:
    """The unit once a row's Unit or Currency cell is heard. Money not known to be US money is never taken for it."""
    if is_missing(cell):
        return unit
    spelled = plain(cell)[:500].replace("_", " ")
    quantity = QUANTITY.search(spelled)
    before, after = (spelled[: quantity.start()], spelled[quantity.end() :]) if quantity else (spelled, "")
    money = re.sub(r"\bper\b|[][ /().,-]", "", before) or re.sub(r"\bin\b|[][ /().,-]", "", after)
    in_cents = bool(re.fullmatch(US_CENTS, money))
    if re.search(FOREIGN, spelled) or (money and not in_cents and not re.fullmatch(US_DOLLARS, money)):
        return Unit(None, text(cell))
    if unit and not unit.name and not unit.in_cents:  # the heading's euros or MWh still stand
        return unit
    if unit and unit.in_cents and not (money and quantity):  # "USD" or "gallon" does not contradict cents
        in_cents = True
    own = stated_unit(f"per {quantity[0]}") if quantity else unit
    if own is None:
        return Unit(None, "cents", in_cents=True) if in_cents else None
    return Unit(own.name, own.stated if own.name or not quantity else text(cell), in_cents)


def squeezed(heading: Cell) -> str:
    """The heading as the lists above hold it: no case, spaces, punctuation or remark in brackets."""
    return "".join(words(re.sub(r"[(\[][^()\[\]]*[)\]]", "", plain(heading))))


def measure(heading: str) -> Measure | None:
    if not words(heading) and "$" not in heading:
        return None
    name = re.sub("price|mmbtu$", "", "".join(_without_unit(heading)))  # some years run the words together
    return next((kind for kind, pattern in MEASURES.items() if re.fullmatch(pattern, name)), None)


def says_price(heading: str) -> bool:
    """Whether the heading is of prices, as "North price" and "North ($/Dth)" are and "Price type" is not."""
    named = re.search(r"(prices?|settles?|settlement|cost)$|^prices?(at|of|for)", squeezed(heading))
    return bool(named or stated_unit(heading) or re.search(r"\$|\busd\b", plain(heading)))


def is_named(heading: str, name: str) -> bool:
    return _without_unit(heading) == [name]


def cannot_be_a_price(heading: str) -> bool:
    """Whether the heading is of a volume, a high or low, a note or the like."""
    if measure(heading) is not None:
        return False
    if "%" in heading or heading.startswith("#") or squeezed(heading) in (*DATE_HEADINGS, *UNIT_HEADINGS):
        return True
    return bool(NOT_A_PRICE.search(" ".join(_without_unit(heading))))


def _without_unit(heading: str) -> list[str]:
    return [word for word in words(UNIT.sub(" ", plain(heading).replace("_", " "))) if word not in FILLER]
