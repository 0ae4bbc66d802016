import io

import pytest
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command

from fcp.audit.chain import verify
from fcp.audit.models import Entry
from fcp.imports import actions
from fcp.imports.kinds import KINDS
from fcp.refusal import Refusal
from tests.units.registry import unit_files
from units.registry.models import Unit


def load(market, user, data, *files, **options):
    files = [ContentFile(file, "plants") for file in files]
    return actions.import_now(user, market.now, KINDS["units"], ContentFile(data, "units"), files, **options)


def held():
    return dict(Unit.objects.values_list("code", "seller__name"))


def test_pjm_imports_for_many_and_a_second_time_adds_nothing(market):
    market.seller("ALDER LLC")
    for outcome in ("Added 3 units and 1 Market Seller.", "There was nothing new to save."):
        job = load(
            market, market.pjm, unit_files.monthly(), unit_files.plants(), balancing_authority="pjm", add_sellers=True
        )
        assert job.outcome == outcome
        assert held() == {"11-001": "ALDER LLC", "11-W1": "ALDER LLC", "12-1": "Cedar Co"}
    unit = Unit.objects.get(code="12-1")
    assert (unit.current.max_mw, unit.owners.get().seller) == (1100, unit.seller)
    assert Entry.objects.filter(action="unit.added", seller=unit.seller).count() == 1
    assert not verify().fault


def test_only_an_administrator_adds_sellers(market):
    with pytest.raises(Refusal, match='column B: "Cedar Co" is not a Market Seller'):
        load(market, market.user(market.pjm.organisation, "staff"), unit_files.monthly(), add_sellers=True)


def test_a_seller_must_say_which_owner_it_is_and_others_problems_do_not_stop_it(market):
    data = unit_files.monthly([*unit_files.GENERATORS, [4, "Elm", 14, "Elm", "OH", "1", "", "many", 1, "", "ZZ", "ST"]])
    for options, cause in [({}, "have 3 owners"), ({"owner": "Alder"}, 'file has "Alder, LLC"')]:
        with pytest.raises(Refusal, match=cause):
            load(market, market.seller(), data, **options)
    load(market, market.seller(), data, owner="alder llc", fuel_burning=True)
    assert held() == {"11-001": "Alder"}


def test_anothers_id_and_the_forms_own_checks_are_problems_and_nothing_is_saved(market):
    market.unit("Secret name", seller="Birch", code="B1")
    data = (
        b"Unit ID,Fuels,Min MW,Max MW\nA1,gas,0,5\nb1,gas,0,5\nA2,gas,9,5\nA3,,0,5\nA4,gas,0,1e12\n"
        + b"X" * 41
        + b",gas,0,5"
    )
    with pytest.raises(Refusal) as refused:
        load(market, market.seller(), data)
    lines = str(refused.value).splitlines()[1:]
    assert [line[:15] for line in lines] == [f"Row {row}, column {column}" for row, column in enumerate("ADBDA", 3)]
    assert "Birch" not in lines[0] and "Secret" not in lines[0]
    assert held() == {"B1": "Birch"}


def test_the_command_takes_the_same_filters(market, tmp_path):
    path, said = tmp_path / "eia.xlsx", io.StringIO()
    path.write_bytes(unit_files.monthly())
    with pytest.raises(CommandError, match="plant list"):
        call_command("import_units", path, "--balancing-authority=PJM")
    call_command("import_units", path, "--state=nj", "--state=TX", "--add-sellers", stdout=said)
    assert said.getvalue() == "Added 2 units and 2 Market Sellers.\n"
    assert held() == {"12-1": "Cedar Co", "13-GT1": "Dogwood Co"}
