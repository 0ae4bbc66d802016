from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from fcp.refusal import Refusal
from reviews.demo import blackstart as demo
from tests.api.calling import fault, program_of
from tests.pages import hidden, text
from tests.units.blackstart.files import lmp, lmp_rows, river
from units.worksheets.actions import blank, save_given
from units.worksheets.computing import sheet_of

HYDRO = {"station": "run_of_river", "mw": "100", "net_cone_per_mw_day": "264.40", "annual_om": "100000"}
RIVER = {"head_ft": "500", "efficiency": "1", "max_mw": "200", "storage_mwh": "160"}


def sheet(market, key, given, unit=None, **files):
    user, uploads = market.seller(), {name: SimpleUploadedFile(name, data) for name, data in files.items()}
    return sheet_of(save_given(user, market.now, blank(user, key, unit), given, uploads), user, market.today)


def figures(found):
    return [str(figure.value) for figure in found.figures]


def test_hydro_has_each_tier_beside_today_and_what_its_river_holds(market):
    unit = market.unit(technology="hydro", fuels=["other"], priced=False)
    given = HYDRO | RIVER | {"tier": "2", "flow_year": "2009", "notice_on": "2026-04-15"}
    found = sheet(market, "black_start", given, unit, flows_file=river())
    # 1,180 cfs gives 50 MW, and the storage 16 or 10 more. Three months earn a quarter of the upgrade.
    assert figures(found) == ["111381.60", "237314.40", "113913.00", "111381.60", "66.00", "60.00"]
    assert [figure.proposal for figure in found.figures] == [False, *[True] * 5]
    assert found.terms == {"tier": "2", "mw": "100", "annual": "113913.00"}
    compared, _, months, notice = found.tables
    assert [row[-1] for row in compared.rows] == [0, Decimal("125932.80"), Decimal("2531.40"), 0]
    assert [row[0] for row in months.rows if row[-1] == "Yes"] == ["March 2010", "April 2010", "May 2010"]
    assert notice.rows == [["15 Apr 2026", "15 Apr 2027"]]
    assert "holds 66.00 MW for 10 hours, less than the 100 MW" in found.warnings[0]
    assert found.charts[0]["lines"][0]["y"][::89] == [5900, 1180]

    pond = {"station": "pumped_storage", "tier": "restoration_plan", "minimum_pond_ft": "4", "mwh_per_ft": "50"}
    assert figures(sheet(market, "black_start", HYDRO | pond | {"plan_hours": "12"}, unit))[-1] == "28.00"
    turbine = {"station": "ct", "mw": "20", "net_cone_per_mw_day": "345.20", "variable_cost": "3570"}
    found = sheet(market, "black_start", turbine | {"fuel_storage": "25588.28", "proposed_storage": "15373.48"}, unit)
    assert (figures(found), found.terms["annual"]) == (["91638.23", "80401.95"], "91638.23")
    assert "the unit's technology is hydro" in found.warnings[0]
    for wrong, files, field in [
        (HYDRO | pond, {}, "plan_hours"),
        (turbine | {"tier": "1"}, {}, "tier"),
        (HYDRO | RIVER, {"flows_file": river(30)}, "flows_file"),
        (HYDRO | RIVER | {"efficiency": "88"}, {"flows_file": river()}, "efficiency"),
    ]:
        with pytest.raises(Refusal) as refused:
            sheet(market, "black_start", wrong, unit, **files)
        assert refused.value.field == field


def test_water_storage_takes_its_basis_from_a_file_and_says_what_that_lacks(market, visit):
    client, url = visit(market.seller()), reverse("worksheet_new", args=["water_storage"])
    pond = {"minimum_pond_ft": 0, "black_start_ft": 15, "mwh_per_ft": 50, "pump_efficiency": "0.70"}
    prices = {"forward_strip": "35.12", "bond_rate": "0.0616", "planning_year": 2024}
    upload = SimpleUploadedFile("lmp.csv", lmp(lmp_rows("2024-06-01 04:00", [3, -1])))
    page = text(client.post(url, hidden(client.get(url)) | pond | prices | {"lmp_file": upload}, follow=True))
    for words in ("Today $0.00/year", "Proposal $2,383.92", "2 of its 8,760 hours", "None is quoted from the tariff"):
        assert words in page


def test_the_demos_worksheets_show_and_download(market, visit):
    user, unit = market.seller(), market.unit(technology="hydro", fuels=["other"], priced=False)
    client, tank = visit(user), demo.oil_tank(user, market.now)
    # Today 120,000 + 81,200 gallons at 2.47 × 0.058. As proposed, 11,662.98 for each of two units and 2,359.58.
    assert figures(sheet_of(tank, user, market.today)) == ["28823.92", "25685.54", "-3138.38"]
    for worksheet in (tank, demo.water_storage(user, market.now), demo.hydro_tiers(user, market.now, unit)):
        assert "None is quoted from the tariff" in text(client.get(worksheet.get_absolute_url()))
    for suffix, mark in (("xlsx", b"PK"), ("pdf", b"%PDF")):
        assert client.get(reverse("worksheet_download", args=[worksheet.pk, suffix])).getvalue().startswith(mark)


def test_the_api_takes_an_upload_and_never_a_path(market, time_machine, tmp_path):
    time_machine.move_to(market.now.timestamp())
    call, path = program_of(market.seller(), market.now, read_only=True), tmp_path / "flows.txt"
    path.write_bytes(river())
    url, station = "calculators/hydro-capability", RIVER | {"run_hours": "16"}
    assert call.ok("POST", url, form=station | {"flows_file": SimpleUploadedFile("f", river())})["mw"] == "60.00"
    assert fault(call("POST", url, station | {"flows_file": str(path)})) == (422, "flows_file")


def test_a_form_that_comes_back_asks_for_its_file_again(market, visit):
    client, url = visit(market.seller()), "/worksheets/new/water_storage/"
    page = text(client.post(url, hidden(client.get(url)) | {"lmp_file": SimpleUploadedFile("prices.csv", b"1")}))
    assert "Choose your file again" in page
    assert "A browser forgets chosen files" in page
    assert "Choose your file again" not in text(client.post(url, hidden(client.get(url))))
