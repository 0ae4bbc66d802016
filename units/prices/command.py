"""`fcp read prices FILE`."""

from pathlib import Path

from fcp.tabular.command import print_json
from units.prices.reader import read_prices


def read(file: str | Path, *, date_order: str | None = None, decimal_mark: str | None = None) -> int:
    """Print what an import would find in the file, as JSON."""
    path = Path(file)

    def as_json(data: bytes) -> dict[str, object]:
        found = read_prices(data, path.name, date_order=date_order, decimal_mark=decimal_mark)
        series = [
            {
                "label": one.label,
                "unit": one.unit,
                "prices": {str(day): f"{price:f}" for day, price in one.prices.items()},
            }
            for one in found.series
        ]
        return {"series": series, "problems": found.problems}

    return print_json(path, as_json)
