import json
import subprocess
import sys

import pytest

from fcp import cli
from fcp.embedded import management


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["demo", "--port", "70000"],
        ["demo", "--port", "http"],
        ["demo", "--host", "0.0.0.0"],
        ["serve", "--data-dir", ""],
        ["read", "poems", "file"],
        ["import"],
    ],
)
def test_bad_arguments_get_the_usage(arguments, capsys):
    with pytest.raises(SystemExit, match="2"):
        cli.main(arguments)
    assert "usage: fcp" in capsys.readouterr().err


def test_import_passes_on_all_but_the_data_folder_in_order(monkeypatch, tmp_path):
    calls = []
    monkeypatch.setattr(management, "run", lambda argv, data: calls.append((argv, data.root)))
    cli.main(["import", "prices", "--series", "Henry Hub", "--data-dir", str(tmp_path), "a b.csv", "--d"])
    assert calls == [(["fcp", "import_prices", "--series", "Henry Hub", "a b.csv", "--d"], tmp_path.resolve())]


def test_reading_a_file_loads_neither_django_nor_celery(tmp_path):
    prices = tmp_path / "prices.csv"
    prices.write_text("Date,Price\n2024-01-16,3.25\n2024-01-17,2.87\n")
    script = "import sys, fcp.cli; sys.modules.update(django=None, celery=None); sys.exit(fcp.cli.main())"
    result = subprocess.run([sys.executable, "-c", script, "read", "prices", prices], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout)["series"][0]["prices"] == {"2024-01-16": "3.25", "2024-01-17": "2.87"}
