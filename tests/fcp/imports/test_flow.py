import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from fcp.accounts.agents import add_agent
from fcp.accounts.models import Role, User
from fcp.imports import actions, running
from fcp.imports.kinds import KINDS
from fcp.imports.models import Import
from tests.pages import hidden, text
from units.registry import importer
from units.registry.models import Unit

FLEET = b"Unit ID,Fuels,Max MW\n" + b"".join(b"U%d,gas,50\n" % n for n in range(600))


@pytest.fixture
def client(market, visit):
    return visit(market.seller())


def upload(client, data):
    return client.post(reverse("import_upload", args=["units"]), {"file": SimpleUploadedFile("fleet", data)})[
        "Location"
    ]


def save(client, url):
    return client.post(url, hidden(client.get(url)), follow=True)


@pytest.mark.parametrize("form", ["xlsx", "csv"])
def test_the_template_imports_as_it_is(client, form):
    url = upload(client, client.get(reverse("import_template", args=["units"]), {"format": form}).getvalue())
    assert "00101 Example CT 1 Alder Combustion turbine Natural gas, Oil 20 80" in text(client.get(url))
    assert not Unit.objects.exists()
    assert "Added 2 units." in text(save(client, url))
    assert float(Unit.objects.get(code="00102").current.b) == 9.8


def test_unknown_headings_are_matched_by_hand_and_an_older_preview_cannot_be_saved(client):
    url = upload(client, b"Our fleet\nRef,Burns,Summer,Winter\n007,gas,50,55\n")
    assert 'no column is headed "Unit ID"' in text(client.get(url))
    columns = {"column_code": 0, "column_fuels": 1}
    assert "already matched" in text(client.post(f"{url}columns/", columns | {"column_max_mw": 1}))
    older = hidden(client.post(f"{url}columns/", columns | {"column_max_mw": 2}, follow=True))
    assert "from D: Winter" in text(client.post(f"{url}columns/", columns | {"column_max_mw": 3}, follow=True))
    assert "changed since you saw" in text(client.post(url, older))
    save(client, url)
    assert Unit.objects.get(code="007").current.max_mw == 55


def test_a_mended_file_is_matched_as_the_last_was_but_not_for_another_company(client, market, visit):
    table = b"Ref,Burns,Summer,Winter\n007,%s,50,55\n"
    url = upload(client, table % b"peat")
    client.post(f"{url}columns/", {"column_code": 0, "column_fuels": 1, "column_max_mw": 3})
    birch = visit(market.seller("Birch"))
    assert "no column is headed" in text(birch.get(upload(birch, table % b"gas")))
    assert "no column is headed" in text(client.get(upload(client, b"Ref,Burns,Winter,Summer\n007,gas,55,50\n")))
    url = upload(client, table % b"gas")
    assert "matched as they were for fleet" in text(client.get(url))
    save(client, url)
    assert Unit.objects.get(code="007").current.max_mw == 55


def test_a_problem_stops_the_save(client):
    url = upload(client, b"Unit ID,Fuels,Max MW\nA,gas,5\nB,<b>peat</b>,5\n")
    assert 'Row 3, column B: "<b>peat</b>"' in text(client.get(url))
    assert "Nothing can be saved until" in text(client.post(url, {"revision": 1}))
    assert not Unit.objects.exists()


def test_a_problem_that_arises_after_the_preview_saves_nothing(client, market):
    url = upload(client, FLEET)
    assert "Waiting for the worker" in text(save(client, url))
    market.unit(seller="Birch", code="U599")
    running.run_waiting()
    page = text(client.get(url))
    assert "Nothing was saved" in page and "Row 601, column A" in page
    assert Unit.objects.count() == 1


def test_the_worker_imports_for_the_company_that_an_agent_was_acting_for(market):
    birch = market.seller("Birch").organisation
    add_agent(market.pjm, market.now, birch, email=market.seller().email, role=Role.MEMBER)
    agent = User.objects.get(pk=market.seller().pk).acting_for(birch.pk)
    job = actions.upload(agent, market.now, KINDS["units"], SimpleUploadedFile("fleet", FLEET))
    actions.confirm(agent, market.now, job, 1)
    running.run_waiting()
    assert birch.units.count() == 600


@pytest.mark.django_db(transaction=True)
def test_progress_outlives_a_worker_that_dies_and_the_next_saves_everything_once(client, monkeypatch):
    url = upload(client, FLEET)
    save(client, url)
    record_units = importer.record_units

    def die_in_the_last_batch(act, batch, verb):
        if len(batch) < importer.BATCH:
            raise KeyboardInterrupt
        return record_units(act, batch, verb)

    with monkeypatch.context() as dying, pytest.raises(KeyboardInterrupt):
        dying.setattr(importer, "record_units", die_in_the_last_batch)
        running.run_waiting()
    waiting = client.get(url)
    assert "500 of 600 done" in text(waiting) and waiting["Refresh"]
    assert not Unit.objects.exists()
    running.run_waiting(), running.run_waiting()
    assert (Unit.objects.count(), Import.objects.get().outcome) == (600, "Added 600 units.")
