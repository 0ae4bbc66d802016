"""What a worksheet shows. A filing freezes it, and the page, the workbook and the PDF are all drawn from it."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BaseModel, PlainSerializer, PlainValidator

from units.costs.working import Step


def _load(value: Any) -> str | int | Decimal | None:
    if isinstance(value, dict):
        return Decimal(value["number"])
    return value if value is None or isinstance(value, Decimal) or type(value) is int else str(value)


def _dump(value: str | int | Decimal | None) -> Any:
    return {"number": f"{value:f}"} if isinstance(value, Decimal) else value


# A number stays a number when stored, with its places. Give a year as text, or it gains a thousands separator.
Cell = Annotated[str | int | Decimal | None, PlainValidator(_load), PlainSerializer(_dump)]


def spell(cell: str | int | Decimal | None) -> str:
    if isinstance(cell, Decimal):
        return f"{cell:,f}"
    return f"{cell:,}" if isinstance(cell, int) else cell or ""


class Figure(BaseModel):
    """A headline result."""

    label: str
    value: Decimal
    unit: str = "$"  # "$", "$/MMBtu", "MW" and so on
    note: str = ""
    proposal: bool = False  # it comes from a stakeholder proposal, not from today's rules

    def __str__(self) -> str:
        if self.unit.startswith("$"):
            return f"{'-' if self.value < 0 else ''}${abs(self.value):,f}{self.unit[1:]}"
        return f"{self.value:,f} {self.unit}".strip()

    @property
    def caption(self) -> str:
        return f"{self.label} (proposal)" if self.proposal and "proposal" not in self.label.lower() else self.label


class Table(BaseModel):
    title: str
    header: list[str]
    rows: list[list[Cell]]
    note: str = ""

    @property
    def numeric(self) -> list[bool]:
        return [any(isinstance(row[n], int | Decimal) for row in self.rows) for n in range(len(self.header))]

    def spelt(self) -> list[list[tuple[str, bool]]]:
        numeric = self.numeric
        return [list(zip(map(spell, row), numeric, strict=True)) for row in self.rows]

    def headings(self) -> list[tuple[str, bool]]:
        return list(zip(self.header, self.numeric, strict=True))


class Sheet(BaseModel):
    figures: list[Figure] = []
    warnings: list[str] = []  # what a reader must not miss, such as a file that does not cover the year
    notes: list[str] = []
    tables: list[Table] = []
    charts: list[dict[str, Any]] = []  # see fcp/pages/charts.py; only the page draws them, so give a table too
    working: list[Step] = []
    terms: dict[str, str] = {}  # what an approval would put in force, for the filing to read
    # These two are filled in from the form.
    given: list[tuple[str, Cell]] = []
    given_tables: list[Table] = []

    def given_spelt(self) -> list[tuple[str, str]]:
        return [(label, spell(value)) for label, value in self.given]

    def lines(self) -> Iterator[tuple[str, str, str]]:
        """All of it as text, for comparing and searching: each line's heading, label and words."""
        yield from (("Result", figure.caption, str(figure)) for figure in self.figures)
        yield "Result", "Notes", "\n".join([*self.warnings, *self.notes])
        yield from (("Inputs", label, text) for label, text in self.given_spelt())
        for heading, tables in (("Inputs", self.given_tables), ("Tables", self.tables)):
            for table in tables:
                rows = [" | ".join(table.header), *(" | ".join(map(spell, row)) for row in table.rows)]
                yield heading, table.title, "\n".join(rows)
