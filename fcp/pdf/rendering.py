"""PDF documents from plain blocks. Users' text goes to typst as data, never as markup."""

import json
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import typst

from fcp import words

Block = dict[str, Any]
LAYOUT = Path(__file__).with_name("layout.typ").read_bytes()
BEYOND_BUILT_IN_FONTS = re.compile(r"[^\x00-\u052f\u2000-\u22ff]")
LONG_WORD = re.compile(r"\S{24}(?=\S)")


def heading(text: str) -> Block:
    return {"kind": "heading", "text": _shown(text)}


def paragraph(text: str) -> Block:
    return {"kind": "text", "text": _shown(text)}


def pairs(rows: Iterable[tuple[str, object]]) -> Block:
    return {"kind": "pairs", "rows": [[_shown(label), _shown(value)] for label, value in rows]}


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> Block:
    cells = [[_shown(cell) for cell in row] for row in rows]
    columns = [[name, *(row[n] for row in cells)] for n, name in enumerate(header)]
    # Wide enough for the longest word, and wider for columns of prose.
    longest = [
        max((len(word) for cell in column for word in re.split(r"[\s\u200b]", cell)), default=0) for column in columns
    ]
    usual = [sum(map(len, column[1:])) / max(len(cells), 1) for column in columns]
    return {
        "kind": "table",
        "header": [_shown(name) for name in header],
        "rows": cells,
        "widths": [
            max(word, min(mean, 12) + max(mean - 12, 0) ** 0.6) + 2 for word, mean in zip(longest, usual, strict=True)
        ],
        "numeric": [any(words.is_number(row[n]) for row in rows) for n in range(len(header))],
    }


def bars(rows: Sequence[tuple[object, Decimal | int, float]]) -> Block:
    """Each with its label, its value, and its length as a fraction of the longest."""
    return {"kind": "bars", "rows": [[_shown(label), _shown(value), length] for label, value, length in rows]}


def render(title: str, subtitle: str, footer: str, blocks: Iterable[Block], *, wide: bool = False) -> bytes:
    frame = {"title": _shown(title), "subtitle": _shown(subtitle), "footer": _shown(footer), "wide": wide}
    data = json.dumps(frame | {"blocks": list(blocks)}, ensure_ascii=False)
    # Looking through the machine's fonts is slow, so it is done only for scripts that typst's own lack.
    return typst.compile(LAYOUT, sys_inputs={"doc": data}, ignore_system_fonts=not BEYOND_BUILT_IN_FONTS.search(data))


def _shown(value: object) -> str:
    text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f\ud800-\udfff]", " ", words.cell(value))
    return LONG_WORD.sub(lambda run: run[0] + "\u200b", text)
