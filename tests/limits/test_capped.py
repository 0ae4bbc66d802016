"""Input past a limit is refused, and awkward input within them is read, all under caps on memory and CPU time."""

import io
import multiprocessing
import resource
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import NamedTemporaryFile
from unittest import mock

import psutil
from django.core.handlers.exception import convert_exception_to_response
from django.http import HttpResponse
from django.test import RequestFactory
from django.urls import get_resolver

from fcp.api.bodies import read_json
from fcp.api.errors import explain
from fcp.pages.middleware import RequestLimits
from fcp.tabular import limits
from fcp.tabular.cells import plain
from fcp.tabular.reading import read_sheets
from reviews.proof.checking import MOST_JSON, check_pack
from reviews.proof.layout import MANIFEST
from tests.fuzz.mutating import as_workbook, unzipped, zipped
from tests.fuzz.seeds import ODS, ods
from tests.pages import text
from units.costs import command
from units.prices.reader import read_prices
from units.registry.unit_reader import units_in
from units.registry.unit_tables import match_units

SPARE_MEMORY, CPU_SECONDS = 2**29, 30
FORM = "application/x-www-form-urlencoded"


def workbook(rows="", shared="a", after=""):
    sheet = f"<worksheet><sheetData>{rows}</sheetData>{after}</worksheet>"
    parts = {"xl/worksheets/sheet1.xml": sheet, "xl/sharedStrings.xml": f"<sst><si><t>{shared}</t></si></sst>"}
    return zipped(unzipped(as_workbook([["a"]])) | parts)


def cell_at(place):
    return f'<row r="{place.lstrip("ABCDEFGHX")}"><c r="{place}" t="s"><v>0</v></c></row>'


def column_of(rows):
    return "".join(cell_at(f"A{n + 1}") for n in range(rows))


def many_sheets():
    sheets = "".join(f'<table:table table:name="S{n}"></table:table>' for n in range(limits.SHEETS))
    return ods(ODS.replace("</office:spreadsheet>", f"{sheets}</office:spreadsheet>"))


def prices(*lines):
    found = read_prices("\n".join(lines).encode(), "made-up")
    return f"{len(found.series)} series {found.problems}"


def headings(pattern, count):
    return ",".join(pattern.format(n) for n in range(count))


def fuel_faults(fuels):
    records = match_units(read_sheets(f"Unit ID,Fuels\nU1,{fuels}".encode())).read()
    return units_in(records) or records.problems


def calc(name, given):
    with (
        redirect_stdout(io.StringIO()) as output,
        mock.patch("sys.stdin", io.TextIOWrapper(io.BytesIO(given.encode()))),
    ):
        command.run(name)
    return output.getvalue()


def pack(manifest):
    with NamedTemporaryFile() as file:
        Path(file.name).write_bytes(zipped({MANIFEST: manifest}))
        return check_pack(file.name)


def post(body="", kind=FORM, path="/", **meta):
    def read(request):
        try:
            return HttpResponse(f"{len(request.GET) + len(request.POST)} fields")
        except Exception as problem:
            if path.startswith("/api/"):
                return explain(request, problem)
            raise

    request = RequestFactory().generic("POST", path, body, kind, **meta)
    response = RequestLimits(convert_exception_to_response(read))(request)
    return f"{response.status_code} {text(response)}".replace("Fuel Cost Policy That request was refused ", "")


def files(count):
    part = '--b\r\nContent-Disposition: form-data; name="f"; filename="f.pdf"\r\n\r\nx\r\n'
    return part * count + "--b--\r\n", "multipart/form-data; boundary=b"


def unmeasured(body):
    return post(CONTENT_LENGTH="", **{"wsgi.input": io.BytesIO(body), "wsgi.input_terminated": True})


MERGED = "<mergeCells>" + '<mergeCell ref="A1:A100000"/>' * 100_000 + "</mergeCells>"
# What the outcome must say, and how to get it.
CASES = {
    "larger than 25 MB": lambda: read_sheets(b"1" * (limits.FILE_BYTES + 1)),
    "5,000,000 cells": lambda: read_sheets(b"," * (limits.CELLS + 1)),
    "500,000 rows": lambda: read_sheets(b"1\n" * (limits.ROWS + 1)),
    "2,000 columns": lambda: read_sheets(b"1," * (limits.COLUMNS + 1)),
    "Row 2 has a cell of over 32,767": lambda: read_sheets(b"a\n" + b"a" * (limits.CELL_CHARACTERS + 1)),
    "Row 3 has a cell of over 32,767": lambda: read_sheets(workbook(cell_at("A3"), "a" * 40_000)),
    "unpacks to more than 200 MB": lambda: read_sheets(zipped({"a": bytes(limits.UNPACKED_BYTES + 1)})),
    "stray cell": lambda: read_sheets(workbook(cell_at("A1") + cell_at("XFD1048576"))),
    "50,000,000 characters": lambda: read_sheets(workbook(column_of(1600), "a" * 32_000)),
    "1,000 sheets": lambda: read_sheets(many_sheets()),
    "damaged": lambda: read_sheets(workbook(cell_at("A1") + cell_at("A100000"), after=MERGED)),
    "1,000,000 prices": lambda: prices(f"Date,{headings('H{}', 100)}", *["2024-01-02" + ",3" * 100] * 10_001),
    "1,000 series": lambda: prices("Date,Hub,Price", *(f"2024-01-02,H{n},3" for n in range(1001))),
    "over 500 characters": lambda: prices("Date,Hub,Price", f"2024-01-02,{'H' * 501},3"),
    "over 20 columns": lambda: prices("Date,Price" + ",Unit" * 21, "2024-01-02,3" + ",USD" * 21),
    "900 series []": lambda: prices(headings("Date,H{}", 900), *[",".join(["2024-01-02,3.1"] * 900)] * 3),
    "800 series []": lambda: prices(*["A,title"] * 500, f"Date,{headings('H{}', 800)}", "2024-01-02" + ",3.1" * 800),
    "same length": lambda: {len(plain("\u0301\u0316" * 16_000)) for _ in range(10)} == {32_000} and "same length",
    "fuel that is not known": lambda: fuel_faults("x/" * 16_000),
    "nested more than 20": lambda: read_json(b"[" * 100_000),
    "JSON holds more than 200,000": lambda: read_json(b"[" + b'"",' * 200_000 + b"0]"),
    "1e99999 is out of range": lambda: read_json(b"1e99999"),
    "99 is out of range": lambda: read_json(b"9" * 10**6),
    "larger than 10 MB": lambda: calc("offer", " " * (command.MOST_BYTES + 1)),
    "input is nested more than 20": lambda: calc("offer", "[" * 21 + "]" * 21),
    "input holds more than 200,000": lambda: calc("offer", '{"mw": [' + '"",' * 200_000 + "0]}"),
    "at most 15 digits": lambda: calc("heat-curve", '{"points": [[1e999999999, ' + "9" * 10**6 + "]]}"),
    "takes 10000 entries": lambda: calc("deadline", '{"extra_holidays": [' + '"2026-01-02",' * 10_000 + "0]}"),
    "not laid out as in an evidence pack": lambda: pack("[" * 100_000),
    f"{MANIFEST} is over the limit of 32 MB": lambda: pack(bytes(MOST_JSON + 1)),
    "413 A request can hold up to 260 MB": lambda: post(CONTENT_LENGTH="0" * 20 + "9" * 5000),
    "413 Apart from its files, a request can hold up to 2.5 MB": lambda: post("a=" + "x" * 3 * 2**20),
    "413 A request can hold up to 20,000 fields": lambda: post("a=1&" * 20_001),
    "413 A request can hold up to 100 files": lambda: post(*files(101)),
    '"too_large", "message": "A request can hold up to 100 files': lambda: post(*files(101), path="/api/v1/units"),
    "400 Its form is damaged": lambda: post("x", "multipart/form-data"),
    "charset is not one that is read": lambda: post("x", "multipart/form-data; boundary=b; charset=utf-7"),
    "411 The request does not give its size": lambda: unmeasured(b"a=1"),
    '411 {"errors": [{"code": "length_required"': lambda: post(path="/api/", HTTP_TRANSFER_ENCODING="chunked"),
    "200 0 fields": lambda: unmeasured(b""),
}


def run_capped(pipe):
    memory = psutil.Process().memory_info().vms + SPARE_MEMORY
    resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    for case in CASES.values():
        try:
            pipe.send(str(case())[:1000])
        except Exception as error:
            pipe.send(f"{type(error).__name__}: {error}"[:1000])


def test_each_outcome_comes_within_the_caps():
    assert get_resolver().url_patterns  # imported once, here
    processes = multiprocessing.get_context("fork")
    ours, theirs = processes.Pipe()
    child = processes.Process(target=run_capped, args=[theirs])
    child.start()
    theirs.close()
    outcomes = {}
    try:
        for expected in CASES:
            outcomes[expected] = "The process was killed."
            outcomes[expected] = ours.recv()
    except EOFError:
        pass
    child.join()
    assert not {expected: outcome for expected, outcome in outcomes.items() if expected not in outcome}
