"""Calamine reads #DIV/0! and its like as empty cells. These rewrite a workbook so that they show."""

import re

XLSX_ERROR = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*?\bt=["'])e(["'])""")
XLSX_UNCALCULATED = re.compile(
    rb"""<c (r="\w+")(?![^<>]*\bt="str")[^<>]*><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"""
)
ODS_ERROR = re.compile(rb'office:string-value=""\s+calcext:value-type="error"')
# The BOOLERR and FORMULA records of [MS-XLS] that hold an error other than #N/A, which does mean "no value".
XLS_CONSTANT = re.compile(rb"(\x05\x02\x08\x00...\x00..[\x00\x07\x0f\x17\x1d\x24])\x01", re.DOTALL)
XLS_FORMULA = re.compile(rb"(\x06\x00.....\x00..)\x02(\x00[\x00\x07\x0f\x17\x1d\x24]\x00\x00\x00\xff\xff)", re.DOTALL)


def expose_in_xml(name: str, part: bytes) -> bytes:
    """One part of an xlsx or ods archive, with errors, and formulas saved with no result, as text."""
    if name == "content.xml":
        return ODS_ERROR.sub(b"", part)
    if not name.lower().startswith("xl/worksheets/") or not name.endswith(".xml"):
        return part
    if b't="e"' in part or b"t='e'" in part:
        part = XLSX_ERROR.sub(rb"\1str\2", part)
    if b"<f" in part:
        part = XLSX_UNCALCULATED.sub(rb'<c \1 t="str"><v>#FORMULA WITH NO RESULT</v></c>', part)
    return part


def expose_in_xls(data: bytes) -> tuple[bytes, bool]:
    """The workbook with its errors as booleans, the one type of the same size, and whether it had any."""
    data, constants = XLS_CONSTANT.subn(lambda record: record[1] + b"\x00", data)
    data, formulas = XLS_FORMULA.subn(lambda record: record[1] + b"\x01" + record[2], data)
    return data, bool(constants or formulas)
