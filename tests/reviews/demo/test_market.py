import pytest
from django.urls import reverse

from fcp import clock
from fcp.accounts.models import Party
from fcp.audit.chain import verify
from fcp.audit.verifying import verify_all
from fcp.calendar.business_days import Calendar
from reviews.demo.market import build
from reviews.expiry.models import Rebuttal
from reviews.offers.standing import with_standing
from reviews.policies.models import Policy, ReviewClock, State
from tests.market import moment
from tests.pages import text
from units.registry.models import Unit


@pytest.fixture
def demo(db, settings):
    settings.DEMO, settings.ROOT_URLCONF = True, "tests.reviews.demo.urls"
    yield
    settings.DATA_DIR.demo_clock.unlink(missing_ok=True)


@pytest.mark.parametrize("when", ["2027-11-27 00:05", "2028-02-29 23:50"])
def test_on_any_day_the_demo_has_something_of_everything(demo, time_machine, client, when):
    time_machine.move_to(moment(when).timestamp())
    build()
    assert set(Policy.objects.values_list("state", flat=True)) == set(State.values)
    assert Policy.objects.count() >= 12
    assert Rebuttal.objects.get().state == "open"
    assert with_standing(Unit.objects.all(), clock.today()).filter(standing="temporary").exists()
    for unit in Unit.objects.select_related("seller"):
        assert unit.name.startswith("Birch Run " if unit.seller.name == "Birch Energy" else "Alder Point ")
    entries = verify().sound_entries
    build()
    assert verify().sound_entries == entries > 50
    assert verify_all().fault == ""

    running = ReviewClock.objects.filter(party=Party.MMU, closed_on=None, missed_for=None).earliest("due_on")
    assert Calendar().between(clock.today(), running.due_on) <= 1
    assert client.post(reverse("demo_clock"), {"days": 7})["Location"].startswith("/accounts/login/")
    assert client.post("/accounts/login/", {"login": "alder@example.com", "password": "demo"})["Location"] == "/"
    client.post(reverse("demo_role"), {"role": "mmu"})
    page = client.post(reverse("demo_clock"), {"days": 7, "next": running.policy.get_absolute_url()}, follow=True)
    assert "The MMU did not finish its review" in text(page)
    assert Rebuttal.objects.get().state == "lapsed"
