"""Small random changes to files and values."""

import copy
import csv
import io
import re
import zipfile
from datetime import date, datetime, time
from decimal import Decimal

import xlsxwriter

NUMBERS = ["0", "-0", "1", "-1", "0.5", "100", "1,234", "3,25", "1.234,5", "(3)", "$", "1e", "1_0", "9999", "2024"]
NUMBERS += ["1e-29", "9e14", "1e999", "1e-999", "0e999999999", "1e" + "9" * 30, "NaN", "sNaN", "inf", "²", "٣", "１２"]
NUMBERS += ["999999999.9999999999", "0.0000000001", "9" * 15, "9" * 20, "9" * 5000, "0." + "0" * 99 + "1", "45000"]
EDGES = [0, 0, 1, 2, 20, 1900, 2099, "0.0000000001", "0.9999999999", "999999999.9999999999", "1e-100", "9" * 15]
DAYS = ["0000-00-00", "0001-01-01", "9999-12-31", "1900-02-29", "1896-02-29", "2024-02-29", "2100-12-31", "1/2/03"]
DAYS += ["13/1/2024", "1/13/2024", "29 Feb 00", "2024-03", "2024 Q1", "02-29", "2024-06-01T00:00+23:59", "2089-12-31"]
DAYS += ["3/10/2024 2:00:00 AM", "9999-12-31 23:00-05:00", "2024-06-01 ٠٤:٠٠", "1980-01-01", "24:00"]
WORDS = [
    "",
    " ",
    "\0",
    "\n",
    '"',
    "'",
    "=1+1",
    "#N/A",
    "#REF!",
    "n/a",
    "Total",
    "Note:",
    "<r>&</r>",
    "\ufeff",
    "\u200b",
]
WORDS += [
    "ß",
    "İ",
    "中",
    "😀",
    "\x1f",
    "{0}%s",
    "Date",
    "Price",
    "Unit",
    "Hub",
    "High",
    "Low",
    "¢/gal",
    "True",
    "sep=;",
]
TEXTS = NUMBERS + DAYS + WORDS
RUNS = ["1", "1,", "1 to ", " ", "(", "a ", "x;", "'", "\u0301\u0316", "start ", "1-1-1 ", "$", "."]
TYPED = [0, 1, -1.5, 45000.5, 1e308, 1e-308, 2**63, True, time(4), date(1901, 1, 1), date(9999, 12, 31)]
TYPED += [date(2024, 1, 2), datetime.fromisoformat("9999-12-31 23:59:59"), datetime.fromisoformat("2024-06-01 04:00")]
VALUES = [None, True, False, 0, 1, -1, 9999, 10**14, 10**99, Decimal("1e999"), Decimal("0.5"), [], {}, [{}], "\ud800"]


def text(chance):
    if chance.random() < 0.04:
        run = chance.choice(RUNS)
        return run * (chance.choice([100, 19_000, 32_000]) // len(run)) + chance.choice(["", "x"])
    return chance.choice(TEXTS)


def spliced(chance, data):
    """Bytes with a stretch cut, repeated or overwritten."""
    at = chance.randrange(len(data) + 1)
    end = at + chance.choice([0, 1, 1, 2, 4, 30])
    middle = chance.choice(
        [b"", data[at:end] * 3, chance.randbytes(end - at), b"\xff" * (end - at), text(chance).encode()]
    )
    return data[:at] if chance.random() < 0.05 else data[:at] + middle + data[end:]


def grid(chance, seed, cell):
    rows = [list(row) for row in seed]
    for _ in range(chance.randint(1, 4)):
        row, other = chance.choice(rows), chance.choice(rows)
        at = chance.randrange(len(row) + 1)
        match chance.randrange(10):
            case 0:
                rows.insert(chance.randrange(len(rows) + 1), list(chance.choice([row, [cell(chance)]])))
            case 1:
                rows = [kept for kept in rows if kept is not row] or rows
            case 2:
                del row[at : chance.choice([at + 1, None])]
            case 3:
                row.insert(at, chance.choice([cell(chance), *other]))
            case 4:
                times = chance.choice([0, 2])
                rows = [line[:at] + line[at : at + 1] * times + line[at + 1 :] for line in rows]
            case 5:
                same = cell(chance)
                rows[1:] = [[*line[:at], same, *line[at + 1 :]] for line in rows[1:]]
            case 6:
                row[at : at + 1] = [f"{old}{chance.choice(['', ' '])}{text(chance)}" for old in row[at : at + 1]]
            case _:
                row[at : at + 1] = [cell(chance)]
    return rows


def table_file(chance, seeds):
    """A seed's rows, changed, and saved as text or as a well-formed workbook."""
    if chance.random() < 0.12:
        return as_workbook(grid(chance, chance.choice(seeds), lambda c: c.choice([text(c), c.choice(TYPED)])))
    output = io.StringIO()
    csv.writer(output, delimiter=chance.choice(",,,\t\t;| ")).writerows(grid(chance, chance.choice(seeds), text))
    data = output.getvalue().encode(chance.choice(["utf-8"] * 6 + ["utf-16", "cp1252"]), "replace")
    return spliced(chance, data) if chance.random() < 0.2 else data


def as_workbook(rows):
    output = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm", "strings_to_urls": False}
    with xlsxwriter.Workbook(output, options) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return output.getvalue()


def zipped(parts):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return output.getvalue()


def unzipped(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


def damaged_workbook(chance, seeds):
    """Mostly changed inside the archive, since a wrong checksum would stop it before the parser."""
    data = chance.choice(seeds)
    if not data.startswith(b"PK") or chance.random() < 0.1:
        for _ in range(chance.randint(1, 6)):
            at = chance.randrange(len(data))
            data = data[:at] + chance.choice([b"\xff\xff", b"\xff\x7f", b"\0\0", chance.randbytes(2)]) + data[at + 2 :]
        return data
    parts = unzipped(data)
    name = chance.choice([name for name in parts if re.search(r"sheet\d|shared|workbook|styles|content", name)])
    start, end = chance.choice([found.span() for found in re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+', parts[name])])
    value = chance.choice([text(chance), "XFD1048576", "A4294967295", "B9:A1", "A1:A1048576", "4294967295", "e", "d"])
    changed = parts[name][:start] + value.encode() + parts[name][end:]
    return zipped(parts | {name: changed if chance.random() < 0.8 else spliced(chance, parts[name])})


def document(chance, seed):
    """JSON's values, with a few replaced, dropped, repeated or renamed."""
    root = copy.deepcopy(seed)
    for _ in range(chance.choice([1, 1, 1, 2, 3])):
        if not (places := list(_places(root))):
            break
        holder, key = chance.choice(places)
        match chance.randrange(10):
            case 0:
                del holder[key]
            case 1 if isinstance(holder, list):
                holder += copy.deepcopy(holder)
            case 1:
                holder[chance.choice([text(chance), "\ud800"])] = holder.pop(key)
            case 2:
                other, its_key = chance.choice(places)
                holder[key] = copy.deepcopy(other[its_key])
            case 3 | 4:
                holder[key] = copy.deepcopy(chance.choice(VALUES))
            case 5:
                holder[key] = text(chance)
            case 6 | 7 | 8 if re.fullmatch(r"[\d.]+", str(holder[key])):
                holder[key] = chance.choice(EDGES)
            case _:
                holder[key] = chance.choice(DAYS if re.fullmatch(r"[\d-]+-\d\d", str(holder[key])) else NUMBERS)
    return root


def _places(holder):
    for key in holder if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from _places(holder[key])
