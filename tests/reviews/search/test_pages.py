from django.urls import reverse

from reviews.policies import drafting
from tests.pages import body


def counts(client, typed):
    return {kind: len(hits) for kind, hits, _ in client.get(reverse("search"), {"q": typed}).context["found"]}


def test_one_box_finds_policies_units_sellers_and_text(market, visit):
    unit = market.unit("Harbor CT 1", code="00123-GT1", plant="Quayside")
    policy = market.submit(unit, title="Winter peakers", day_ahead="Barges & <b>deliver</b> the fuel weekly.")
    market.determine(policy)
    client = visit(market.mmu)
    assert counts(client, "winter peak") == {"policies": 1, "revisions": 1}
    assert counts(client, policy.number.lower())["policies"] == 1
    for typed in ("00123-GT1", "00123", "quay", "harbor ct 1"):
        assert counts(client, typed)["units"] == 1, typed
    assert counts(client, "alder") == {"sellers": 1}
    assert counts(client, "barge delivering") == {"revisions": 1}
    assert counts(client, "barge -weekly") == counts(client, '"weekly barges"') == {}
    page = body(client.get(reverse("search"), {"q": "barge", "in": "revisions"}))
    assert "<mark>Barges</mark> &amp;" in page
    assert "<b>" not in page
    for odd in ("'", "a:*&|!(", "\\", "the", "²", "\x00", "x" * 300):
        assert client.get(reverse("search"), {"q": odd}).status_code == 200


def test_a_marker_gives_no_hit_or_count_outside_its_audience(market, visit):
    unit = market.unit("zzfiledzz")
    policy = market.submit(unit, title="zzfiledzz")
    market.review_fuel(unit, checked="zzfiledzz")
    drafting.start_revision(market.seller(), market.now, policy)
    market.edit(policy, summary="zzdraftzz")
    market.draft(unit, title="zzdraftzz")
    assert counts(visit(market.seller()), "zzdraftzz") == {"policies": 1, "drafts": 2}
    for reviewer in (market.mmu, market.pjm, market.compliance):
        assert counts(visit(reviewer), "zzdraft") == {}
        assert counts(visit(reviewer), "zzfiledzz") == {"policies": 1, "units": 1, "revisions": 1, "reviews": 1}
    for typed in ("zzdraftzz", "zzfiledzz", "alder", policy.number, "-nothing"):
        assert set(counts(visit(market.seller("Birch")), typed)) <= ({"sellers"} if typed == "-nothing" else set())


def test_old_matches_are_found_behind_newer_rows_and_pages_miss_none(market, visit):
    units = [market.unit(f"{'Old' if n < 7 else 'New'} mill {n}", priced=False) for n in range(32)]
    client = visit(market.mmu)

    def names(**query):
        ((_, hits, more),) = client.get(reverse("search"), query).context["found"]
        return [title.partition(" (")[0] for title, _, _ in hits], more

    newest_first = [unit.name for unit in reversed(units)]
    assert names(q="mill") == (newest_first[:5], True)
    assert names(q="old") == (newest_first[25:30], True)
    assert names(q="mill", **{"in": "units"}) == (newest_first[:25], True)
    assert names(q="mill", page=2, **{"in": "units"}) == (newest_first[25:], False)
