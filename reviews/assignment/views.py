from typing import Any

from django import forms

from fcp.accounts.models import User
from fcp.pages.forms import Form
from fcp.pages.views import ActionPage
from reviews.assignment.actions import assign
from reviews.assignment.queries import assignee_of, colleagues
from reviews.policies.views import AboutPolicy


class AssignForm(Form):
    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["assignee"] = forms.ModelChoiceField(
            colleagues(user), label="Assign to", required=False, empty_label="Nobody"
        )


class Assign(AboutPolicy, ActionPage):
    title = "Assign the review"
    filings_too = True
    form_class = AssignForm
    button = "Assign"
    done = "The assignment is saved."
    consequence = "The colleague is told. Only your own organisation sees who has the review, and no clock moves."

    def allows(self, user: User) -> bool:
        return bool(self.policy) and (user.is_mmu or user.is_pjm)

    def initial(self) -> dict[str, Any]:
        return {"assignee": assignee_of(self.user, self.policy) or self.user}

    def form_arguments(self) -> dict[str, Any]:
        return {"user": self.user}

    def perform(self, data: dict[str, Any]) -> None:
        assign(self.user, self.now, self.policy, **data)
