"""Workbooks: xls, xlsx and ods.

Calamine lays each sheet out as a full grid, and aborts the process if that cannot be allocated: one far-away
cell can ask for gigabytes. So it runs in a child process, with limits on memory and time.
"""

import io
import pickle
import re
import resource
import subprocess
import sys
import zipfile
from contextlib import suppress
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from fcp.tabular import limits
from fcp.tabular.cells import Cell
from fcp.tabular.error_cells import expose_in_xls, expose_in_xml
from fcp.tabular.errors import TableError
from fcp.tabular.sheets import Row, Sheet, numbered

ZIP = b"PK\x03\x04"
COMPOUND = b"\xd0\xcf\x11\xe0"  # old Excel, and any Office file with a password
DAMAGED = "The file is damaged, or is not a workbook. Download it again, or save it from a spreadsheet program."
LOCKED = "The workbook is protected by a password. Save a copy without one."
CHILD = "import sys; sys.path.append(sys.argv[1]); from fcp.tabular.workbooks import serve; serve()"
LONGEST_NAME = 100  # of a sheet, which every message about a row repeats; Excel allows 31

Values = list[list[Any]]


def read_workbook(data: bytes) -> list[Sheet]:
    command = [sys.executable, "-P", "-c", CHILD, str(Path(__file__).parents[2])]
    try:
        child = subprocess.run(command, input=data, capture_output=True, timeout=limits.WORKBOOK_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise TableError(f"The workbook takes over {limits.WORKBOOK_SECONDS} seconds to open. Split it.") from None
    if child.returncode:
        if b"Cell limit" in child.stderr:
            raise TableError(limits.TOO_MANY_CELLS)
        too_large = re.search(b"memory allocation|MemoryError|capacity overflow", child.stderr)
        raise TableError(limits.OUT_OF_MEMORY if too_large else DAMAGED)
    answer: list[Sheet] | str = pickle.loads(child.stdout)  # written by serve(), never taken from the file
    if isinstance(answer, str):
        raise TableError(answer)
    return answer


def serve() -> None:
    """The child's side: a workbook on standard input, and its sheets or a refusal on standard output."""
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (limits.WORKBOOK_MEMORY, limits.WORKBOOK_MEMORY))
    with suppress(ValueError):  # a lower limit is inherited
        # The parent's timeout comes first, unless the parent has been killed.
        resource.setrlimit(resource.RLIMIT_CPU, (2 * limits.WORKBOOK_SECONDS, 2 * limits.WORKBOOK_SECONDS))
    answer: list[Sheet] | str
    try:
        answer = _sheets(sys.stdin.buffer.read())
    except TableError as error:
        answer = str(error)
    except PasswordError:
        answer = LOCKED
    pickle.dump(answer, sys.stdout.buffer)


def _sheets(data: bytes) -> list[Sheet]:
    day_zero, errors_are_booleans = None, False
    if data.startswith(ZIP):
        data, day_zero = _unpack(data)
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise TableError(LOCKED)
    else:
        data, errors_are_booleans = expose_in_xls(data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets: list[Sheet] = []
    rows = cells = characters = 0
    if len(book.sheets_metadata) > limits.SHEETS:
        raise TableError(f"The workbook has more than {limits.SHEETS:,} sheets. Split it.")
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        grid = book.get_sheet_by_name(about.name)
        last_row, last_column = grid.end or (0, 0)
        cells += (last_row + 1) * (last_column + 1)
        limits.check_size(rows, last_column + 1, cells)
        hidden = about.visible != SheetVisibleEnum.Visible
        values = _values(grid)
        characters += _characters(values)
        if characters > limits.CHARACTERS:
            raise TableError(limits.TOO_MUCH_TEXT)
        sheets.append(Sheet(about.name[:LONGEST_NAME], _rows(values, errors_are_booleans), hidden, day_zero))
        rows += len(sheets[-1].rows)
        limits.check_size(rows, 0, cells)
    return sheets


def _unpack(data: bytes) -> tuple[bytes, date | None]:
    """The workbook with its error cells exposed, and the day that its date system counts from."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
        raise TableError(f"The workbook unpacks to more than {limits.UNPACKED_BYTES // 2**20} MB. Split it.")
    names = {name.lower(): name for name in archive.namelist()}
    if "xl/workbook.bin" in names:  # its error cells would pass for blanks
        raise TableError("The file is a binary workbook (xlsb). Save it as xlsx or CSV.")
    if not names.keys() & {"xl/workbook.xml", "content.xml"}:
        raise TableError(
            "The file is a ZIP archive or a document, not a workbook. If it holds a table, take that out and use it."
        )
    day_zero = None
    if "xl/workbook.xml" in names:
        from_1904 = re.search(rb"""date1904=["'](1|true)""", archive.read(names["xl/workbook.xml"]))
        day_zero = date(1904, 1, 1) if from_1904 else date(1899, 12, 30)
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as copy:
        for name in names.values():
            copy.writestr(name, expose_in_xml(name, archive.read(name)))
    return output.getvalue(), day_zero


def _values(grid: CalamineSheet) -> Values:
    values, merged = grid.to_python(skip_empty_area=False), 0
    # A name merged down a column belongs to each of its rows.
    for (top, left), (bottom, right) in grid.merged_cell_ranges or []:
        if left == right and top < len(values) and left < len(values[top]) and isinstance(values[top][left], str):
            under = values[top + 1 : bottom + 1]
            if (merged := merged + len(under)) > limits.CELLS:  # only ranges that overlap come to so many
                raise TableError(DAMAGED)
            for below in under:
                below[left] = values[top][left]
    return values


def _characters(values: Values) -> int:
    total = 0
    for number, row in enumerate(values, 1):
        lengths = [len(value) for value in row if isinstance(value, str)]
        limits.check_cell(number, max(lengths, default=0))
        total += sum(lengths)
    return total


def _rows(values: Values, errors_are_booleans: bool) -> list[Row]:
    rows = (
        numbered(number, [_cell(value, errors_are_booleans) for value in row]) for number, row in enumerate(values, 1)
    )
    return [row for row in rows if row]


def _cell(value: Cell | time | timedelta, errors_are_booleans: bool) -> Cell:
    if isinstance(value, bool):
        return "#ERROR" if errors_are_booleans else str(value).upper()
    return str(value) if isinstance(value, time | timedelta) else value
