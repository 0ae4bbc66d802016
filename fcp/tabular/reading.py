"""One reader for any table that a person saved. The content decides the format, never the file's name."""

import re

from fcp.tabular import limits
from fcp.tabular.decoding import decode
from fcp.tabular.delimited import read_delimited
from fcp.tabular.errors import TableError
from fcp.tabular.sheets import Sheet
from fcp.tabular.workbooks import COMPOUND, ZIP, read_workbook

OTHER_FILES = {b"%PDF": "a PDF", b"\x1f\x8b": "a gzip archive", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture"}
OTHER_TEXT = {r"\s*<(\?xml|!doctype|html|table|head|meta)": "a web page or XML", r'\s*(\[\s*)?\{\s*"': "JSON"}
ADVICE = "Save the table as CSV or as an Excel workbook."


def read_sheets(data: bytes) -> list[Sheet]:
    """The file's sheets that have something in them. A text file is one sheet, with no name."""
    if len(data) > limits.FILE_BYTES:
        raise TableError(f"The file is larger than {limits.FILE_BYTES // 2**20} MB. Split it.")
    sheets = read_workbook(data) if data.startswith((ZIP, COMPOUND)) else [_read_text(data)]
    if not any(sheet.rows for sheet in sheets):
        raise TableError("The file is empty.")
    return [sheet for sheet in sheets if sheet.rows]


def _read_text(data: bytes) -> Sheet:
    for mark, kind in OTHER_FILES.items():
        if data.startswith(mark):
            raise TableError(f"The file is {kind}, not a table. {ADVICE}")
    content = decode(data)
    for pattern, kind in OTHER_TEXT.items():
        if re.match(pattern, content[:1000], re.IGNORECASE):
            raise TableError(f"The file is {kind}, not a table. {ADVICE}")
    return read_delimited(content)
