"""How deep and how large JSON may be, in the API and on the command line."""

MOST_LEVELS = 20
MOST_VALUES = 200_000  # each may be a fault to describe, which takes far more memory than its two bytes


def measure(data: object) -> tuple[int, int]:
    """How many levels of objects and arrays there are, and how many values they hold."""
    level, levels, values = [data], 0, 0
    while holders := [one.values() if isinstance(one, dict) else one for one in level if isinstance(one, dict | list)]:
        level = [item for holder in holders for item in holder]
        levels, values = levels + 1, values + len(level)
    return levels, values
