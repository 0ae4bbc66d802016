"""What a report is. Pages, downloads and the API all run the same function, so they cannot disagree."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from fcp import words
from fcp.accounts.models import Organisation, User
from units.registry.models import Unit, fuel_name


@dataclass(frozen=True)
class Filters:
    first_day: date
    last_day: date
    seller: Organisation | None = None
    unit: Unit | None = None
    fuel: str = ""

    def __str__(self) -> str:
        parts = [f"{words.day(self.first_day)} to {words.day(self.last_day)}", self.seller, self.unit]
        return "; ".join(map(str, filter(None, [*parts, self.fuel and fuel_name(self.fuel)])))


@dataclass(frozen=True)
class Linked:
    """A cell or figure, and the page of the records behind it."""

    value: object
    url: str


def plain(cell: object) -> object:
    return cell.value if isinstance(cell, Linked) else cell


@dataclass
class Sheet:
    """Cells are text (IDs too), whole numbers, Decimals, dates, times, booleans or None, each maybe `Linked`."""

    title: str
    header: Sequence[str]
    rows: list[Sequence[object]]

    @property
    def anchor(self) -> str:
        return "#" + "-".join(self.title.lower().split())


@dataclass
class Result:
    sheets: list[Sheet]
    figures: list[tuple[str, Linked]] = field(default_factory=list)  # a link may be a sheet's anchor
    bars: Sheet | None = None  # drawn as a bar chart: each row a label and a number
    chart: dict[str, Any] | None = None  # from fcp.pages.charts


Run = Callable[[User, Filters, date], Result]  # the last argument is today


@dataclass(frozen=True)
class Report:
    name: str
    title: str
    question: str
    run: Run
    days_back: int
    days_ahead: int
    one_day: bool  # it takes a single day, which is both ends of the period


REPORTS: dict[str, Report] = {}


def report(
    name: str, title: str, question: str, *, days_back: int = 365, days_ahead: int = 0, one_day: bool = False
) -> Callable[[Run], Run]:
    """Register a report. Every module in this package is imported, and the days give the usual period."""

    def register(run: Run) -> Run:
        REPORTS[name] = Report(name, title, question, run, days_back, days_ahead, one_day)
        return run

    return register
