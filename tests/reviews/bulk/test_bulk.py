import html
import re
from datetime import date

import pytest
from django.urls import reverse

from fcp.audit.models import Entry
from fcp.notices.models import Notice
from fcp.refusal import Refusal
from reviews.bulk import steps
from reviews.bulk.changes import MoveExpiration
from reviews.expiry import actions as expiry
from reviews.expiry.models import DateChange
from reviews.policies.models import Policy
from reviews.transfers.actions import record_transfer
from reviews.transfers.affirming import affirm
from tests.pages import body, text
from units.registry.models import PricingPoint

NINETY_DAYS_ON = date(2026, 5, 31)
MOVE = {"expires_on": NINETY_DAYS_ON, "rationale": "A rule changed.\r\nSee the tariff."}


def press(client, page, button, **changes):
    """Post a preview's form as a browser would."""
    fields = {"do": button}
    for name, value in re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', body(page)):
        fields.setdefault(name, []).append(html.unescape(value))
    return client.post(page.request["PATH_INFO"], fields | changes, follow=True)


def offered(client, name, **filters):
    return [record for record, _, _ in client.get(reverse(name), filters).context["rows"]]


def test_each_policy_is_checked_and_logged_and_each_seller_gets_one_message_of_its_own(market, visit):
    alders = [market.approved(title=f"zzalderzz {n}") for n in range(2)]
    birchs = market.approved(market.unit(seller="Birch", fuels=["oil"]), title="zzbirchzz")
    late = market.approved(effective_on=date(2026, 7, 1), expires_on=date(2027, 1, 1))
    client, last = visit(market.pjm), Notice.objects.first().pk
    assert offered(client, "bulk_expiration", fuel="oil") == [birchs]
    assert offered(client, "bulk_expiration", until="2027-06-01", seller=late.seller_id) == [late]

    page = client.post(reverse("bulk_expiration"), MOVE | {"ticked": [p.pk for p in [*alders, birchs, late]]})
    assert "cannot expire before its effective day" in text(page) and "Apply to" not in text(page)
    assert "Nothing was applied" in text(press(client, page, "apply"))
    assert not DateChange.objects.exists()
    page = press(client, page, "drop")
    for _ in range(2):
        assert press(client, page, "apply").redirect_chain
    assert set(Policy.objects.filter(expires_on=NINETY_DAYS_ON)) == {*alders, birchs}
    assert Entry.objects.filter(action="policy.date_changed").count() == 3

    new = Notice.objects.filter(pk__gt=last)
    told = {notice.organisation.name: notice.body for notice in new}
    assert len(new) == len(told) == 4
    assert "zzbirchzz" not in told["Alder"] and "zzalderzz" not in told["Birch"]
    assert told["Alder"].count("Expiration notice") == told["Alder"].count("A rule changed.") == 2


def test_only_what_was_previewed_is_applied(market, visit):
    first, second = market.approved(), market.approved()
    client = visit(market.pjm)
    page = client.post(reverse("bulk_expiration"), MOVE | {"ticked": [first.pk]})
    for change in ({"ticked": [first.pk, second.pk]}, {"rationale": "Another."}, {"previewed": ""}):
        assert "Preview it again" in text(press(client, page, "apply", **change))
    back = press(client, page, "edit")
    assert [ticked for _, _, ticked in back.context["rows"]] == [True, False] and "A rule changed." in text(back)
    expiry.set_expiration(market.pjm, market.now, first, expires_on=date(2027, 1, 1), rationale="Meanwhile.")
    assert "Preview it again" in text(press(client, page, "apply"))
    assert DateChange.objects.count() == 1
    assert "Tick at least one row" in text(client.post(reverse("bulk_expiration"), MOVE))
    with pytest.raises(Refusal, match="Only PJM"):
        steps.preview(market.mmu, market.now, MoveExpiration(**MOVE), [first.pk])


def test_a_policy_and_its_affirmed_copy_move_together(market):
    unit, birch = market.unit(), market.seller("Birch")
    original = market.approved(unit)
    record_transfer(market.pjm, market.now, [unit], buyer=birch.organisation, day=date(2026, 4, 1))
    [copy] = affirm(birch, market.now, [unit])
    change = (market.pjm, market.now, MoveExpiration(**MOVE), [original.pk, copy.pk])
    assert steps.apply(*change, previewed=steps.preview(*change).fingerprint) == 2
    assert Policy.objects.filter(expires_on=NINETY_DAYS_ON).count() == 2


def test_only_confirmed_policies_are_extended(market, visit):
    confirmed, silent = (market.approved(expires_on=date(2026, 4, 30)) for _ in range(2))
    expiry.confirm(market.seller(), market.now, confirmed)
    client, url = visit(market.pjm), reverse("bulk_extend")
    typed = {"rationale": "Confirmed.", "ticked": [confirmed.pk, silent.pk]}
    assert offered(client, "bulk_extend") == [confirmed]
    assert "either a number of years or a date" in text(client.post(url, typed))
    assert "would not extend it" in text(client.post(url, typed | {"expires_on": "2026-04-01"}))
    page = client.post(url, typed | {"years": 2})
    assert "has not confirmed it" in text(page)
    press(client, press(client, page, "drop"), "apply")
    assert list(DateChange.objects.values_list("policy", "expires_on")) == [(confirmed.pk, date(2028, 4, 30))]


def test_points_go_to_the_units_that_burn_the_fuel(market, visit):
    bare = [market.unit(priced=False, plant="Oak") for _ in range(2)]
    coal, priced = market.unit(priced=False, fuels=["coal"]), market.unit()
    client, last = visit(market.pjm), Notice.objects.first().pk
    assert offered(client, "bulk_points", lacking="on") == [*bare, coal]
    assert (
        offered(client, "bulk_points", lacking="on", fuel="gas") == offered(client, "bulk_points", plant="oak") == bare
    )
    typed = {"fuel": "gas", "series": market.index.pk, "ticked": [unit.pk for unit in [*bare, coal, priced]]}
    page = client.post(reverse("bulk_points"), typed)
    assert "does not burn natural gas" in text(page) and "No change" in text(page)
    press(client, press(client, page, "drop"), "apply")
    assert sorted(PricingPoint.objects.values_list("unit", flat=True)) == [unit.pk for unit in [*bare, priced]]
    assert Notice.objects.visible_to(market.seller()).filter(pk__gt=last).count() == 1
