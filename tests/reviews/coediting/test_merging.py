"""Two people in one draft, posting as browsers do."""

from decimal import Decimal

import pytest
from django.urls import reverse

from reviews.demo.texts import index_source
from reviews.methods.method import Charge, Method
from reviews.policies import drafting
from tests.market import pdf
from tests.pages import hidden, text


class Window:
    """One loaded step. It posts every field that it shows, changed or not."""

    def __init__(self, client, url):
        self.client, self.url = client, url
        self.load(client.get(url))

    def load(self, response):
        shown = {field.name: field.value() for field in response.context["form"]}
        self.fields = hidden(response) | {
            name: "" if value is None else value for name, value in shown.items() if value is not False
        }

    def autosave(self, **typed):
        self.fields |= typed
        return self.client.post(self.url, self.fields, headers={"X-Autosave": "1"}).status_code

    def save(self, **typed):
        response = self.client.post(self.url, self.fields | typed)
        if response.status_code == 200:
            self.load(response)
        return response


@pytest.fixture
def policy(market):
    market.settle({"2026-02-27": "3.10"})
    charges = [Charge(key="toll", kind="transport", amount=Decimal("0.20"))]
    sources = [index_source(market.index), index_source(market.index, 2, 30)]
    return market.draft(methods={"gas": Method(day_ahead=sources, charges=charges)})


@pytest.fixture
def windows(market, visit, policy):
    clients = [visit(market.seller()), visit(market.user(market.seller().organisation, "colleague"))]
    return lambda name, *args: [Window(client, reverse(name, args=[policy.pk, *args])) for client in clients]


def saved(policy):
    return drafting.draft_of(policy).content


def test_each_saves_only_what_they_changed_since_their_last_save(policy, windows):
    first, second = windows("policy_edit")
    assert [first.autosave(summary=typed) for typed in ("O", "On", "", "One")] == [204] * 4
    assert second.save(title="Two").status_code == 302
    assert (saved(policy).title, saved(policy).summary) == ("Two", "One")
    windows("policy_edit")[1].save(summary="Three")
    assert first.save(cause="Four").status_code == 302
    assert (saved(policy).title, saved(policy).summary, saved(policy).cause) == ("Two", "Three", "Four")


@pytest.mark.parametrize(("choice", "kept"), [("keep_mine", "Second"), ("keep_theirs", "First")])
def test_a_clash_overwrites_nothing_until_one_text_is_chosen(policy, windows, choice, kept):
    first, second = windows("policy_edit")
    first.save(summary="First", title="Their title")
    assert second.autosave(summary="Second", cause="Mine alone") == 409
    for _ in range(2):
        page = second.save()
        assert "Keep the saved text First Keep mine Second" in text(page)
        assert (saved(policy).summary, saved(policy).cause) == ("First", "Mine alone")
    assert second.fields["title"] == "Their title"
    assert second.save(**{"keep-summary": getattr(page.context["clashes"][0], choice)}).status_code == 302
    assert (saved(policy).summary, saved(policy).title) == (kept, "Their title")


def test_a_choice_does_not_cover_a_still_later_change(policy, windows):
    first, second = windows("policy_edit")
    first.autosave(summary="First")
    [clash] = second.save(summary="Second").context["clashes"]
    first.autosave(summary="Later")
    assert second.save(**{"keep-summary": clash.keep_mine}).context["clashes"][0].theirs == "Later"


def test_an_untouched_page_undoes_nothing_on_any_step(policy, windows):
    steps = [
        (["policy_fuel", "gas"], {"records": "In the vault.\r\nShelf 2.", "intraday": "yes"}),
        (["policy_method", "gas"], {"ten_percent": "on", "toll-amount": "0.250", "r0-lag_days": "3"}),
        (["policy_example"], {"example_day": "2026-03-01"}),
    ]
    for step, typed in steps:
        (first, second), before = windows(*step), saved(policy)
        first.save(**typed)
        after = saved(policy)
        assert second.save().status_code == 302
        assert saved(policy) == after != before


def test_a_row_is_not_removed_unseen_from_under_a_change(policy, windows):
    first, second = windows("policy_method", "gas")
    first.autosave(**{"toll-amount": "0.3"})
    assert "just changed the row" in text(second.save(order="remove toll"))
    assert second.fields["toll-amount"] == "0.3"
    assert second.save(order="remove toll").status_code == 302
    assert "removed a row in which you had entered “0.4”" in text(first.save(**{"toll-amount": "0.4"}))
    assert first.save().status_code == 302
    assert saved(policy).methods["gas"].charges == []


def test_a_draft_that_changed_after_it_was_read_is_not_submitted(market, policy, windows):
    window = windows("policy_submit")[0]
    market.edit(policy, summary="Slipped in.")
    page = text(window.save())
    assert "changed after you opened this page" in page
    assert "Slipped in." in page
    drafting.attach_files(market.seller(), market.now, policy, [pdf()])
    assert "changed after you opened this page" in text(window.save())
    assert window.save().status_code == 302
    assert policy.revisions.get().content.summary == "Slipped in."
