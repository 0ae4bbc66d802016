"""Every URL, as every role, another seller and a stranger (V1, V3, V4)."""

from dataclasses import dataclass
from datetime import date
from types import SimpleNamespace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from fcp.accounts.models import Role
from fcp.api.tokens import issue_token
from fcp.audit.sealing import seal_ended_days
from fcp.imports import actions as imports
from fcp.imports.kinds import KINDS
from fcp.notices.models import Notice
from reviews.agenda.feed import open_feed
from reviews.checks.actions import check_rows
from reviews.checks.offers import Offered
from reviews.demo.texts import index_source
from reviews.discussion.actions import write_comment
from reviews.methods.method import Method
from reviews.policies import drafting, filing
from reviews.transfers.actions import record_transfer
from tests.market import Market, pdf
from tests.pages import assert_guarded, body
from tests.reviews.evidence.requested import requested
from tests.reviews.filings.filed import filed, worksheet
from tests.scenarios.story import stored_rows
from tests.units.prices.private import private_series
from units.prices.actions import upload_prices

ALDER_ONLY = "zzdraftzz"  # in what only the seller's own company may see
NOT_BIRCH = "zzalderzz"  # in what the reviewers may see too

ALDER = {"alder", "alder_compliance"}
REVIEWERS = {"mmu", "pjm", "administrator", "compliance"}
PARTIES = ALDER | REVIEWERS
SIGNED_IN = PARTIES | {"birch"}
ANYONE = SIGNED_IN | {"stranger"}
SELLERS, PJM, ADMINISTRATOR = {"alder", "birch"}, {"pjm", "administrator"}, {"administrator"}


@dataclass
class Route:
    args: str  # names in `world`
    opens_for: set
    exists_for: set = frozenset(SIGNED_IN)  # these get a 403 where it does not open, and the rest a 404
    shows: str = ""  # a marker that it must show to those for whom it opens


def of_policy(opens_for, args="policy", shows=NOT_BIRCH):
    return Route(args, opens_for, PARTIES, shows)


def of_draft(opens_for, args="draft"):
    return Route(args, opens_for, ALDER, ALDER_ONLY)


def of_unit(opens_for, args="unit"):
    return Route(args, opens_for, PARTIES, NOT_BIRCH)


ROUTES = {
    "account_login": [Route("", ANYONE)],
    "account_logout": [Route("", SIGNED_IN)],
    "account_inactive": [Route("", ANYONE)],
    "account_change_password": [Route("", SIGNED_IN)],
    "account_reset_password": [Route("", ANYONE)],
    "account_reset_password_done": [Route("", ANYONE)],
    "account_reset_password_from_key": [Route("word word", ANYONE)],
    "account_reset_password_from_key_done": [Route("", ANYONE)],
    "mfa_authenticate": [Route("", ANYONE)],
    **{name: [Route("word", set(), set())] for name in ("sso", "sso_callback")},
    "two_factor": [Route("", SIGNED_IN)],
    "organisation_two_factor": [Route("seller", ADMINISTRATOR)],
    "user_two_factor": [Route("user", ADMINISTRATOR)],
    "setup": [Route("word", set(), set())],
    "health": [Route("", ANYONE)],
    "unsent_mail": [Route("", ADMINISTRATOR)],
    **{name: [Route("", ADMINISTRATOR)] for name in ("organisations", "organisation_add")},
    **{
        name: [Route("seller", ADMINISTRATOR)]
        for name in ("organisation", "organisation_rename", "organisation_invite")
    },
    **{name: [Route("user", ADMINISTRATOR)] for name in ("user_change", "user_link")},
    **{
        name: [Route("", SIGNED_IN)]
        for name in ("home", "inbox", "log", "holidays", "prices", "policies", "units", "fuel_reviews", "findings")
    },
    **{name: [Route("seller", ADMINISTRATOR)] for name in ("agent_add", "agent_remove")},
    **{name: [Route("", SIGNED_IN)] for name in ("profile", "calendar", "calendar_feed")},
    "seals": [Route("", SIGNED_IN)],
    "seal": [Route("sealed_day", SIGNED_IN, shows="Last hash")],
    "tokens": [Route("", SIGNED_IN)],
    "token_revoke": [Route("token", {"alder"}, {"alder"}, ALDER_ONLY)],
    "company_switch": [Route("seller", ALDER, ALDER)],
    "agent_answer": [Route("agent_invitation", {"birch"}, {"birch"})],
    "calendar_ics": [Route("feed", ANYONE, shows="VEVENT")],
    "notice": [Route("notice", ALDER, ALDER)],
    **{name: [Route("", SIGNED_IN)] for name in ("offer_check", "offer_checks", "offer_check_template")},
    **{name: [Route("", SIGNED_IN)] for name in ("escalation_index", "maintenance_template")},
    "imports": [Route("", SIGNED_IN)],
    **{name: [Route("import_kind", SELLERS | PJM)] for name in ("import_upload", "import_template")},
    "import": [Route("own_import", ALDER, ALDER, ALDER_ONLY)],
    "import_columns": [Route("own_import", {"alder"}, ALDER, ALDER_ONLY)],
    "offer_check_file": [Route("", SELLERS | PJM | {"mmu"})],
    "offer_check_results": [Route("trial", ALDER, ALDER, ALDER_ONLY), Route("mmu_check", {"mmu"}, {"mmu"}, NOT_BIRCH)],
    "offer_check_findings": [Route("trial", set(), ALDER), Route("mmu_check", {"mmu"}, {"mmu"})],
    "holiday_add": [Route("", PJM)],
    "holiday_remove": [Route("day", PJM)],
    **{name: [Route("", SELLERS)] for name in ("unit_add", "policy_new", "fuel_review")},
    "unit": [of_unit(PARTIES)],
    "finding": [of_unit(PARTIES, "finding")],
    "finding_respond": [of_unit({"alder"}, "finding")],
    "unit_history": [of_unit(PARTIES)],
    "unit_offer": [of_unit(PARTIES, "unit day")],
    "unit_cost": [of_unit(PARTIES, "unit day")],
    "unit_change": [of_unit({"alder"})],
    "unit_curve": [of_unit({"alder"})],
    "unit_transfer": [of_unit(PJM)],
    "unit_retire": [of_unit(PJM | {"alder"})],
    "search": [Route("", SIGNED_IN)],
    "reports": [Route("", SIGNED_IN)],
    "report": [Route("findings_report", SIGNED_IN)],
    "policy_letter": [of_policy(PARTIES, "expired letter", shows="%PDF"), Route("policy letter", set(), set())],
    "policy_pdf": [of_policy(PARTIES, "expired", shows="%PDF"), Route("draft", set(), set())],
    "transfers": [Route("", SIGNED_IN)],
    "transfer_move": [Route("transfer", PJM, PARTIES, NOT_BIRCH)],
    "transfer_cancel": [Route("transfer", PJM, PARTIES, NOT_BIRCH)],
    "transfer_affirm": [Route("transfer", {"alder"}, PARTIES, NOT_BIRCH)],
    "unit_points": [of_unit(PJM)],
    **{name: [Route("", PJM)] for name in ("bulk_expiration", "bulk_extend", "bulk_points")},
    **{name: [Route("", SIGNED_IN)] for name in ("requests", "evidence_list")},
    **{name: [Route("", SELLERS)] for name in ("advance_notice", "evidence_add")},
    "policy_request_update": [of_policy(PJM), of_draft(set())],
    "unit_request_filing": [of_unit(PJM)],
    "unit_request_evidence": [of_unit(PJM | {"mmu"})],
    "update_request": [of_unit(PARTIES, "update_request")],
    "update_request_start": [of_unit({"alder"}, "update_request")],
    "update_request_call_off": [of_unit(PJM, "update_request")],
    "evidence": [of_unit(PARTIES, "disclosed"), of_draft(ALDER, "undisclosed")],
    "evidence_remove": [of_unit({"alder"}, "disclosed"), Route("undisclosed", {"alder"}, ALDER)],
    "evidence_file": [
        of_unit(PARTIES, "disclosed disclosed_file"),
        of_draft(ALDER, "undisclosed undisclosed_file"),
        Route("disclosed undisclosed_file", set(), set()),
    ],
    "evidence_request": [of_unit(PARTIES, "evidence_request")],
    "evidence_answer": [of_unit({"alder"}, "evidence_request")],
    "evidence_call_off": [of_unit({"mmu"}, "evidence_request")],
    "answer_file": [
        of_unit(PARTIES, "evidence_request answer_file"),
        Route("evidence_request undisclosed_file", set(), set()),
    ],
    "series": [Route("series", SIGNED_IN), *(of_unit(PARTIES, own) for own in ("own_index", "book", "tank"))],
    "series_add": [Route("", PJM | SELLERS)],
    "price_enter": [Route("series", PJM), of_unit({"alder"}, "own_index"), Route("book", set(), set())],
    "prices_upload": [Route("", PJM | SELLERS)],
    "prices_preview": [
        Route("upload", PJM, SIGNED_IN - SELLERS),
        Route("own_upload", {"alder"}, SIGNED_IN - PJM - {"birch"}, ALDER_ONLY),
    ],
    "quote_enter": [of_unit({"alder"}, "book")],
    "quote_evidence": [of_unit(PARTIES, "book quote"), Route("series quote", set(), set())],
    "delivery_enter": [of_unit({"alder"}, "tank")],
    **{name: [of_unit({"alder"}, "tank delivery")] for name in ("delivery_correct", "delivery_strike")},
    "batch_upload": [of_unit({"alder"}, "book"), of_unit({"alder"}, "tank"), Route("series", set(), set())],
    "batch_preview": [Route("tank batch", {"alder"}, PARTIES, ALDER_ONLY)],
    "policy": [of_policy(PARTIES), of_policy(PARTIES, "expired"), of_draft(ALDER)],
    "policy_pack": [of_policy(PARTIES, shows="PK"), Route("draft", ALDER, ALDER, "PK")],
    "unit_pack": [of_unit(PARTIES)],
    "policy_history": [of_policy(PARTIES), of_draft(ALDER), of_policy(PARTIES, "filing")],
    "filings": [Route("", SIGNED_IN)],
    "filing": [of_policy(PARTIES, "filing"), Route("policy", set(), set())],
    "filing_download": [of_policy(PARTIES, "filing xlsx", shows="")],
    "filing_reopen": [of_policy({"alder"}, "filing")],
    "filing_approve": [of_policy(PJM, "filing")],
    "worksheets": [Route("", SIGNED_IN)],
    "worksheet_new": [Route("worksheet_kind", SIGNED_IN - {"compliance", "alder_compliance"})],
    "worksheet": [of_draft(ALDER, "worksheet")],
    "worksheet_download": [Route("worksheet xlsx", ALDER, ALDER)],
    "worksheet_file": [of_draft(ALDER, "worksheet worksheet_file")],
    **{f"worksheet_{step}": [of_draft({"alder"}, "worksheet")] for step in ("edit", "delete", "submit")},
    "policy_file": [
        of_policy(PARTIES, "policy filed_file"),
        of_policy(PARTIES, "expired rebuttal_file"),
        of_draft(ALDER, "policy unsent_file"),
        of_draft(ALDER, "draft draft_file"),
        Route("policy draft_file", set(), set()),
    ],
    **{
        name: [of_policy({"alder"}), of_draft({"alder"})]
        for name in ("policy_edit", "policy_files", "policy_example", "policy_submit", "policy_discard")
    },
    "policy_discussion": [of_policy(PARTIES), of_draft(ALDER)],
    "policy_assign": [of_policy(PJM | {"mmu"}), of_draft(set())],
    "comment_write": [of_policy(PJM | {"mmu", "alder"}), of_draft({"alder"})],
    "comment_reply": [of_policy(PJM | {"mmu", "alder"}, "policy request"), of_draft({"alder"}, "policy note")],
    "comment_answer": [of_policy({"alder"}, "policy request")],
    "comment_edit": [of_policy({"mmu"}, "policy request"), of_draft({"alder"}, "policy note")],
    "comment_file": [of_draft(ALDER, "policy note note_file"), Route("policy request note_file", set(), set())],
    "policy_backtest": [of_policy(PARTIES), of_draft(ALDER)],
    "policy_workbook": [of_policy(PARTIES, "policy gas", shows="PK"), Route("draft gas", ALDER, ALDER, "PK")],
    "policy_method": [of_policy({"alder"}, "policy gas"), of_draft({"alder"}, "draft gas")],
    "policy_fuel": [of_policy({"alder"}, "policy gas"), of_draft({"alder"}, "draft gas")],
    **{
        name: [of_policy(who), of_draft(who & ALDER)]
        for who, names in [
            ({"alder"}, "revise withdraw early delay confirm rebut"),
            ({"mmu"}, "take_up determine"),
            (PJM, "agree approve reject expiration expire ruling"),
        ]
        for name in (f"policy_{name}" for name in names.split())
    },
}
UPLOADS = {name for name in ROUTES if name.endswith("_file")} - {"offer_check_file"} | {"quote_evidence"}
OPEN_TO_STRANGERS = {name for name, routes in ROUTES.items() if "stranger" in routes[0].opens_for}
OPEN_TO_STRANGERS |= {"setup", "sso", "sso_callback"}


@pytest.fixture(scope="module")
def market(django_db_setup, django_db_blocker):
    """One for the whole module. Each test runs in a savepoint, so all of them meet the same rows."""
    with django_db_blocker.unblock(), transaction.atomic():
        yield Market()
        transaction.set_rollback(True)


@pytest.fixture
def world(built_world, db):
    return built_world


@pytest.fixture(scope="module")
def built_world(market):
    alder = market.seller("Alder")
    unit = market.unit(f"Unit {NOT_BIRCH}", code=NOT_BIRCH)
    expired = market.approved(unit, title=f"Expired {NOT_BIRCH}")
    market.sweep("2026-05-04")
    market.review_fuel(unit, checked=NOT_BIRCH)
    market.expire_now(expired)
    market.rebut(expired, NOT_BIRCH)

    market.settle({"2026-05-01": "3.10"})
    methods = {"gas": Method(day_ahead=[index_source(market.index), index_source(market.index, 2, 30)])}
    policy = market.draft(unit, title=f"Filed {NOT_BIRCH}", methods=methods)
    drafting.attach_files(alder, market.now, policy, [pdf(f"{NOT_BIRCH}.pdf", NOT_BIRCH)])
    filing.submit(alder, market.now, policy)
    drafting.start_revision(alder, market.now, policy)
    market.edit(policy, summary=ALDER_ONLY, title=f"{ALDER_ONLY} {NOT_BIRCH}")
    draft = market.draft(unit, title=f"Draft {ALDER_ONLY}", records=ALDER_ONLY, methods=methods)
    for holder in (policy, draft):
        drafting.attach_files(alder, market.now, holder, [pdf(f"{ALDER_ONLY}.pdf", ALDER_ONLY)])
    request = write_comment(market.mmu, market.now, policy, text=NOT_BIRCH, audience="all", is_request=True)
    note = write_comment(alder, market.now, policy, text=ALDER_ONLY, files=[pdf(text=ALDER_ONLY)])
    cost_filing = filed(market, unit, "operating", title=NOT_BIRCH)
    sheet = worksheet(market, unit, "operating", title=ALDER_ONLY)
    source = sheet.sources.create(field="file", document=drafting.draft_of(draft).documents.get())
    market.unit(seller="Birch")
    bought = market.unit(f"Bought {NOT_BIRCH}", seller="Cedar")
    record_transfer(market.pjm, market.now, [bought], buyer=alder.organisation, day=date(2026, 9, 1))
    market.sweep("2026-06-01")

    prices = SimpleUploadedFile("prices.csv", b"Date,Price\n2026-03-02,3.10\n")
    users = {
        "alder": alder,
        "alder_compliance": market.user(alder.organisation, "alder compliance", Role.COMPLIANCE),
        "birch": market.seller("Birch"),
        "mmu": market.mmu,
        "pjm": market.user(market.pjm.organisation, "pjm staff"),
        "administrator": market.pjm,
        "compliance": market.compliance,
        "stranger": None,
    }
    issue_token(alder, market.now, name=ALDER_ONLY, read_only=True)
    return SimpleNamespace(
        users=users,
        token=alder.api_tokens.get().pk,
        word="word",
        sealed_day=seal_ended_days(market.now)[-1].day,
        feed=open_feed(alder, market.now).rpartition("/")[2].removesuffix(".ics"),
        agent_invitation=alder.organisation.agent_invitations.create(email="birch@example.com", role=Role.MEMBER).pk,
        trial=check_rows(alder, market.now, [Offered(ALDER_ONLY, market.today)]).pk,
        mmu_check=check_rows(market.mmu, market.now, [Offered(NOT_BIRCH, market.today)]).pk,
        import_kind="units",
        own_import=imports.upload(alder, market.now, KINDS["units"], SimpleUploadedFile(ALDER_ONLY, b"ID,MW\n1,5")).pk,
        filing=cost_filing.pk,
        worksheet=sheet.pk,
        worksheet_file=source.document_id,
        worksheet_kind="oil_tank",
        xlsx="xlsx",
        gas="gas",
        day=date(2026, 11, 27),
        seller=alder.organisation_id,
        user=alder.pk,
        unit=unit.pk,
        finding=unit.findings.first().pk,
        findings_report="findings",
        letter=expired.letters.first().pk,
        transfer=bought.owners.last().pk,
        policy=policy.pk,
        request=request.pk,
        note=note.pk,
        note_file=note.documents.get().pk,
        expired=expired.pk,
        draft=draft.pk,
        series=market.index.pk,
        **requested(market, unit, NOT_BIRCH, ALDER_ONLY),
        **private_series(market, NOT_BIRCH, ALDER_ONLY),
        upload=upload_prices(market.pjm, market.now, prices).pk,
        notice=Notice.objects.visible_to(alder)[0].pk,
        filed_file=policy.revision.documents.get().pk,
        unsent_file=drafting.draft_of(policy).documents.last().pk,
        draft_file=drafting.draft_of(draft).documents.get().pk,
        rebuttal_file=expired.rebuttals.get().documents.get().pk,
    )


def route_names(resolver):
    for pattern in resolver.url_patterns:
        yield from route_names(pattern) if isinstance(pattern, URLResolver) else [pattern.name]


def test_every_url_is_known_here():
    from tests.api.test_access import API_NAMES  # which imports this module's world

    assert sorted(route_names(get_resolver()), key=str) == sorted([*ROUTES, *API_NAMES])


@pytest.mark.parametrize("role", sorted(ANYONE))
def test_each_role_gets_what_is_its_own_and_no_more(world, visit, role):
    client = visit(world.users[role])
    secrets = ([] if role in ALDER else [ALDER_ONLY]) + ([] if role in PARTIES else [NOT_BIRCH])
    refused = []
    for name, routes in ROUTES.items():
        for route in routes:
            url = reverse(name, args=[getattr(world, key) for key in route.args.split()])
            response = client.get(url)
            page = body(response)
            assert_guarded(response, page, upload=name in UPLOADS and role in route.opens_for)
            if role in route.opens_for:
                assert response.status_code in ({200, 503} if name == "health" else {200, 302}), url
                assert not response.get("Location", "").startswith("/accounts/login/"), url
                assert route.shows in page, url
                for variant in ("format=csv", "compare=previous"):  # wherever the page offers it
                    page += body(client.get(f"{url}?{variant}")) if variant in page else ""
            elif role == "stranger" and name not in OPEN_TO_STRANGERS:
                assert response["Location"].startswith("/accounts/login/"), url
            else:
                assert response.status_code == (403 if role in route.exists_for else 404), url
            assert not [secret for secret in secrets if secret in page], url
            refused += [] if role in route.opens_for else [url]

    before = stored_rows()
    for url in refused:
        response = client.post(url, {"revision": 1, "name": "x", "note": "x", "rationale": "x", "title": "x"})
        assert response.status_code in ({302, 404} if role == "stranger" else {403, 404, 405}), url
    assert stored_rows() == before


@pytest.mark.parametrize("name", ["policies", "filings", "units", "fuel_reviews", "findings", "prices", "log"])
def test_lists_and_their_downloads_do_show_the_marker_to_its_audience(world, visit, name):
    for role in PARTIES:
        client = visit(world.users[role])
        assert NOT_BIRCH in body(client.get(reverse(name)))
        assert NOT_BIRCH in body(client.get(reverse(name), {"format": "csv"}))


def test_a_filter_reveals_nothing(world, visit):
    searches = [("policies", {"text": ALDER_ONLY}), ("policies", {"state": "draft"}), ("log", {"summary": ALDER_ONLY})]
    for name, query in searches:
        assert visit(world.users["alder"]).get(reverse(name), query).context["table"].paginator.count
        for role in REVIEWERS | {"birch"}:
            assert not visit(world.users[role]).get(reverse(name), query).context["table"].paginator.count


def test_a_seller_cannot_reach_anothers_records_through_a_form(world, visit):
    birch = visit(world.users["birch"])
    assert birch.post(reverse("policy_new"), {"copy": world.policy}).context["form"].errors
    editor = birch.post(f"{reverse('policy_new')}?unit={world.unit}")["Location"]
    assert birch.post(editor, {"units": [world.unit]}).context["form"].errors
    assert NOT_BIRCH not in body(birch.get(editor))
    assert birch.get(reverse("fuel_review"), {"unit": world.unit}).status_code == 404


def test_the_demos_controls_do_not_exist_outside_it(world, visit):
    client = visit(world.users["administrator"])
    assert [client.post(url).status_code for url in ("/demo/role/", "/demo/clock/")] == [404, 404]
    assert "demo-banner" not in body(client.get("/"))
