"""Taking only some of a file's units: by owner, state or balancing authority."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache

from fcp import words
from fcp.refusal import Refusal
from fcp.tabular.cells import quoted
from fcp.tabular.records import Records
from fcp.tabular.sheets import Row, squeezed

LABELS = {"owner": "owner", "state": "state", "balancing_authority": "balancing authority"}


def narrow(records: Records, options: Mapping[str, str], authorities: Mapping[str, str]) -> None:
    """Drop the rows that the filters leave out, and their problems with them."""
    every = kept = records.table.rows
    for key, label in LABELS.items():
        typed = re.split(";" if key == "owner" else "[;,]", options.get(key) or "")  # names have commas in them
        if wanted := {squeezed(name): name.strip() for name in typed if squeezed(name)}:
            held, spell = _values(records, key, authorities), cache(squeezed)
            names = {spell(name): name for name in held.values() if name}
            if unknown := [name for spelled, name in wanted.items() if spelled not in names]:
                raise Refusal(f"No row has the {label} {quoted(unknown[0])}.{_suggestion(unknown[0], names)}")
            if blank := sum(not held[row.number] for row in kept):
                records.notes.insert(0, f"Left out for want of a known {label}: {words.count(blank, 'row')}.")
            kept = [row for row in kept if spell(held[row.number]) in wanted]
    if kept is every:
        return
    if not kept:
        raise Refusal("No row passes all of the filters together.")
    dropped = {row.number for row in every} - {row.number for row in kept}
    if records.table.sheet.separator:  # in a text file, a faulty row's cells may have slipped from their columns
        dropped &= {record.row.number for record in records.records}
    records.records = [record for record in records.records if record.row.number not in dropped]
    records.faults = [fault for fault in records.faults if fault[0] not in dropped]
    records.notes.insert(0, f"The filters keep {len(kept):,} of {words.count(len(every), 'row')}.")


def _values(records: Records, key: str, authorities: Mapping[str, str]) -> dict[int, str]:
    own = records.columns.get(key)
    plant = records.columns.get("plant_id") if key == "balancing_authority" and authorities else None
    if not (own or plant):
        advice = " Add EIA's plant list, which has it by plant ID." if key == "balancing_authority" else ""
        raise Refusal(f"The file has no column for the {LABELS[key]}, so it cannot be filtered by that.{advice}")

    def value(row: Row) -> str:
        return (own and own.text(row)) or (plant and authorities.get(plant.text(row).lstrip("0"))) or ""

    return {row.number: value(row) for row in records.table.rows}


def _suggestion(typed: str, names: Mapping[str, str]) -> str:
    near = [name for name in names if squeezed(typed) in name] or get_close_matches(squeezed(typed), names)
    return f" The file has {words.listed((quoted(names[name]) for name in near or names), 8)}." if names else ""
