from fcp import words
from fcp.accounts.models import Party
from fcp.calendar.models import load_calendar
from fcp.clock import DAY
from reviews import periods
from reviews.expiry import actions, forms
from reviews.policies.acting import PolicyAction


class Confirm(PolicyAction):
    party, action = Party.SELLER, actions.confirm
    title = "Confirm that it still complies"
    button = "Confirm"
    form_class = forms.ConfirmationForm
    consequence = "This goes to PJM's queue. The policy still expires on its date unless PJM extends it (§2.2.1)."
    done = "Confirmed. PJM can now extend the policy."


class SetExpiration(PolicyAction):
    party, action = Party.PJM, actions.set_expiration
    title = "Change or extend the expiration date"
    button = "Change the date"
    form_class = forms.DateChangeForm
    done = "Expiration date changed."

    @property
    def consequence(self) -> str:  # type: ignore[override]
        present = f"Its last day is now {words.day(self.policy.expires_on)}. " if self.policy.expires_on else ""
        earliest = words.day(self.today + periods.EXPIRATION_NOTICE_DAYS * DAY)
        return (
            f"{present}An extension needs no lead time. An earlier date needs a business rule change as its ground, "
            f"and cannot be before {earliest} (§2.2.1.2(a))."
        )


class ExpireNow(PolicyAction):
    party, action, grave = Party.PJM, actions.expire_now, True
    title = button = "Expire at once"
    form_class = forms.GroundsForm
    done = "Policy expired."

    @property
    def consequence(self) -> str:  # type: ignore[override]
        calendar = load_calendar()
        return (
            f"The policy expires today. By {words.day(calendar.add(self.today, 1))} its units may offer only zero or "
            "the temporary offer. The seller may rebut until "
            f"{words.day(calendar.add(self.today, periods.REBUTTAL_DAYS))}, "
            "and is made whole if that is upheld (§2.2.1.2)."
        )


class Rebut(PolicyAction):
    party, action = Party.SELLER, actions.rebut
    title = "Rebut the expiry"
    button = "File the rebuttal"
    form_class = forms.RebuttalForm
    consequence = "You can file once, so attach everything now. PJM and the MMU can read it."
    done = "Rebuttal filed."


class DecideRebuttal(PolicyAction):
    party, action = Party.PJM, actions.decide_rebuttal
    title = "Decide the rebuttal"
    button = "Record the decision"
    form_class = forms.RulingForm
    consequence = (
        "The decision is final. Upholding records a make-whole period for each unit that lost cover (§2.2.1.2(e))."
    )
    done = "Decision recorded."
