import io
import zipfile
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
import xlsxwriter

from fcp.tabular.cells import text
from fcp.tabular.dates import Dates
from fcp.tabular.errors import TableError
from fcp.tabular.numbers import Numbers
from fcp.tabular.reading import read_sheets
from fcp.tabular.sheets import find_table
from fcp.tabular.writing import csv_chunks, xlsx_bytes

ROWS = [["Unit ID", "Name", "MW"], ["00123", "Café Point", "12.5"], ["7", "Run", "-3"]]
ODS = """<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"><office:body><office:spreadsheet>
<table:table table:name="One"><table:table-row><table:table-cell office:value-type="date"
 office:date-value="2026-01-13"/><table:table-cell office:value-type="float" office:value="1.4"/><table:table-cell
 office:value-type="string" office:string-value="" calcext:value-type="error"><text:p>#DIV/0!</text:p>\
</table:table-cell></table:table-row></table:table></office:spreadsheet></office:body></office:document-content>"""


def cells(data):
    return [[text(cell) for cell in row.cells] for row in read_sheets(data)[0].rows]


def workbook(fill, **options):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "default_date_format": "m/d/yy", **options}) as book:
        fill(book.add_worksheet("Data"))
    return output.getvalue()


def archive(parts):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for name, part in parts.items():
            packed.writestr(name, part)
    return output.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize(("separator", "end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r"), (" | ", "\n")])
def test_encodings_and_separators(encoding, separator, end):
    assert cells(end.join(map(separator.join, ROWS)).encode(encoding)) == ROWS


def test_decimal_commas_are_not_separators():
    assert cells(b"Prices, daily\nMade up, too\nDate;Price\n2026-01-13;3,25\n")[-1] == ["2026-01-13", "3,25"]


def test_headers_are_found_by_alias_and_rows_keep_their_numbers():
    (sheet,) = read_sheets(b'Fleet list\n\n"UNIT\n-id ",Capacity (MW)\n,\n00123,x\n')
    table = find_table(sheet, {"id": ["generator id", "unit id"]})
    (row,) = table.rows
    assert table.column(["unit id"]).text(row) == "00123"
    assert table.column(["capacity"]).where(row) == "Row 5, column B"
    assert table.column(["owner"]) is None
    assert find_table(sheet, {"owner": ["owner"]}) is None


def test_a_repeated_heading_is_refused():
    table = find_table(read_sheets(b"ID,MW,mw\n1,2,3")[0], {"id": ["id"]})
    with pytest.raises(TableError, match="B and C"):
        table.column(["mw"])


@pytest.mark.parametrize("export", [lambda *table: b"".join(csv_chunks(*table)), xlsx_bytes])
def test_exports_read_back_unchanged(export):
    row = ["00123", Decimal("-1.25"), date(2026, 1, 2), "=1+1", "'=1", "'tis"]
    (sheet,) = read_sheets(export(["ID", "Price", "Day", "a", "b", "c"], [row]))
    table = find_table(sheet, {"id": ["id"]})
    identifier, price, day, *notes = table.columns
    (read,) = table.rows
    found = [identifier.text(read), Numbers(price).read(read), Dates(day).read(read)]
    assert found + [note.text(read) for note in notes] == row


@pytest.mark.parametrize("from_1904", [False, True])
def test_date_cells_and_day_numbers_in_both_systems(from_1904):
    days = ["Date", date(2024, 1, 12), "2024-01-12", 45303 - 1462 * from_1904]
    (sheet,) = read_sheets(workbook(lambda sheet: sheet.write_column(2, 1, days), date_1904=from_1904))
    table = find_table(sheet, {"date": ["date"]})
    column = table.column(["date"])
    assert [Dates(column).read(row) for row in table.rows] == [date(2024, 1, 12)] * 3
    assert column.where(table.rows[0]) == 'Sheet "Data", row 4, column B'


def test_floats_gain_no_digits():
    data = workbook(lambda sheet: sheet.write_row(0, 0, [1.4, 0.1 + 0.2, 123.0]))
    assert cells(data) == [["1.4", "0.3", "123"]]


def test_error_cells_are_not_blank():
    assert cells(workbook(lambda sheet: sheet.write_formula(0, 0, "=1/0", None, "#DIV/0!"))) == [["#DIV/0!"]]
    assert "NO RESULT" in cells(workbook(lambda sheet: sheet.write_formula(0, 0, "=1+1", None, "")))[0][0]
    old = cells((Path(__file__).parent / "files" / "made-up-prices.xls").read_bytes())
    assert old[1:] == [["2026-01-13", "1.4"], ["2026-01-14", "#ERROR"], ["2026-01-15"], ["2026-01-16", "-1.25"]]


def test_ods():
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    data = archive({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": ODS})
    assert cells(data) == [["2026-01-13", "1.4", "#DIV/0!"]]


def test_a_name_merged_down_a_column_fills_it():
    def fill(sheet):
        sheet.merge_range("A1:A2", "Hub")
        sheet.write_column("B1", [1, 2])

    assert cells(workbook(fill)) == [["Hub", "1"], ["Hub", "2"]]


@pytest.mark.parametrize("far", ["XFD1048576", "H1048576"])
def test_a_far_away_cell_is_refused(far):
    with pytest.raises(TableError, match="stray cell"):
        read_sheets(workbook(lambda sheet: (sheet.write("A1", 1), sheet.write(far, 2))))


REFUSALS = {
    "empty": lambda: b" \n,,\n",
    "characters": lambda: b"a" * 200_000,
    "ZIP": lambda: archive({"daily.csv": "1,2"}),
    "xlsb": lambda: archive({"xl/workbook.bin": ""}),
    "damaged": lambda: xlsx_bytes(["a"], [])[:2000],
    "not a workbook": lambda: b"\xd0\xcf\x11\xe0" + bytes(600),
    "PDF": lambda: b"%PDF-1.7",
    "web page": lambda: b"<!DOCTYPE html><p>Not found",
    "not a table": lambda: bytes(range(256)),
    "Line 2 is in an encoding": lambda: "a,b\nцена,1".encode("cp1251"),
    "Row 2 opens a quotation": lambda: b'a,b\n1,"x\n2,y\n',
    "Row 1 opens a quotation": lambda: b'2026-01-13,1,"x\n2026-01-14,2,y"\n',
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals_name_their_cause(cause):
    with pytest.raises(TableError, match=cause):
        read_sheets(REFUSALS[cause]())
