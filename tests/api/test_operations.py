from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext

from reviews.demo.texts import index_source
from reviews.methods.method import Method
from reviews.policies import drafting
from reviews.transfers.actions import record_transfer
from tests.api.calling import fault
from tests.market import pdf
from units.prices.actions import add_series


def computed(market):
    return {"gas": Method(day_ahead=[index_source(market.index), index_source(market.index, 2, 30)])}


def test_a_policy_goes_from_draft_to_rebuttal(market, program):
    market.settle({"2026-02-27": "3.10"})
    text = drafting.draft_of(market.draft(methods=computed(market))).stored
    text["methods"]["gas"]["day_ahead"][0]["series"] = {"id": market.index.pk}
    seller, mmu, pjm = program(market.seller()), program(market.mmu), program(market.pjm)
    made = seller.ok("POST", "policies", text)
    at, seen = f"policies/{made['policy']['id']}", made["draft"]["version"]
    assert made["draft"]["content"]["methods"]["gas"]["day_ahead"][0]["series"]["name"] == market.index.name
    seller.ok("PUT", f"{at}/draft?seen={seen}", made["draft"]["content"] | {"title": "Second"})
    assert fault(seller("PUT", f"{at}/draft?seen={seen}", text)) == (422, "seen")
    seller.ok("POST", f"{at}/files", form={"files": pdf()})
    assert seller.ok("POST", f"{at}/submit", {})["clocks"][0]["party"] == "mmu"
    mmu.ok("POST", f"{at}/determine", {"revision": 1, "passed": True, "reasons": "Complete."})
    assert pjm.ok("POST", f"{at}/approve", {"revision": 1})["policy"]["effective_on"] == "2026-03-03"
    pjm.ok("POST", f"{at}/expire-now", {"rationale": "Not followed."})
    seller.ok("POST", f"{at}/rebut", form={"statement": "It was.", "files": pdf()})
    end = pjm.ok("POST", f"{at}/decide-rebuttal", {"upheld": True, "explanation": "So it was."})
    assert (end["policy"]["title"], end["rebuttals"][0]["state"]) == ("Second", "upheld")
    assert end["revisions"][0]["determination"]["passed"] and len(end["revisions"][0]["documents"]) == 1


def test_a_draft_holds_only_what_the_form_could(market, program):
    theirs = add_series(market.seller("Birch"), market.now, name="Secret", source="S", unit="$/MMBtu")
    call = program(market.seller())

    def source(**row):
        return {"methods": {"gas": {"day_ahead": [{"kind": "index"} | row]}}}

    row = "methods.gas.day_ahead[0]"
    for field, text in [
        ("title", {"title": "x" * 201}),
        ("reason", {"reason": "whim"}),
        ("fuels", {"fuels": ["peat"]}),
        ("units", {"units": [{"id": market.unit(seller="Birch").pk}]}),
        ("example_day", {"example_day": "0001-01-01"}),
        ("answers.peat", {"answers": {"peat": {}}}),
        ("answers.gas.colour", {"answers": {"gas": {"colour": "red"}}}),
        ("answers.gas.intraday", {"answers": {"gas": {"intraday": "maybe"}}}),
        ("answers.gas.validation_time", {"answers": {"gas": {"validation_time": "25:00"}}}),
        ("methods.gas.loss_percent", {"methods": {"gas": {"loss_percent": 100}}}),
        ("methods.gas.charges", {"methods": {"gas": {"charges": [{}] * 13}}}),
        ("methods.gas.emissions[0].season_opens", {"methods": {"gas": {"emissions": [{"season_opens": "13-45"}]}}}),
        (f"{row}.series", source(series={"id": theirs.pk})),
        (f"{row}.lag_days", source(lag_days=10**9)),
        (f"{row}.price", source(price=3)),
        (f"{row}.parts[0].kind", source(kind="blend", parts=[{"kind": "blend"}])),
    ]:
        assert fault(call("POST", "policies", text)) == (422, field)
    assert not call.ok("GET", "policies")["count"]


def test_a_fleet_is_priced_in_one_call_and_no_more_queries_when_it_grows(market, program):
    market.settle({"2026-02-27": "3.10"})
    call, queries = program(market.seller(), read_only=True), []
    call.ok("GET", "units")
    for _ in range(2):
        market.approved(market.unit(a=0, b=10, c=0), methods=computed(market))
        market.unit(a=0, b=10, c=0)
        with CaptureQueriesContext(connection) as made:
            fleet = call.ok("GET", "standing")
        queries.append(len(made))
    assert queries[0] == queries[1]
    assert (fleet["day"], fleet["count"]) == ("2026-03-03", 4)
    for unit in fleet["items"]:
        period = unit["costs"][0]["periods"][0]
        assert (float(period["fuel_cost"]), period["prices"][-1]) == (3.1, "31.00")
    assert sorted(unit["standing"] for unit in fleet["items"]) == ["policy"] * 2 + ["temporary"] * 2

    offer = {"unit": unit["code"], "day": fleet["day"], "points": [{"mw": unit["mw"][-1], "price": "31.50"}]}
    assert program(market.seller()).ok("POST", "offer-checks", {"offers": [offer]})["results"][0]["verdict"] == "over"


def test_each_owner_sees_only_its_own_days(market, program):
    record_transfer(
        market.pjm, market.now, [market.unit()], buyer=market.seller("Birch").organisation, day=date(2026, 6, 1)
    )

    def counts():
        calls = [program(market.seller(name)) for name in ("Alder", "Birch")]
        return [
            [call.ok("GET", f"standing?day={day}")["count"] for day in ("2026-05-31", "2026-06-01")] for call in calls
        ]

    assert counts() == [[1, 0], [0, 0]]
    market.sweep("2026-06-02")
    assert counts() == [[1, 0], [0, 1]]


def test_fuel_reviews_keep_every_digit_and_are_paged(market, program):
    units, call = [market.unit(), market.unit()], program(market.seller())
    rows = ",".join(f'{{"unit": {unit.pk}, "costs": {{"gas": 123456789.0123456789}}}}' for unit in units)
    call.ok("POST", "fuel-reviews", f'{{"checked": "Invoices", "reviews": [{rows}]}}')
    page = call.ok("GET", "fuel-reviews?limit=1&offset=1")
    assert (page["count"], [row["costs"] for row in page["items"]]) == (2, [{"gas": "123456789.0123456789"}])


def test_a_read_only_token_runs_the_calculators_exactly(market, program):
    call = program(market.compliance, read_only=True)
    given = '{"operating_day": "2026-03-03", "fuels": [{"price": %s}]}'
    assert call.ok("POST", "calculators/fuel-cost", given % "3.00005")["fuel_cost"] == "3.0001"
    assert fault(call("POST", "calculators/fuel-cost", given % "true")) == (422, "fuels[0].price")
