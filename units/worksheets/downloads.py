"""A sheet as a workbook or a PDF."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation

from django.http import Http404, HttpResponse
from django.utils.text import slugify

from fcp.pages.downloads import attachment
from fcp.pdf import rendering as pdf
from fcp.tabular.writing import workbook_bytes
from units.worksheets.sheet import Sheet, Table, spell

WORKING = ("Step", "Formula", "Value", "Source")


def download(sheet: Sheet, suffix: str, title: str, subtitle: str) -> HttpResponse:
    if suffix not in ("xlsx", "pdf"):
        raise Http404
    content = _workbook(sheet, title, subtitle) if suffix == "xlsx" else _pdf(sheet, title, subtitle)
    return attachment(f"{slugify(title)[:100] or 'worksheet'}.{suffix}", content)


def _workbook(sheet: Sheet, title: str, subtitle: str) -> bytes:
    results = [(figure.caption, figure.value, figure.unit, figure.note) for figure in sheet.figures]
    tables = [*sheet.tables, *sheet.given_tables]
    remarks = [title, subtitle, *sheet.warnings, *sheet.notes, *(f"{t.title}: {t.note}" for t in tables if t.note)]
    pages: list[tuple[str, Sequence[str], Sequence[Sequence[object]]]] = [
        ("Results", ("Result", "Value", "Unit", "Note"), results),
        ("Notes", ("Note",), [(remark,) for remark in remarks]),
        ("Inputs", ("Input", "Value"), sheet.given),
        *((table.title, table.header, table.rows) for table in tables),
        ("Working", WORKING, [(s.label, s.formula, _as_number(s.value), s.source) for s in sheet.working]),
    ]
    return workbook_bytes(page for page in pages if page[2])


def _as_number(text: str) -> Decimal | str:
    with suppress(InvalidOperation):
        return Decimal(text)
    return text


def _pdf(sheet: Sheet, title: str, subtitle: str) -> bytes:
    wide = any(len(table.header) > 7 for table in [*sheet.tables, *sheet.given_tables])
    return pdf.render(title, subtitle, "Sections (§) are those of PJM Manual 15.", _blocks(sheet), wide=wide)


def _blocks(sheet: Sheet) -> Iterator[pdf.Block]:
    if sheet.figures:
        yield pdf.pairs((figure.caption, f"{figure}   {figure.note}".strip()) for figure in sheet.figures)
    yield from map(pdf.paragraph, [*sheet.warnings, *sheet.notes])
    for table in sheet.tables:
        yield from _table(table)
    if sheet.given:
        yield pdf.heading("Inputs")
        yield pdf.pairs(sheet.given_spelt())
    for table in sheet.given_tables:
        yield from _table(table)
    if sheet.working:
        yield pdf.heading("Working")
        yield pdf.table(WORKING, [(step.label, step.formula, step.value, step.source) for step in sheet.working])


def _table(table: Table) -> Iterator[pdf.Block]:
    yield pdf.heading(table.title)
    if table.note:
        yield pdf.paragraph(table.note)
    yield pdf.table(table.header, [list(map(spell, row)) for row in table.rows]) | {"numeric": table.numeric}
