"""Text tables: commas, semicolons, tabs, bars, or columns lined up with spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

from fcp.tabular import limits
from fcp.tabular.errors import TableError
from fcp.tabular.sheets import Row, Sheet, numbered
from fcp.tabular.writing import FORMULA

SEPARATORS = "\t;|,"  # in a tie the earlier wins, since commas also turn up inside numbers
SAMPLE_CHARACTERS = 32_000
HINT = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*[\r\n]', re.IGNORECASE)
FIGURE = re.compile(r"[-$(]?\d+([-/.,]\d+){0,2}\)?")
DATED = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}")
SPACED = re.compile(rf" *{DATED.pattern} +[-$.\d][\d.,$ -]*")
END = "\0"  # a last line, which only an unclosed quote can swallow


def read_delimited(content: str) -> Sheet:
    content = content.replace("\0", "").rstrip("\x1a")
    hint = HINT.match(content)
    separator = hint[1] if hint else _separator(content[:SAMPLE_CHARACTERS])
    if separator != " ":  # a count is far quicker than a parse
        limits.check_size(0, 0, content.count(separator))
    if '"' not in content:  # so no cell holds a line break
        limits.check_size(content.count("\n"), 0, 0)
    rows: list[Row] = []
    width = 1
    for number, fields in _spaced(content) if separator == " " else _records(content, separator):
        if any(map(str.strip, fields[limits.COLUMNS :])):  # before any work is done on each
            limits.check_size(number, len(fields), 0)
        limits.check_cell(number, max(map(len, fields), default=0))
        row = None if hint and number == 1 else numbered(number, map(_unescape, fields))
        if row:
            rows.append(row)
            width = max(width, len(row.cells))
        limits.check_size(number, width, number * width)
    return Sheet("", rows, separator=separator)


def _separator(sample: str) -> str:
    lines = [line for line in sample.splitlines() if line.strip()]
    if sum(bool(SPACED.fullmatch(line)) for line in lines) > sum(bool(DATED.search(line)) for line in lines) / 2:
        return " "
    scores = {separator: _score(lines, separator) for separator in SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    return best if any(scores[best]) else ","


def _score(lines: list[str], separator: str) -> tuple[int, int]:
    """The right separator frees the most whole numbers and dates, and then gives the most rows of one width."""
    rows = [row for row in csv.reader(lines, delimiter=separator, skipinitialspace=True) if len(row) > 1]
    figures = sum(bool(FIGURE.fullmatch(field.strip())) for row in rows for field in row)
    even = max(Counter(map(len, rows)).values(), default=0)
    return figures, even


def _records(content: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(chain(io.StringIO(content, newline=""), [END]), delimiter=separator, skipinitialspace=True)
    number = lines = 0
    try:
        for number, fields in enumerate(reader, 1):
            if fields == [END]:
                return
            if reader.line_num > lines + 1 and _swallows_rows(fields, separator):
                raise TableError(f'Row {number} opens a quotation mark (") that it does not close.')
            lines = reader.line_num
            yield number, fields
    except csv.Error:
        raise TableError(
            f"Row {number + 1} has a cell of over {limits.CELL_CHARACTERS:,} characters, "
            'or a quotation mark (") that is never closed.'
        ) from None


def _swallows_rows(fields: list[str], separator: str) -> bool:
    """Whether a cell with line breaks holds what are plainly further rows of the table."""
    later_lines = [line for field in fields for line in field.splitlines()[1:]]
    return fields[-1].endswith(END) or any(
        separator in line and any(DATED.fullmatch(part.strip(' "')) for part in line.split(separator))
        for line in later_lines
    )


def _spaced(content: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(io.StringIO(content, newline=None), 1):
        line = line.strip()
        gap = r"\s{2,}" if "  " in line and not DATED.match(line) else r"\s+"
        yield number, re.split(gap, line, maxsplit=limits.COLUMNS)


def _unescape(field: str) -> str:
    """Take off the apostrophe that keeps exported text from running as a formula."""
    return field[1:] if field.startswith("'") and FORMULA.match(field) else field
