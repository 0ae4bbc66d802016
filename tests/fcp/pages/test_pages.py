"""What every form and list promises."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from fcp.audit.models import Entry
from fcp.notices.models import Notice
from reviews.monthly.models import FuelReview
from reviews.policies.drafting import draft_of
from tests.market import PASSWORD
from tests.pages import body, hidden, table, text
from units.prices.actions import enter_prices


def test_a_double_click_submits_once(market, visit):
    policy = market.draft()
    client, url = visit(market.seller()), reverse("policy_submit", args=[policy.pk])
    posted = hidden(client.get(url))
    assert [client.post(url, posted)["Location"] for _ in range(2)] == [policy.get_absolute_url()] * 2
    assert (policy.revisions.count(), policy.clocks.count()) == (1, 1)
    assert Notice.objects.visible_to(market.mmu).filter(subject__contains="Submitted").count() == 1


def test_a_double_click_records_one_review_though_the_rules_allow_two(market, visit):
    unit = market.unit()
    market.approved(unit)
    market.sweep("2026-03-03")
    client, url = visit(market.seller()), reverse("fuel_review")
    posted = hidden(client.get(url)) | {"checked": "Invoices", f"u{unit.pk}": "on", f"u{unit.pk}_gas": "3.10"}
    client.post(url, posted), client.post(url, posted)
    assert FuelReview.objects.count() == 1
    client.post(url, posted | hidden(client.get(url)))
    assert FuelReview.objects.count() == 2


@pytest.mark.parametrize(("who", "recovers"), [("alder", True), ("colleague", False)])
def test_text_typed_as_a_session_ends_comes_back_to_its_author_alone(market, visit, who, recovers):
    policy = market.draft()
    market.user(policy.seller, "colleague")
    client, url = visit(market.seller()), reverse("policy_fuel", args=[policy.pk, "gas"])
    posted = hidden(client.get(url)) | {"day_ahead": "An hour of typing"}
    client.logout()
    sign_in = client.post(url, posted)["Location"]
    page = client.post(sign_in, {"login": f"{who}@example.com", "password": PASSWORD}, follow=True)
    assert page.request["PATH_INFO"] == url
    assert ("An hour of typing" in body(page)) == recovers


def test_a_form_outdated_by_a_new_sign_in_keeps_its_text_and_is_not_carried_out(market, visit):
    policy = market.draft()
    client, url = visit(market.seller(), enforce_csrf_checks=True), reverse("policy_edit", args=[policy.pk])
    posted = hidden(client.get(url)) | {"summary": "An hour of typing", "csrfmiddlewaretoken": "x" * 64}
    assert "An hour of typing" in body(client.post(url, posted, follow=True))
    assert draft_of(policy).content.summary == ""
    assert client.post(url, {"summary": "Forged"}).status_code == 403


def test_an_outsize_request_is_refused_unread(market, visit):
    response = visit(market.pjm).post(reverse("prices_upload"), CONTENT_LENGTH=str(2**30))
    assert response.status_code == 413
    assert "25 MB" in text(response)


LISTS = ["home", "inbox", "policies", "units", "findings", "fuel_reviews", "fuel_review", "log", "prices"]


def test_lists_and_downloads_cost_the_same_queries_for_fifty_rows_as_for_one(market, visit):
    def grow(count):
        units = [market.unit() for _ in range(count)]
        for unit in units:
            market.approved(unit, expires_on=date(2026, 7, 31))
            market.submit(unit, reason="renewal")
        market.sweep(market.today.replace(month=market.today.month + 2))
        market.review_fuel(*units)

    def queries():
        counts = {}
        for user in (market.seller(), market.pjm, market.mmu, market.compliance):
            client = visit(user)
            for name in LISTS:
                for query in ({}, {"format": "csv"}):
                    with CaptureQueriesContext(connection) as captured:
                        body(client.get(reverse(name), query))
                    counts[user.email, name, bool(query)] = len(captured)
        return counts

    grow(1)
    few = queries()
    grow(49)
    assert queries() == few


def test_a_download_holds_exactly_what_is_filtered_with_text_made_inert(market, visit):
    market.unit("=HYPERLINK(1)", code="00123")
    market.unit("Another", priced=False)
    rows = table(visit(market.pjm).get(reverse("units"), {"standing": "temporary", "format": "csv"}))
    assert [(row["Unit ID"], row["Unit"], row["MW"]) for row in rows] == [("00123", "'=HYPERLINK(1)", "100")]


def test_history_still_names_a_deactivated_user(market, visit):
    policy, alder = market.submit(), market.seller()
    was_signed_in = visit(alder)
    visit(market.pjm).post(reverse("user_change", args=[alder.pk]), {"name": "Renamed", "role": "member"})
    assert was_signed_in.get("/")["Location"].startswith("/accounts/login/")
    (row,) = table(visit(market.compliance).get(reverse("policy_history", args=[policy.pk]), {"format": "csv"}))
    assert (row["Who"], row["Revision"]) == ("Alder user <alder@example.com>", "1")
    assert row["When (ET)"] == "2026-03-02 12:00:00-05:00"
    assert row["Hash"] == Entry.objects.get(action="policy.submitted").hash


def test_odd_addresses_never_crash_a_page(market, visit):
    policy = market.submit()
    enter_prices(market.pjm, market.now, market.index, {date(2026, 2, 27): Decimal(3)})
    unit, client = policy.units().get(), visit(market.pjm)
    urls = [reverse(name) for name in [*LISTS, "holidays", "organisations"] if name != "fuel_review"]
    urls += [record.get_absolute_url() for record in (policy, unit, market.index)]
    keys = ["page", "sort", "day", "year", "since", "until", "text", "seller", "state", "compare", "revision", "format"]
    for odd in ("-1", "9" * 5000, "\x00", "²", "0001-01-01", "9999-12-31"):
        for url in urls:
            for query in (dict.fromkeys(keys, odd), dict.fromkeys(keys[:-2], odd)):
                assert client.get(url, query).status_code in (200, 404), (url, odd)


def test_every_column_sorts(market, visit):
    unit = market.unit()
    market.approved(unit)
    market.sweep("2026-05-01")
    market.review_fuel(unit)
    enter_prices(market.pjm, market.now, market.index, {date(2026, 2, 27): Decimal(3)})
    client = visit(market.pjm)
    urls = [
        reverse(name)
        for name in ("policies", "units", "findings", "fuel_reviews", "log", "prices", "organisations", "inbox")
    ]
    for url in [*urls, market.index.get_absolute_url()]:
        for column in [column for column in client.get(url).context["table"].columns if column.orderable]:
            assert client.get(url, {"sort": f"-{column.name}"}).context["table"].columns[column.name].is_ordered


def test_the_inbox_filters_and_exports(market, visit):
    first, second = market.submit(title="First"), market.submit(title="Second")
    client = visit(market.mmu)
    client.get(reverse("notice", args=[Notice.objects.visible_to(market.mmu).get(subject__startswith=first.number).pk]))
    rows = table(client.get(reverse("inbox"), {"new": "yes", "text": "submitted", "format": "csv"}))
    assert [row["Subject"] for row in rows] == [f"{second.number}: Submitted"]
