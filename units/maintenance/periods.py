"""The year, quarter or month that a cell names."""

import re

from fcp.tabular.cells import Cell, plain
from fcp.tabular.dates import FIRST_YEAR, LAST_YEAR, MONTHS

LONGEST = 40
YEAR = re.compile(r"(?:[cf]y ?)?(\d)[,.' ]?(\d{3})(?:[.,]0+)?", re.ASCII)
PART = r"(?P<part>[a-z]+|[mq]?\d\d?|\dq)"
YEAR_AND_PART = (
    re.compile(rf"(?P<year>\d{{4}})(?:[-/: ]+|(?=[a-z])|(?=\d\d$)){PART}", re.ASCII),
    re.compile(rf"{PART}[-/., ]+(?P<year>\d{{4}})", re.ASCII),
)


def year_in(cell: Cell) -> int | None:
    """A spreadsheet may have given the year a thousands separator or decimals."""
    parts = YEAR.fullmatch(plain(cell))
    year = int(parts[1] + parts[2]) if parts else 0
    return year if FIRST_YEAR <= year <= LAST_YEAR else None


def month_in(cell: Cell) -> int | None:
    """The month, or the first month of a quarter: 3, M03, March, Q1."""
    spelled = plain(cell).removesuffix(".")
    if quarter := re.fullmatch(r"(?:q|qtr|quarter) ?0?([1-4])|([1-4])q", spelled):
        return 3 * int(quarter[1] or quarter[2]) - 2
    if number := re.fullmatch(r"m?(0?[1-9]|1[0-2])", spelled):
        return int(number[1])
    return MONTHS.get(spelled)


def year_and_month_in(cell: Cell) -> tuple[int, int] | None:
    """2024-03, 2024M03, Mar 2024, 2024 Q1."""
    for pattern in YEAR_AND_PART:
        parts = pattern.fullmatch(plain(cell)[:LONGEST])
        if parts and (year := year_in(parts["year"])) and (month := month_in(parts["part"])):
            return year, month
    return None
