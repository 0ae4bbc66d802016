import io

import pytest
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from tests.pages import hidden, text
from tests.reviews.filings.filed import GIVEN, worksheet
from units.worksheets.forms import flattened
from units.worksheets.models import Worksheet


@pytest.mark.parametrize(
    ("key", "changes", "figure"),
    [
        ("operating", {"quantity": 7, "items": [{"item": "=Lime", "cost": 1}, {"item": "Water", "cost": 1}]}, "0.2857"),
        ("emissions", {}, "1.1700"),
        ("exception", {"usual": "2.5", "asked": "2.25", "per": "$/MMBtu"}, "-0.2500"),
    ],
)
def test_the_page_the_workbook_and_the_pdf_show_one_figure(market, visit, key, changes, figure):
    sheet, client = worksheet(market, market.unit(), key, **changes), visit(market.seller())
    dollars = f"${figure}".replace("$-", "-$")
    assert dollars in text(client.get(sheet.get_absolute_url()))
    xlsx, pdf = (client.get(reverse("worksheet_download", args=[sheet.pk, kind])).content for kind in ("xlsx", "pdf"))
    book = load_workbook(io.BytesIO(xlsx))
    assert list(book["Results"].values)[-1][1] == float(figure)
    assert not [cell for page in book for row in page for cell in row if cell.data_type == "f"]
    assert dollars in PdfReader(io.BytesIO(pdf)).pages[0].extract_text()


def test_a_fault_in_one_row_is_shown_there_and_loses_nothing(market, visit):
    url = f"{reverse('worksheet_new', args=['operating'])}?unit={market.unit().pk}"
    client, typed = visit(market.seller()), flattened(GIVEN["operating"]) | {"items-2-item": "Water"}
    page = client.post(url, typed)
    assert page.context["form"].errors == {"items-2-cost": ["This field is required."]}
    assert 'value="Water"' in page.text and not Worksheet.objects.exists()
    longer = client.post(url, typed | {"more": "1"})
    assert 'value="Water"' in longer.text and 'name="items-12-cost"' in longer.text and "required." not in longer.text
    assert "$2.0000/MWh" in text(client.post(url, typed | {"items-2-cost": "50"}, follow=True))
    many = {f"items-{n}-{column}": "1" for n in range(5000) for column in ("item", "cost")}
    assert "give from 1 to 50 rows" in text(client.post(url, typed | many))


def test_a_colleagues_save_is_not_overwritten_unseen(market, visit):
    sheet = worksheet(market, market.unit(), "operating")
    url, colleague = reverse("worksheet_edit", args=[sheet.pk]), market.user(sheet.organisation, "colleague")
    first, second, typed = visit(market.seller()), visit(colleague), flattened(GIVEN["operating"])
    opened = hidden(second.get(url))
    first.post(url, hidden(first.get(url)) | typed | {"quantity": "200"})
    warned = second.post(url, opened | typed | {"quantity": "300"})
    assert "Alder user saved this worksheet" in text(warned) and Worksheet.objects.get().given["quantity"] == "200"
    second.post(url, hidden(warned) | typed | {"quantity": "300"})
    assert Worksheet.objects.get().given["quantity"] == "300"


def test_a_worksheet_is_not_started_for_anothers_unit(market, visit):
    url = f"{reverse('worksheet_new', args=['operating'])}?unit={market.unit('zzalder').pk}"
    page = visit(market.seller("Birch")).post(url, flattened(GIVEN["operating"]))
    assert "zzalder" not in page.text and not Worksheet.objects.exists()


def test_emissions_from_a_fuel_that_the_unit_lacks_are_flagged(market, visit):
    (gas,) = GIVEN["emissions"]["discharges"]
    sheet = worksheet(market, market.unit(), "emissions", discharges=[gas, gas | {"fuel": "coal"}])
    page = text(visit(market.seller()).get(sheet.get_absolute_url()))
    assert "do not include coal" in page
    assert "do not include natural gas" not in page
