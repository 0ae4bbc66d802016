"""Every operation, as every role, another seller, a read-only token and a stranger (V1, V3, V4)."""

from dataclasses import dataclass

from django.db import transaction

from fcp.api.urls import api
from reviews.reports.base import REPORTS
from tests.api.calling import UNIT, fault
from tests.market import pdf
from tests.pages import assert_guarded, body
from tests.scenarios.story import stored_rows
from tests.test_access import (  # noqa: F401
    ALDER,
    ALDER_ONLY,
    NOT_BIRCH,
    PARTIES,
    PJM,
    SELLERS,
    SIGNED_IN,
    built_world,
    market,
    world,
)


@dataclass
class Case:
    request: str  # the method, and a path with names in `world`
    opens_for: set
    exists_for: set = frozenset(SIGNED_IN)  # these get a 403 where it does not open, and the rest a 404
    body: object = None
    files: str = ""  # the field, if it is a form
    shows: str = ""  # a marker that it must show to those of PARTIES for whom it opens


def listing(path, shows=""):
    return [Case(f"GET {path}", SIGNED_IN, shows=shows)]


def action(tail, who, body=None, method="POST", files=""):
    return [
        Case(f"{method} policies/{{policy}}/{tail}", who, PARTIES, body, files),
        Case(f"{method} policies/{{draft}}/{tail}", who & ALDER, ALDER, body, files),
    ]


OWNER, MMU = {"alder"}, {"mmu"}
PRICES = {"prices": [{"trade_date": "2026-05-05", "value": "3.2"}]}
OFFERS = {"offers": [{"unit": "1", "day": "2026-06-02", "no_load": 1}]}
OPERATIONS = {
    "fleet_standing": listing("standing", NOT_BIRCH) + listing("standing?day=2026-10-01"),
    "list_units": listing("units", NOT_BIRCH),
    "list_series": listing("series", NOT_BIRCH),
    "list_policies": listing("policies", NOT_BIRCH),
    "list_fuel_reviews": listing("fuel-reviews", NOT_BIRCH),
    "list_log": listing("log?limit=5000", NOT_BIRCH),
    "list_questions": listing("questions"),
    "list_calculators": listing("calculators"),
    "list_reports": listing("reports"),
    "run_report": [case for name in REPORTS for case in listing(f"reports/{name}")],
    "calculate": [Case("POST calculators/deadline", SIGNED_IN, body={})],
    "add_unit": [Case("POST units", SELLERS, body=UNIT)],
    "read_unit": [Case("GET units/{unit}", PARTIES, PARTIES, shows=NOT_BIRCH)],
    "change_unit": [Case("PUT units/{unit}", OWNER, PARTIES, UNIT)],
    "assign_pricing_points": [Case("POST units/{unit}/pricing-points", PJM, PARTIES, {})],
    "add_series": [Case("POST series", SELLERS | PJM, body={"name": "N", "source": "S", "unit": "$/ton"})],
    "list_prices": [*listing("series/{series}/prices"), Case("GET series/{own_index}/prices", PARTIES, PARTIES)],
    "enter_prices": [
        Case("POST series/{series}/prices", PJM, body=PRICES),
        Case("POST series/{own_index}/prices", OWNER, PARTIES, PRICES),
    ],
    "upload_prices": [Case("POST price-files", SELLERS | PJM, files="file")],
    "record_fuel_reviews": [Case("POST fuel-reviews", SELLERS, body={"reviews": []})],
    "check_offers": [Case("POST offer-checks", SELLERS | PJM | MMU, body=OFFERS)],
    "list_verdicts": [
        Case("GET offer-checks/{trial}/results", ALDER, ALDER, shows=ALDER_ONLY),
        Case("GET offer-checks/{mmu_check}/results", MMU, MMU, shows=NOT_BIRCH),
    ],
    "list_filings": listing("filings", NOT_BIRCH),
    "approve_filing": [Case("POST filings/{filing}/approve", PJM, PARTIES, {"revision": 1})],
    "list_worksheets": listing("worksheets"),
    "list_worksheet_kinds": listing("worksheet-kinds"),
    "add_worksheet": [Case("POST worksheets", SELLERS | PJM | MMU, body={"kind": "oil_tank", "given": {}})],
    "read_worksheet": [Case("GET worksheets/{worksheet}", ALDER, ALDER, shows=ALDER_ONLY)],
    "change_worksheet": [Case("PUT worksheets/{worksheet}", OWNER, ALDER, {"given": {}})],
    "upload_to_worksheet": [Case("POST worksheets/{worksheet}/files/file", OWNER, ALDER, files="file")],
    "file_worksheet": [Case("POST worksheets/{worksheet}/file", OWNER, ALDER, files="files")],
    "start_draft": [Case("POST policies", SELLERS, body={})],
    "read_policy": [
        Case("GET policies/{policy}", PARTIES, PARTIES, shows=NOT_BIRCH),
        Case("GET policies/{filing}", PARTIES, PARTIES, shows=NOT_BIRCH),
        Case("GET policies/{expired}", PARTIES, PARTIES, shows=NOT_BIRCH),
        Case("GET policies/{draft}", ALDER, ALDER, shows=ALDER_ONLY),
    ],
    "download_file": [
        Case("GET policies/{policy}/files/{filed_file}", PARTIES, PARTIES, shows=NOT_BIRCH),
        Case("GET policies/{expired}/files/{rebuttal_file}", PARTIES, PARTIES),
        Case("GET policies/{policy}/files/{unsent_file}", ALDER, ALDER, shows=ALDER_ONLY),
        Case("GET policies/{policy}/files/{draft_file}", set(), set()),
    ],
    "start_revision": action("draft", OWNER),
    "edit_draft": action("draft", OWNER, {}, "PUT"),
    "discard_draft": action("draft", OWNER, method="DELETE"),
    "attach_files": action("files", OWNER, files="files"),
    "detach_file": action("files/{unsent_file}", OWNER, method="DELETE"),
    **{name: action(name, OWNER, {}) for name in ("submit", "revise", "withdraw", "confirm")},
    "request_early_review": action("early", OWNER),
    "request_delay": action("delay", OWNER),
    "rebut": action("rebut", OWNER, files="files"),
    "take_up": action("take-up", MMU),
    "determine": action("determine", MMU, {"revision": 1, "passed": True, "reasons": "x"}),
    "agree_date": action("agree-date", PJM, {"due": "2026-08-03"}),
    "approve": action("approve", PJM, {"revision": 1, "reason": "x"}),
    "reject": action("reject", PJM, {"revision": 1, "explanation": "x"}),
    "set_expiration": action("set-expiration", PJM, {"expires_on": "2027-01-01", "rationale": "x"}),
    "expire_now": action("expire-now", PJM, {"rationale": "x"}),
    "decide_rebuttal": action("decide-rebuttal", PJM, {"upheld": True, "explanation": "x"}),
}
API_NAMES = [*OPERATIONS, "openapi-json", "openapi-view", "api-root"]


def send(call, case, names):
    method, path = case.request.format_map(vars(names)).split()
    return call(method, path, case.body, form=case.files and {case.files: pdf()})


def test_each_role_gets_what_is_its_own_and_no_more(world, program):  # noqa: F811
    calls = {role: program(world.users[role]) for role in sorted(SIGNED_IN)}
    for role, call in calls.items():
        secrets = ([] if role in ALDER else [ALDER_ONLY]) + ([] if role in PARTIES else [NOT_BIRCH])
        for case in (case for cases in OPERATIONS.values() for case in cases):
            with transaction.atomic():
                response = send(call, case, world)
                text, where = body(response), (role, case.request)
                transaction.set_rollback(True)
            assert_guarded(response, text)
            if role in case.opens_for:
                assert response.status_code in ({200} if "GET" in case.request else {200, 201, 204, 422}), where
                assert role not in PARTIES or case.shows in text, where
            else:
                assert fault(response)[0] == (403 if role in case.exists_for else 404), where
            assert not [secret for secret in secrets if secret in text], where

    readers, stranger = [program(world.users[role], read_only=True) for role in ("alder", "pjm")], program(None)
    stranger.client.force_login(world.users["administrator"])  # a session opens nothing here
    assert [reader("GET", "units").status_code for reader in readers] == [200, 200]
    before = stored_rows()
    for name, (case, *_) in OPERATIONS.items():
        assert fault(send(stranger, case, world)) == (401, "Authorization"), name
        if "GET" not in case.request and name != "calculate":
            assert {fault(send(reader, case, world)) for reader in readers} == {(403, "Authorization")}, name
    assert stored_rows() == before


def test_the_schema_and_its_page_are_open_and_need_no_other_site(client, db):
    paths = client.get("/api/v1/openapi.json").json()["paths"]
    assert {operation["operationId"] for path in paths.values() for operation in path.values()} == set(OPERATIONS)
    page = body(client.get("/api/v1/docs"))
    assert api.title in page and "//" not in page
    assert "/static/ninja/swagger-ui-bundle.js" in page
    assert client.get("/static/ninja/swagger-ui-bundle.js").status_code == 200
