"""A report as a file. Each states its filters, its time and who made it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any, cast

from fcp import clock, words
from fcp.accounts.models import User
from fcp.pdf import rendering as pdf
from fcp.tabular.writing import csv_chunks, workbook_bytes
from reviews.reports.base import Filters, Report, Result, Sheet, plain

PDF_ROWS = 2000  # of each table


def bar_rows(sheet: Sheet | None) -> list[tuple[object, Decimal | int, float]]:
    """Each bar's label, value, and length as a fraction of the longest."""
    rows = [(plain(row[0]), cast(Decimal | int, plain(row[1]) or 0)) for row in sheet.rows] if sheet else []
    longest = max((value for _, value in rows), default=0)
    return [(label, value, max(float(value / longest), 0)) for label, value in rows] if longest > 0 else []


@dataclass(frozen=True)
class Made:
    report: Report
    filters: Filters
    result: Result
    by: User
    at: datetime

    def about(self) -> list[tuple[str, object]]:
        made = [("Filters", str(self.filters)), ("Made", words.cell(self.at))]
        return [*made, ("By", f"{self.by} <{self.by.email}>, {self.by.organisation}"), *self.figures()]

    def figures(self) -> list[tuple[str, object]]:
        return [(label, figure.value) for label, figure in self.result.figures]

    def csv(self) -> bytes:
        def rows() -> Iterator[Sequence[object]]:
            yield from self.about()
            for sheet in self.result.sheets:
                yield from ([], [sheet.title], sheet.header)
                yield from _values(sheet)

        return b"".join(csv_chunks([self.report.title], rows()))

    def xlsx(self) -> bytes:
        sheets: list[Any] = [(sheet.title, sheet.header, _values(sheet)) for sheet in self.result.sheets]
        return workbook_bytes([("About", [self.report.title], self.about()), *sheets])

    def pdf(self) -> bytes:
        blocks = [pdf.pairs(self.about())]
        if self.result.bars and (bars := bar_rows(self.result.bars)):
            blocks += [pdf.heading(self.result.bars.title), pdf.bars(bars)]
        for sheet in self.result.sheets:
            rows = [[plain(cell) for cell in row] for row in sheet.rows[:PDF_ROWS]]
            blocks += [pdf.heading(sheet.title), pdf.table(sheet.header, rows) if rows else pdf.paragraph("None.")]
            if len(sheet.rows) > PDF_ROWS:
                blocks.append(
                    pdf.paragraph(f"The first {PDF_ROWS:,} of {len(sheet.rows):,} rows. CSV and XLSX have all.")
                )
        footer = f"{self.report.title}. {self.filters}. Made by {self.by}, {words.cell(self.at)}."
        return pdf.render(self.report.title, self.report.question, footer, blocks, wide=True)


def _values(sheet: Sheet) -> Iterator[list[object]]:
    for row in sheet.rows:
        yield [_eastern(plain(cell)) for cell in row]


def _eastern(value: object) -> object:
    return value.astimezone(clock.EASTERN).replace(microsecond=0) if isinstance(value, datetime) else value
