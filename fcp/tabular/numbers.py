"""Numbers in a column, whose decimal mark is decided from all of its cells."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal

from fcp.tabular.cells import Cell, is_missing, plain
from fcp.tabular.errors import AmbiguityError, TableError
from fcp.tabular.sheets import Column, Row

MARK_NAMES = {".": "point", ",": "comma"}
SPREADSHEET_DIGITS = Context(prec=15, rounding=ROUND_HALF_UP)
LONGEST = 60
CURRENCY = re.compile(r" ?(?:us\$|\$|usd) ?")
SIGNED = re.compile(r"\((?P<bracketed>[^()+-]+)\)|(?P<trailing>[^()+-]+)-|- ?(?P<leading>.+)|\+?(?P<positive>.+)")
FORMS = {
    mark: re.compile(
        rf"(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{group} '’])\d{{3}}(?:\2\d{{3}})*)(?:[{mark}](\d*))?(e[-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}


class Numbers:
    """Reads a column's numbers. `decimal_mark`, "." or ",", settles a column that does not settle itself."""

    def __init__(self, column: Column, decimal_mark: str | None = None) -> None:
        if decimal_mark and decimal_mark not in MARK_NAMES:
            raise TableError('The decimal mark must be "." or ",".')
        self.column = column
        self._readings = {cell: readings(cell) for cell in set(map(column.cell, column.table.rows))}
        # Whether the column's sizes make it believable that "1,234" means over a thousand.
        self._has_hundreds = any(
            len(set(found.values())) == 1 and abs(next(iter(found.values()))) >= 100
            for found in self._readings.values()
        )
        self._mark = self._decide(decimal_mark)
        self._told = self._mark == decimal_mark

    def read(self, row: Row) -> Decimal | None:
        """The row's number, or None where it has none. Anything else raises `TableError`, naming the cell."""
        found = self._readings[self.column.cell(row)]
        if not found:
            if is_missing(self.column.cell(row)):
                return None
            raise TableError(self.column.fault(row, "is not a number."))
        number = found.get(self._mark)
        doubtful = number is not None and abs(number) > min(map(abs, found.values()))
        if number is None or (doubtful and not (self._has_hundreds or self._told)):
            raise TableError(self.column.fault(row, f"is unclear in a column with a decimal {MARK_NAMES[self._mark]}."))
        if number and not -30 <= number.adjusted() < 15:
            raise TableError(self.column.fault(row, "is too large or too small."))
        return SPREADSHEET_DIGITS.plus(number) if number else Decimal(0)

    def _decide(self, told: str | None) -> str:
        only: dict[str, list[Row]] = {".": [], ",": []}
        either: dict[str, list[Row]] = {".": [], ",": []}
        for row in self.column.table.rows:
            found = self._readings[self.column.cell(row)]
            if len(found) == 1:
                only[next(iter(found))].append(row)
            elif found and found["."] != found[","]:
                either[min(found, key=lambda mark: abs(found[mark]))].append(row)
        points, commas = only["."], only[","]
        if bool(points) != bool(commas) and not (told and either[told] and not self._has_hundreds):
            return "." if points else ","
        if told:
            return told
        if len(points) != len(commas):
            return "." if len(points) > len(commas) else ","
        if points:
            complaint = f"has a decimal comma, but row {points[0].number} has a point. Use one or the other."
            raise AmbiguityError(self.column.fault(commas[0], complaint), "decimal_mark")
        if either[","] and not either["."] and not self._has_hundreds:
            found = self._readings[self.column.cell(either[","][0])]
            complaint = (
                f"could be {found[',']} or {found['.']}, and nothing else in the column settles it. "
                "Say which decimal mark the file uses, or write the numbers like 1234.5."
            )
            raise AmbiguityError(self.column.fault(either[","][0], complaint), "decimal_mark")
        return "."


def readings(cell: Cell) -> dict[str, Decimal]:
    """The cell's value under each decimal mark that it fits."""
    if isinstance(cell, int | float):
        number = Decimal(f"{cell:.15g}")
        return dict.fromkeys(FORMS, number) if number.is_finite() else {}
    if not isinstance(cell, str) or len(cell) > LONGEST:
        return {}
    spelled = plain(cell).replace("−", "-").replace("–", "-")
    signed = None if re.search(r"\d ?(us\$|\$|usd) ?\d", spelled) else SIGNED.fullmatch(CURRENCY.sub("", spelled, 1))
    if not signed or not signed.lastgroup:
        return {}
    sign = "" if signed.lastgroup == "positive" else "-"
    found = {}
    for mark, form in FORMS.items():
        if parts := form.fullmatch(signed[signed.lastgroup]):
            whole = parts[1].replace(parts[2] or " ", "")
            found[mark] = Decimal(f"{sign}{whole or 0}.{parts[3] or ''}{parts[4] or ''}")
    return found
