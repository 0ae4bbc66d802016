import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from tests.browser import steps

METHOD = "The settle at the hub,\nplus <b>12¢</b> & tax."


@pytest.fixture
def user(site):
    market = site.open_market("2026-03-02")
    market.unit("Alder Point 1")
    return market.seller()


def drafting(site, user, **options):
    seller = site.visitor(user, **options)
    steps.start_gas_draft(seller, "Alder Point gas", "Alder Point 1")
    seller.fill({"How the method is stated": ["Documented only"]})
    return seller


def test_a_draft_is_saved_as_it_is_typed(site, user):
    seller = drafting(site, user)
    expect(seller.field("Daily validation time")).to_be_hidden()
    seller.fill({"Day-ahead method": METHOD, "Opts in to intraday offers": ["Yes"], "Daily validation time": "09:30"})
    seller.sees("Draft saved.")

    seller.open(seller.page.url)
    expect(seller.field("Day-ahead method")).to_have_value(METHOD)
    expect(seller.field("Daily validation time")).to_have_value("09:30")
    expect(seller.field("Daily validation time")).to_be_visible()


def test_text_typed_after_the_session_ended_comes_back_on_signing_in(site, user):
    seller = drafting(site, user)
    step = seller.page.url
    Session.objects.update(expire_date=site.market.now)
    seller.fill({"Day-ahead method": METHOD})
    seller.sees("Not all saved.")
    seller.press("Save and continue")
    seller.sign_in(user.email)
    seller.sees("Your session had ended.")
    expect(seller.field("Day-ahead method")).to_have_value(METHOD)

    seller.press("Save and continue")
    seller.open(step)
    expect(seller.field("Day-ahead method")).to_have_value(METHOD)


def test_a_policy_can_be_filed_without_javascript(site, user):
    seller = drafting(site, user, java_script_enabled=False)
    seller.sees("Only if “Opts in to intraday offers” is: Yes.")
    seller.submit("Save and continue", steps.GAS_ANSWERS)
    seller.press("Save and continue")
    seller.press("Submit the policy")
    seller.sees("Revision 1 is submitted.", "nothing forbidden is chosen", "The latest settle plus transport.")
