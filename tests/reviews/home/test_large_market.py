from datetime import timedelta

import pytest

from fcp.accounts.models import Organisation
from fcp.pages import picking
from reviews.home import overview, views
from reviews.home.tasks import count_units
from tests.pages import text


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(overview, "LARGE", 2)


def test_a_large_markets_tallies_are_the_workers_and_never_old(market, visit, large):
    first, _ = market.unit("First"), market.unit("Second")
    visit(None)
    count_units()
    market.unit("Third")
    market.submit(first)
    page = text(visit(market.pjm).get("/"))
    assert "The temporary offer 2" in page and "Counted at 12:00 ET" in page
    assert "Second" in page and "First" not in page  # a unit that is named is looked at again
    assert "The temporary offer 3" in text(visit(market.seller()).get("/"))
    market.at(market.now + overview.FRESH_FOR + timedelta(seconds=5))
    assert "The temporary offer 3" in text(visit(market.pjm).get("/"))


def test_a_long_queue_is_paged_in_order(market, visit, monkeypatch):
    monkeypatch.setattr(views, "PAGE_SIZE", 2)
    policies = [market.at(f"2026-03-0{day}").submit() for day in (2, 3, 4)]
    client = visit(market.mmu)
    pages = [client.get("/", {"page": n}) for n in (1, 2)]
    assert [duty.about for page in pages for duty in page.context["queue"]] == policies
    assert "All (3)" in text(pages[0]) and "3 to 3 of 3" in text(pages[1])


def test_among_many_sellers_one_is_chosen_by_name(market, visit, monkeypatch):
    monkeypatch.setattr(picking, "MOST_LISTED", 2)
    for name in ("Alder", "Alder East", "Birch"):
        market.unit(f"Mill of {name}.", name)
    client = visit(market.pjm)
    assert 'name="seller-name"' in client.get("/units/").text

    def found(**query):
        page = client.get("/units/", query)
        return [row.record.seller.name for row in page.context["table"].paginated_rows], page

    assert found(**{"seller-name": "alder"})[0] == ["Alder"]
    assert found(**{"seller-name": "bir"})[0] == ["Birch"]
    assert "That could be Alder and Alder East." in text(found(**{"seller-name": "ald"})[1])
    rows, page = found(seller=Organisation.objects.get(name="Birch").pk)
    assert rows == ["Birch"] and 'value="Birch"' in page.text
