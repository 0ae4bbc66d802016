import os

from fcp.embedded.errors import CannotRun

MOST = 1_000_000


def whole_number(name: str, default: int) -> int:
    """A limit from the environment. Zero would shut everyone out, so it does not mean "off"."""
    given = os.environ.get(name, "").strip() or str(default)
    if not (given.isdecimal() and len(given) < 10 and 1 <= int(given) <= MOST):
        raise CannotRun(f"{name} must be a whole number from 1 to {MOST}, not {given!r}.")
    return int(given)
