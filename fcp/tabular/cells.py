"""Cells as they come from a file, and their text."""

import re
import unicodedata
from datetime import date
from decimal import Decimal
from typing import Literal

Cell = str | int | float | date  # an empty cell is ""

INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff]")
RUN = 200
PIECE = re.compile(rf"(?s).{{1,{RUN}}}(?= |\Z)|.{{{RUN}}}")  # ends with a word, where it can
MISSING = frozenset(["", ".", "-", "--", "–", "—", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"])


def text(cell: Cell) -> str:
    """The cell on one line. Text keeps its leading zeros, and a whole number gains no ".0"."""
    if isinstance(cell, float):
        return format(Decimal(f"{cell:.15g}"), "f")  # spreadsheets hold 15 digits; the rest is binary noise
    if isinstance(cell, str):
        return " ".join(_normal("NFC", INVISIBLE.sub("", cell)).split())
    return str(cell)


def plain(cell: Cell) -> str:
    """The cell for comparing and parsing: lower case, with full-width and other odd forms made ordinary."""
    spelled = text(cell)
    if spelled.isascii():
        return spelled.lower()
    # Superscripts are footnote marks, which NFKC would turn into digits.
    return _normal("NFKC", re.sub("[¹²³⁰-⁹₀-₉]", "*", spelled)).casefold()


def _normal(form: Literal["NFC", "NFKC"], spelled: str) -> str:
    """Long text goes piece by piece, because putting a run of accents in order takes quadratic time."""
    if len(spelled) <= RUN or spelled.isascii():
        return unicodedata.normalize(form, spelled)
    return "".join(unicodedata.normalize(form, piece) for piece in PIECE.findall(spelled))


def words(cell: Cell) -> list[str]:
    return re.findall(r"[^\W_]+", plain(cell))


def is_missing(cell: Cell) -> bool:
    """Whether the cell is blank, or holds one of the marks that publishers use for "no value"."""
    return isinstance(cell, str) and plain(cell) in MISSING


def quoted(cell: Cell) -> str:
    spelled = text(cell)
    return f'"{spelled}"' if len(spelled) <= 80 else f'"{spelled[:79]}…"'
