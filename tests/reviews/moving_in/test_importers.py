from datetime import date
from decimal import Decimal

import pytest

from fcp.acts import Act
from fcp.audit.models import Entry
from fcp.documents.storing import attach_all
from fcp.imports.kinds import KINDS
from fcp.notices.models import Notice
from fcp.tabular.records import read_records
from reviews.findings.models import Finding
from reviews.monthly.models import FuelReview, FuelReviewClock
from reviews.offers.standing import timeline_of
from reviews.policies.models import Policy
from tests.market import pdf
from tests.pages import text

POLICIES = "Policy,Unit ID,Fuels,Effective,Expires,Last fuel review,Documents\n"
REVIEWS = "Unit ID,Fuel,Cost ($/MMBtu),What was checked,Needs an update,Date\n"


def run(market, kind, user, table, files=()):
    """The problems, after saving if there are none."""
    importer = KINDS[kind]
    records = read_records(table.encode(), importer.fields)
    documents = attach_all(Act(user, market.now, market.now), list(files))
    plan = importer.plan(user, market.today, records, {}, documents)
    if not records.problems:
        importer.save(user, market.now, plan, lambda done: None)
    return records.problems


def test_imported_policies_run_from_today_with_nothing_said_of_the_past(market, visit):
    dual, late = market.unit(code="00101", fuels=["gas", "oil"]), market.unit(code="00102")
    table = POLICIES + (
        "Peakers,00101,Natural gas; oil,2024-01-01,2026-04-15,2026-02-10,Peakers.PDF\n"
        "Peakers,00102,,2024-01-01,2026-04-15,2025-06-01,\n"
    )
    before = Notice.objects.count()
    assert run(market, "policies", market.pjm, table, [pdf("peakers.pdf")]) == []
    assert run(market, "policies", market.pjm, table) == []
    market.sweep("2026-03-03")
    policy = Policy.objects.get()
    assert (policy.state, [document.name for document in policy.revision.documents.all()]) == (
        "approved",
        ["peakers.pdf"],
    )
    assert timeline_of(dual).on(date(2025, 1, 1)).standing == "policy"
    due = dict(FuelReviewClock.objects.values_list("unit", "due_on"))
    assert due == {dual.pk: date(2026, 3, 22), late.pk: date(2026, 4, 11)}
    assert (Finding.objects.count(), Notice.objects.count() - before) == (0, 1)
    assert Entry.objects.about(policy).get().action == "policy.imported"
    assert "Imported: approved elsewhere" in text(visit(market.seller()).get(policy.get_absolute_url()))

    market.sweep("2026-03-16")
    assert market.told(market.seller(), "Reminder: its last day")
    renewal = market.approved(dual, late, reason="renewal")
    market.sweep("2026-03-17")
    policy.refresh_from_db()
    assert (policy.state, renewal.state) == ("superseded", "approved")


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("B,101,,2025-01-01,2027-01-01,,", 'Row 3, column B: "101" is not a unit'),
        ("B,00102,coal,2025-01-01,2027-01-01,,", 'Row 3, column C: "coal" does not fit'),
        ("B,00102,,2025-01-01,2026-03-01,,", "has passed"),
        ("A,00102,,2025-01-01,2027-06-01,,", "differs from an earlier row"),
        ("B,00101,,2025-06-01,2027-01-01,,", "is also under “A”"),
        ("B,00103,,2025-01-01,2027-01-01,,", "is covered here for natural gas by FCP-"),
        ("B,00102,,2025-01-01,2027-01-01,,b.pdf", "was not uploaded"),
    ],
)
def test_a_bad_policy_row_is_named(market, row, problem):
    market.unit(code="00101"), market.unit(code="00102"), market.approved(market.unit(code="00103"))
    (found,) = run(market, "policies", market.pjm, f"{POLICIES}A,00101,,2025-01-01,2027-01-01,,\n{row}\n")
    assert problem in found


def test_a_fleets_reviews_are_imported_once_and_never_back_dated(market):
    market.unit(code="00101", fuels=["gas", "oil"]), market.unit(code="00102"), market.unit(code="B1", seller="Birch")
    alder = market.seller()
    good = REVIEWS + "00101,gas,3.25,Invoices,no,\n00101,Diesel,18.10,Tickets,YES,\n00102,,-1.25,Invoices,,2026-03-02\n"
    for bad, problem in [
        ("00102,,3,x,no,2026-02-27", "cannot be back-dated"),
        ("00101,gas,3,x,no,", "has no row for its oil"),
        ("00101,,3,x,no,", "which one fuel"),
        ("00102,,3,x,maybe,", "neither yes nor no"),
        ("B1,,3,x,no,", "is not a unit in service that you can see"),
    ]:
        assert problem in " ".join(run(market, "fuel-reviews", alder, REVIEWS + bad))
    assert run(market, "fuel-reviews", alder, good) == run(market, "fuel-reviews", alder, good) == []
    dual, single = FuelReview.objects.order_by("unit__code")
    assert (dual.checked, dual.needs_update, Decimal(single.costs["gas"])) == (
        "Invoices\nTickets",
        True,
        Decimal("-1.25"),
    )


def test_a_stray_full_stop_does_not_split_a_policy(market):
    market.unit(code="00101"), market.unit(code="00102")
    table = POLICIES + "Peakers.,00101,,2025-01-01,2027-01-01,,\npeakers,00102,,2025-01-01,2027-01-01,,\n"
    assert run(market, "policies", market.pjm, table) == run(market, "policies", market.pjm, table) == []
    assert Policy.objects.count() == 1


def test_a_row_without_its_cost_is_not_also_called_missing(market):
    market.unit(code="00101", fuels=["gas", "oil"])
    problems = run(market, "fuel-reviews", market.seller(), REVIEWS + "00101,gas,,x,no,\n00101,oil,18,x,no,\n")
    assert problems == ['Row 2, column C: an empty cell leaves "Cost ($/MMBtu)" without a value.']
