"""CSV and XLSX exports, in which text stays text and numbers stay numbers."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import xlsxwriter

CHUNK_CHARACTERS = 64_000
XLSX_ROWS = 1_048_576
XLSX_CELL_CHARACTERS = 32_767
# Spreadsheets skip leading spaces before a formula. Text already led by apostrophes gains one more,
# so that the reader can always take exactly one off.
FORMULA = re.compile(r"'*(?:[\t\r]|\s*[-=+@－＝＋＠])")


def csv_chunks(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    """UTF-8 with a byte order mark, which Excel needs. Rows are drawn only as chunks are asked for."""
    buffer = io.StringIO()
    buffer.write("\ufeff")
    writer = csv.writer(buffer)
    writer.writerow(map(_csv_field, header))
    for row in rows:
        if buffer.tell() >= CHUNK_CHARACTERS:
            yield buffer.getvalue().encode(errors="replace")
            buffer.seek(0)
            buffer.truncate()
        writer.writerow(map(_csv_field, row))
    yield buffer.getvalue().encode(errors="replace")


def xlsx_bytes(header: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> bytes:
    """A workbook of one sheet, named after `title`, with the header on row 1. Times keep their wall clock."""
    return workbook_bytes([(title, header, rows)])


def workbook_bytes(sheets: Iterable[tuple[str, Sequence[str], Iterable[Sequence[object]]]]) -> bytes:
    """Each sheet as its title, its header and its rows."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "remove_timezone": True}) as book:
        styles = {
            "header": book.add_format({"bold": True, "num_format": "@"}),
            "text": book.add_format({"num_format": "@"}),
            "date": book.add_format({"num_format": "yyyy-mm-dd"}),
            "time": book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }
        for n, (title, header, rows) in enumerate(sheets, 1):
            name = _sheet_name(title)
            taken = any(name.lower() == sheet.name.lower() for sheet in book.worksheets())
            _write_sheet(book.add_worksheet(f"{name[:27]} {n}" if taken else name), header, rows, styles)
    return output.getvalue()


def _write_sheet(sheet: Any, header: Sequence[str], rows: Iterable[Sequence[object]], styles: dict[str, Any]) -> None:
    for column, name in enumerate(header):
        _write_text(sheet, 0, column, name, styles["header"])
    for number, row in enumerate(rows, 1):
        if number >= XLSX_ROWS:
            raise ValueError(f"A workbook holds {XLSX_ROWS:,} rows at most. Export this list as CSV.")
        for column, value in enumerate(row):
            _write_cell(sheet, number, column, value, styles)
    sheet.freeze_panes(1, 0)
    sheet.autofit(400)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool) and Decimal(value).is_finite()


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, date):
        return value.isoformat()
    return "" if value is None else str(value)


def _csv_field(value: object) -> str:
    if _is_number(value):
        number = Decimal(str(value))
        return format(number or number.copy_abs(), "f")
    text = _text(value)
    return f"'{text}" if FORMULA.match(text) else text


def _write_cell(sheet: Any, row: int, column: int, value: object, styles: dict[str, Any]) -> None:
    if _is_number(value):
        sheet.write_number(row, column, value)
    elif isinstance(value, date) and value.year > 1900:  # Excel has no earlier dates
        sheet.write_datetime(row, column, value, styles["time" if isinstance(value, datetime) else "date"])
    elif text := _text(value):
        _write_text(sheet, row, column, text, styles["text"])


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    text = text.encode(errors="replace").decode()
    if len(text) > XLSX_CELL_CHARACTERS:
        text = text[: XLSX_CELL_CHARACTERS - 1] + "…"
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and write it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _sheet_name(title: str) -> str:
    return " ".join(re.sub(r"[][:*?/\\\x00-\x1f]", " ", title).split())[:31].strip("' ") or "Sheet1"
