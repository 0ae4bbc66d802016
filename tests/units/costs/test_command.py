import io
import json

import pytest

from units.costs.command import MOST_BYTES, run

DEADLINE = '{"start": "2026-03-02", "business_days": 10}'
OFFER = {"heat_input": '{"a": 0, "b": 1, "c": 0}', "fuel_and_allowances": "4", "mw": "[10]", "shape": '"block"'}


@pytest.fixture
def calc(monkeypatch, capsys):
    def call(name, text, encoding="utf-8"):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode(encoding))))
        status = run(name, None)
        return status, json.loads(capsys.readouterr().out)

    return call


def offer(**changes):
    return "{" + ", ".join(f'"{field}": {value}' for field, value in (OFFER | changes).items()) + "}"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_encodings(calc, encoding):
    status, result = calc("deadline", DEADLINE, encoding)
    assert (status, result["due"]) == (0, "2026-03-16")


def test_an_error_takes_its_inputs_place(calc):
    status, (good, bad, repeated) = calc("deadline", f'[{DEADLINE}, 7, {DEADLINE[:-1]}, "start": "2026-03-03"}}]')
    assert (status, good["due"]) == (1, "2026-03-16")
    assert bad == {"error": "The input must be an object."}
    assert repeated == {"error": "start is given more than once."}


@pytest.mark.parametrize(
    ("cost", "price"), [("1.00499999999999999999999999999999999", "1.00"), ("-1.005", "-1.01"), ("-0.001", "0.00")]
)
def test_numbers_are_read_exactly_and_rounded_once(calc, cost, price):
    assert calc("offer", offer(fuel_and_allowances=cost))[1]["prices"] == [price]


def test_null_means_absent(calc):
    assert calc("offer", offer(performance_factor="null", start="null", ten_percent="null")) == calc("offer", offer())


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(
            ("fuel_and_allowances", value)
            for value in ["null", "true", "NaN", '"NaN"', "-Infinity", '"1_0"', '"1,5"', "1e999999", "1e-999999", "[]"]
        ),
        ("fuel_and_allowances", "1e99999999999999999999"),
        pytest.param("fuel_and_allowances", "9" * 5000, id="5000 digits"),
        ("vom_per_mwh", "-1"),
        ("performance_factor", "-1"),
        ("ten_percent", '"true"'),
        ("ten_percent", "1"),
        ("mw", "[0]"),
        ("mw", "[]"),
        ("mw", "[-1]"),
        ("mw", "[1, 2]"),
        ("factors", "[]"),
        ("shape", '"round"'),
        ("heat_input", '{"a": 0, "b": 1, "c": 0, "d": 1}'),
        ("start", '{"fuel_mmbtu": -1}'),
        ("colour", "null"),
    ],
)
def test_a_bad_value_is_refused_by_name(calc, field, value):
    status, result = calc("offer", offer(**{field: value}))
    assert status == 1
    assert result["error"].startswith(field)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((DEADLINE.replace("10", count), "business_days") for count in ['"10"', "10.0", "true", "0", "1000000000"]),
        *((DEADLINE.replace("2026-03-02", day), "start") for day in ["2026-02-30", "20260302", "9999-12-31"]),
        (DEADLINE.replace("2026", "1900"), "1999"),
        ("", "empty"),
        ("{", "line 1"),
        pytest.param("[" * 100_000, "nested", id="very deep"),
        pytest.param("[" * 21 + "]" * 21, "nested", id="deep"),
        pytest.param(" " * (MOST_BYTES + 1), "10 MB", id="large"),
        pytest.param("[" + "1," * 10_000 + "1]", "10,000", id="long"),
    ],
)
def test_bad_input_names_its_cause(calc, text, cause):
    status, result = calc("deadline", text)
    assert status == 1
    assert cause in result["error"]


def test_files_and_names(tmp_path, capsys):
    path = tmp_path / "input.json"
    assert run("deadline", path) == 1
    assert "Cannot read" in capsys.readouterr().out
    path.write_text(DEADLINE)
    assert run("deadline", str(path)) == 0
    assert run("dead-line", path) == 1
    assert "temporary-offer" in capsys.readouterr().out
