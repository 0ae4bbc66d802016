"""What the `fcp read` commands share."""

import json
import sys
from collections.abc import Callable
from pathlib import Path

from fcp.tabular.errors import AmbiguityError, TableError
from fcp.tabular.limits import FILE_BYTES


def print_json(path: Path, read: Callable[[bytes], object]) -> int:
    """Print what `read` finds in the file, or why it cannot be read. Returns the exit status."""
    try:
        with path.open("rb") as stream:
            found = read(stream.read(FILE_BYTES + 1))
    except OSError as error:
        print(f"Cannot read {path}: {error.strerror}.", file=sys.stderr)
    except AmbiguityError as error:
        print(f"{error} Use --{error.setting.replace('_', '-')} to say which.", file=sys.stderr)
    except TableError as error:
        print(error, file=sys.stderr)
    else:
        print(json.dumps(found, indent=2))
        return 0
    return 1
