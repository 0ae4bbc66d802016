import re
from datetime import date

import icalendar
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from fcp.accounts.actions import change_user
from reviews.agenda.events import Kind, events
from reviews.agenda.feed import open_feed
from reviews.requests.actions import request_update
from reviews.transfers.actions import record_transfer
from tests.pages import body, text
from tests.reviews.filings.filed import approve, filed
from tests.scenarios.story import stored_rows

SECRET, DRAFT = "zzsecretzz", "zzdraftzz"


def fill(market, copies=1):
    """Gives March 2026 an event of each kind that a policy has."""
    for _ in range(copies):
        market.approved(market.unit(SECRET, SECRET), title=SECRET, expires_on=date(2026, 12, 15))
        market.submit(market.unit(SECRET, SECRET), title=SECRET)
        market.determine(market.submit(market.unit(SECRET, SECRET), title=SECRET))
    market.draft(market.unit(SECRET, SECRET), title=DRAFT)


def test_the_calendar_and_the_feed_keep_to_their_audience(market, visit):
    fill(market)
    expired = market.approved(market.unit(SECRET, SECRET), title=SECRET)
    approve(market, filed(market, expired.units().get(), title=SECRET), last="2026-12-31")
    market.sweep("2026-03-04")
    market.expire_now(expired)
    seller, birch = market.seller(SECRET), market.seller("Birch")
    found = {(event.kind, str(event.day)) for event in events(seller, date(2026, 3, 1), date(2026, 12, 31))}
    assert found >= {
        (Kind.EFFECTIVE, "2026-03-03"),
        (Kind.EXPIRATION, "2026-12-15"),
        (Kind.REBUTTAL, str(expired.rebuttals.get().due_on)),
        (Kind.FUEL_REVIEW, "2026-04-12"),
        (Kind.FILING_DUE, "2026-06-15"),
        (Kind.FILING_ENDS, "2026-12-31"),
        (Kind.HOLIDAY, "2026-11-27"),
    }
    everything = {kind.label for kind in Kind} - {Kind.UPDATE.label, Kind.TRANSFER.label}
    for user in (seller, market.mmu, market.pjm, market.compliance, birch):
        page = body(visit(user).get(reverse("calendar")))
        assert (SECRET in page, DRAFT in page) == (user != birch, False)
        feed = body(visit(None).get(open_feed(user, market.now)))
        assert not re.search("zz[sd]|FCP-", feed.replace("\r\n ", ""))
        entries = icalendar.Calendar.from_ical(feed).events
        assert {entry["summary"] for entry in entries} == ({"Holiday"} if user == birch else everything)
        assert len({entry["uid"] for entry in entries}) == len(entries)


def test_a_transfer_shows_to_both_sellers_and_a_request_to_one(market):
    unit, buyer, day = market.unit(), market.seller("Birch"), date(2026, 3, 20)
    request_update(market.pjm, market.now, market.approved(unit), due_on=day, reason="The supplier changed.")
    record_transfer(market.pjm, market.now, [unit], buyer=buyer.organisation, day=day)
    users = (market.seller(), market.mmu, buyer, market.seller("Cedar"))
    both = [Kind.UPDATE, Kind.TRANSFER]
    assert [[event.kind for event in events(user, day, day)] for user in users] == [both, both, [Kind.TRANSFER], []]


def test_queries_do_not_grow_with_events(market, visit):
    counts = []
    for copies in (1, 3):
        fill(market, copies)
        client, feed = visit(market.mmu), open_feed(market.mmu, market.now)
        with CaptureQueriesContext(connection) as queries:
            page = text(client.get(reverse("calendar")))
            client.get(feed)
        counts.append(len(queries))
    assert counts[0] == counts[1] and "1 more" in page


def test_a_feed_is_shown_once_and_can_be_ended(market, visit):
    user, page = market.seller(), reverse("calendar_feed")
    client, program = visit(user), visit(None)

    def new_address():
        return re.search(r'id="address" value="([^"]+)"', body(client.post(page)))[1]

    first, second = new_address(), new_address()
    token = second.rpartition("/")[2].removesuffix(".ics")
    assert token not in body(client.get(page)) + str(stored_rows()) + str(dict(client.session))
    assert [program.get(address).status_code for address in (first, second)] == [404, 200]
    client.post(page, {"revoke": ""})
    assert program.get(second).status_code == 404
    third = new_address()
    for is_active in (False, True):
        change_user(market.pjm, market.now, user, name=user.name, role=user.role, is_active=is_active)
        assert program.get(third).status_code == 404


@pytest.mark.parametrize("month", ["2026-13", "1066-10", "soon"])
def test_a_month_that_is_not_one_says_so(market, visit, month):
    page = text(visit(market.mmu).get(reverse("calendar"), {"month": month}))
    assert "Give a month from 2000" in page and "March 2026" in page
