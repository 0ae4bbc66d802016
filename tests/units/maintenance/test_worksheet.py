from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError, transaction
from django.urls import reverse

from fcp.audit.models import Entry
from fcp.refusal import Refusal
from reviews.demo import maintenance as demo
from tests.pages import body, hidden, text
from units.maintenance.models import EscalationIndex
from units.worksheets.actions import blank, save_given
from units.worksheets.computing import sheet_of

CHOICES = {"year": "2026", "basis": "mmbtu", "period_years": "10"}


def load(client, data):
    given = {"name": "Test index", "source": "Made up", "file": SimpleUploadedFile("index.csv", data)}
    preview = client.post(reverse("import_upload", args=["escalation-index"]), given, follow=True)
    return preview, lambda: client.post(preview.request["PATH_INFO"], hidden(preview))


def test_from_an_imported_history_and_index_to_the_adder(market, visit):
    unit, seller, pjm = market.unit(priced=False), visit(market.seller()), visit(market.pjm)
    new = f"{reverse('worksheet_new', args=['maintenance'])}?unit={unit.pk}"
    header = body(seller.get(reverse("maintenance_template")))
    fleet = f"{header}{unit.code},2024,,700,300,200,,,,4,\nOther,2024,9,,,,9,,,,\n{unit.code},2025,1100,,,,600,,,,\n"
    typed = {"history-0-year": "2024", "history-0-cost": "5", "history-0-mmbtu": "400"}
    page = seller.post(
        new, CHOICES | typed | {"history_file": SimpleUploadedFile("f.csv", fleet.encode())}, follow=True
    )
    address = page.request["PATH_INFO"]
    for shown in ("$1.9000/MMBtu", "$50.00/start", "nothing is escalated", "Left out 1 row of other units"):
        assert shown in text(page)
    assert 'name="history-0-ferc_512" value="700"' in body(seller.get(new))

    preview, save = load(pjm, b"Year,Index\n2025,110\n2026,121")
    assert "Save 2 rows" in text(preview)
    assert not EscalationIndex.objects.exists()
    save()
    assert "has no value for 2024" in text(seller.get(address))
    load(pjm, b"Date,Index\n2024,100\n2025,110\n2026-01,120\n2026-02,122")[1]()
    for shown in ("$2.1780/MMBtu", "$60.50/start", "Test index, version 2", "2 of 12 months"):
        assert shown in text(seller.get(address))
    assert "Source: Made up" in text(seller.get(reverse("escalation_index")))
    assert Entry.objects.filter(action="escalation_index.loaded").count() == 2
    with pytest.raises(DatabaseError), transaction.atomic():
        EscalationIndex.objects.update(name="Rewritten")
    with pytest.raises(Refusal, match="Only PJM"):
        demo.load_index(market.seller(), market.now)


def test_an_immature_unit_names_its_source_and_shows_when_it_matures(market):
    unit, seller = market.unit(priced=False), market.seller()

    def sheet(**given):
        return sheet_of(save_given(seller, market.now, blank(seller, "maintenance", unit), given), seller, market.today)

    history = [{"year": str(year), "cost": "280000", "hours": "8000"} for year in range(2022, 2026)]
    given = CHOICES | {"basis": "hours", "history": history, "forecast_rate": "25", "forecast_hours": "8000"}
    with pytest.raises(Refusal, match="Name the source"):
        sheet(**given)
    blended = sheet(**given, forecast_source="Sister units")
    assert blended.terms == {"basis": "hours", "adder": "31.4000", "period_years": "10", "year": "2026"}
    assert "matures in 2028, on reaching 50,000 hours" in blended.notes[0]
    assert blended.tables[1].rows[-2] == ["2028", "Forecast, 0.25 of the year", 50_000, 2000, 50_000, 25, 4]
    with pytest.raises(Refusal, match="lacks the fuel for 2022, 2023, 2024 and 2025"):
        sheet(**CHOICES, history=history)

    demo.load_index(market.pjm, market.now)
    mature, immature = (
        sheet_of(make(seller, market.now, unit), seller, market.today) for make in (demo.mature, demo.immature)
    )
    assert Decimal(mature.terms["start_adder"]) > 0
    assert not mature.warnings + immature.warnings
    assert "matures at the end of 2032, with 10 years" in immature.notes[0]
