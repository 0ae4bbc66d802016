import csv
import io
from datetime import date, datetime
from decimal import Decimal
from itertools import count
from zoneinfo import ZoneInfo

import openpyxl
import pytest

from fcp.tabular.writing import csv_chunks, xlsx_bytes

FORMULAS = ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", "\r=1", " =1+1"]


def csv_rows(header, rows):
    return list(csv.reader(io.StringIO(b"".join(csv_chunks(header, rows)).decode("utf-8-sig"), newline="")))


def sheet(header, rows, title=""):
    return openpyxl.load_workbook(io.BytesIO(xlsx_bytes(header, rows, title))).active


@pytest.mark.parametrize("text", FORMULAS)
def test_formulas_are_inert_in_csv(text):
    assert csv_rows([text], [[text]]) == [[f"'{text}"]] * 2


@pytest.mark.parametrize("text", [*FORMULAS, "{=1+1}", "00123", "https://example.com", "<r><t>a</t> & b</r>"])
def test_text_is_text_in_xlsx(text):
    for (cell,) in sheet([text], [[text]]).rows:
        assert (cell.data_type, cell.value.replace("_x000D_", "\r"), cell.hyperlink) == ("s", text, None)


def test_csv_values():
    row = [Decimal("-1.25"), Decimal("1E+3"), Decimal("1E-7"), Decimal("-0.00"), -3, date(2026, 1, 2), None, 'é,"\n']
    assert csv_rows(["a"], [row])[1] == ["-1.25", "1000", "0.0000001", "0.00", "-3", "2026-01-02", "", 'é,"\n']


def test_csv_streams_with_one_byte_order_mark():
    chunks = csv_chunks(["n"], ([n] for n in count()))
    first, second = next(chunks), next(chunks)
    assert first.startswith(b"\xef\xbb\xbfn\r\n0\r\n")
    assert int(second.split()[0]) == int(first.split()[-1]) + 1


def test_xlsx_values():
    moment = datetime(2026, 1, 2, 17, 30, tzinfo=ZoneInfo("America/New_York"))
    page = sheet(["a"], [[Decimal("-1.25"), None, date(2026, 1, 2), moment, True]], "Units: [all]/" + "x" * 40)
    amount, empty, day, time, flag = (cell.value for cell in page[2])
    assert (amount, empty, day.date(), time, flag) == (-1.25, None, moment.date(), moment.replace(tzinfo=None), "yes")
    assert page.title.startswith("Units all x")
