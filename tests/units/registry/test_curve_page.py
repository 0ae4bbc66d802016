from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from fcp.audit.models import Entry
from tests.pages import hidden, text
from units.registry.actions import details_of

TYPED = "50 625\n75 881.25\n100 1150"  # 150 + 9·MW + 0.01·MW²
FLEET = b"""GEN UID,PMax MW,Output_pct_0,Output_pct_1,Output_pct_2,HR_avg_0,HR_incr_1,HR_incr_2
<b>One,100,0.5,1,NA,12000,9000,NA
Two,100,0.5,1,NA,11000,8000,NA
Wind,100,0,0,NA,0,0,NA
"""


def opened(market, visit, **details):
    unit = market.unit(**details)
    client, url = visit(market.owner(unit)), reverse("unit_curve", args=[unit.pk])
    return unit, lambda **data: client.post(url, data)


def curve(unit):
    unit.refresh_from_db()
    return unit.current.a, unit.current.b, unit.current.c


def test_points_are_fitted_shown_and_then_saved_with_the_points_in_the_log(market, visit):
    unit, post = opened(market, visit, performance_factor=Decimal("1.02"))
    page = post(points=TYPED)
    assert "Fitted 150 9 0.01" in text(page)
    assert "75 881.250 881.250 0.000 11,750" in text(page)
    assert curve(unit)[0] == 100

    changed = post(**hidden(page), points=TYPED + "\n90 1000", save="")
    assert "The points have changed" in text(changed)
    assert curve(unit)[0] == 100

    assert post(**hidden(page), points=TYPED, save="").status_code == 302
    assert (*curve(unit), unit.current.performance_factor) == (150, 9, Decimal("0.01"), Decimal("1.02"))
    entry = Entry.objects.get(action="unit.changed")
    assert entry.details["test_points"] == [["50", "625"], ["75", "881.25"], ["100", "1150"]]
    assert "881.25 MMBtu/h at 75 MW" in entry.summary


def test_an_uploaded_table_is_carried_on_as_text(market, visit):
    unit, post = opened(market, visit)
    page = post(points="old", file=SimpleUploadedFile("test.csv", b"MW,Btu/kWh\n50,12000\n100,10500"))
    assert "# test.csv MW, MMBtu/h 50, 600 100, 1050" in text(page)
    post(**hidden(page), points=page.context["form"]["points"].value(), save="")
    assert curve(unit) == (150, 9, 0)


def test_the_seller_picks_a_generator_from_a_fleet(market, visit):
    _, post = opened(market, visit)
    page = post(file=SimpleUploadedFile("gen.csv", FLEET))
    assert "Left out 1 generator with no heat rate: Wind." in text(page)
    assert b"<b>One" not in page.content
    assert "Fitted 150 8 0" in text(post(points=dict(page.context["form"].generators())["Two"]))


def test_faults_and_cautions_are_named_and_the_typing_is_kept(market, visit):
    unit, post = opened(market, visit)
    for points, said in {
        "50 600\n100 lots": '"lots" is not a number',
        "": "Type the test points",
        "50 600\n50.0000001 700\n50.0000002 600": "a billion or more",
        "60 700": "Beyond the points the curve is untested",
        "50 600\n75 850\n100 1050": "c is negative",
        "50 600\n75 825\n100 1050.0012345679": "fewer than 6 significant digits of c = 0.00000098765432",
    }.items():
        page = text(post(points=points))
        assert said in page
        assert " ".join(points.split()) in page
    steep = "90 400\n100 1000"
    assert "burns no fuel at 50 MW" in text(post(**hidden(post(points=steep)), points=steep, save=""))
    assert curve(unit)[0] == 100


def test_the_unit_form_keeps_the_performance_factor_and_the_start(market, visit):
    start = {"start_fuel_mmbtu": Decimal(200), "station_service_mwh": Decimal(3), "station_service_rate": Decimal(-5)}
    unit = market.unit(performance_factor=Decimal("1.02"), **start)
    before, client, url = details_of(unit), visit(market.owner(unit)), reverse("unit_change", args=[unit.pk])
    page = client.get(url)
    form = page.context["form"]
    shown = {field.name: field.value() for field in form if f'name="{field.name}"'.encode() in page.content}
    assert client.post(url, shown).status_code == 302
    unit.refresh_from_db()
    assert details_of(unit) == before
    client.post(url, shown | {"performance_factor": ""})
    unit.refresh_from_db()
    assert unit.current.performance_factor == 1
