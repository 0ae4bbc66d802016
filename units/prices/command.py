"""`fcp read prices FILE`."""

import json
import sys
from pathlib import Path

from fcp.tabular.errors import AmbiguityError, TableError
from fcp.tabular.limits import FILE_BYTES
from units.prices.reader import read_prices


def read(file: str | Path, *, date_order: str | None = None, decimal_mark: str | None = None) -> int:
    """Print what an import would find in the file, as JSON."""
    path = Path(file)
    try:
        with path.open("rb") as stream:
            data = stream.read(FILE_BYTES + 1)
        found = read_prices(data, path.name, date_order=date_order, decimal_mark=decimal_mark)
    except OSError as error:
        print(f"Cannot read {path}: {error.strerror}.", file=sys.stderr)
        return 1
    except AmbiguityError as error:
        print(f"{error} Use --{error.setting.replace('_', '-')} to say which.", file=sys.stderr)
        return 1
    except TableError as error:
        print(error, file=sys.stderr)
        return 1
    series = [
        {"label": one.label, "unit": one.unit, "prices": {str(day): f"{price:f}" for day, price in one.prices.items()}}
        for one in found.series
    ]
    print(json.dumps({"series": series, "problems": found.problems}, indent=2))
    return 0
