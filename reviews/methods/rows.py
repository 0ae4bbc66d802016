"""Adding, moving and removing the rows of a draft's method. Each is a button, so the form needs no JavaScript."""

from typing import Any

from fcp.refusal import Refusal
from reviews.methods.method import Charge, Emission, Method, Row, Source, SourceKind, Stage

MOST_ROWS = 12  # in any one list
# Day-ahead offers close before the eve's settle is out; rebid and intraday offers can use it.
USUAL_LAG: dict[str, int] = {Stage.DAY_AHEAD: 2, Stage.REBID: 1, Stage.INTRADAY: 1}


def rearrange(method: Method, order: str) -> None:
    """Carry out "add LIST KIND KEY", "remove KEY" or "move KEY POSITION". Repeating one changes nothing more."""
    homes = {row.key: (holder, row) for holder, row in method.rows()}
    match order.split():
        case ["add", where, kind, key] if key not in homes and key.isalnum() and len(key) < 20:
            _add(method, homes, where, kind, key)
        case ["remove", key] if key in homes:
            holder, row = homes[key]
            holder.remove(row)
        case ["move", key, position] if key in homes and position.isdecimal():
            holder, row = homes[key]
            holder.remove(row)
            holder.insert(int(position[:3]), row)


def _add(method: Method, homes: dict[str, tuple[list[Any], Row]], where: str, kind: str, key: str) -> None:
    holder: Any
    row: Row
    blend = homes[where][1] if where in homes else None
    if where == "charges":
        holder, row = method.charges, Charge(key=key)
    elif where == "emissions":
        holder, row = method.emissions, Emission(key=key, lag_days=2, max_age_days=45)
    elif kind not in SourceKind.values:
        return
    elif where in Stage.values:
        holder, row = method.own_sources(Stage(where)), _source(kind, key, USUAL_LAG[where])
    elif isinstance(blend, Source) and blend.kind == SourceKind.BLEND != kind:
        holder, row = blend.parts, _source(kind, key, USUAL_LAG[Stage.DAY_AHEAD])
    else:
        return
    if len(holder) >= MOST_ROWS:
        raise Refusal(f"A list in a method can have up to {MOST_ROWS} rows.")
    holder.append(row)


def _source(kind: str, key: str, lag: int) -> Source:
    timing = {"lag_days": lag, "max_age_days": 7} if kind == SourceKind.INDEX else {}
    return Source.model_validate({"key": key, "kind": kind, **timing})
