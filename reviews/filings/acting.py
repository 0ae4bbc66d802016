"""The pages in front of the actions that only a cost filing has."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import QueryDict
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Party, User
from fcp.pages.forms import Form
from fcp.pages.views import ActionPage
from fcp.refusal import Refusal
from reviews.filings import actions, forms, rules
from reviews.filings.views import AboutFiling
from reviews.policies.acting import OnRevision, PolicyAction
from reviews.policies.models import ADDERS
from units.worksheets.views import AboutWorksheet


class Submit(AboutWorksheet, ActionPage):
    title = "File the worksheet"
    template_name = "filings/submit.html"
    form_class = forms.SubmitForm
    button = "Submit"
    problem: Refusal | None = None

    def allows(self, user: User) -> bool:
        return bool(self.worksheet) and user.is_seller

    @cached_property
    def proposal(self) -> actions.Proposal | None:
        try:
            return actions.propose(self.user, self.worksheet, self.today)
        except Refusal as refusal:
            self.problem = refusal
            return None

    def make_form(self, data: QueryDict | None) -> Form:
        form: Any = super().make_form(data)
        change = self.proposal and rules.period_change(self.proposal.filing)
        form.fields["cause"].help_text = f"{change} A unit keeps its period unless PJM accepts a reason."
        form.fields["remove"].choices = [(d.pk, d.name) for d in self.proposal.attachments()] if self.proposal else []
        for name, needed in (("cause", change), ("remove", form.fields["remove"].choices)):
            if not needed:
                del form.fields[name]
        return form

    def initial(self) -> dict[str, Any]:
        revises = self.proposal and self.proposal.revises
        return {"cause": revises.revision.content.cause} if revises else {}

    def context(self) -> dict[str, Any]:
        if not self.proposal:
            return {}
        filing = self.proposal.filing
        return {
            "proposal": self.proposal,
            "late_for": None if self.proposal.revises else rules.missed_day(filing, self.today),
            "earliest": rules.earliest_effect(filing, self.today),
        }

    def perform(self, data: dict[str, Any]) -> str:
        policy = actions.submit(self.user, self.now, self.worksheet, seen=self.request.POST.get("seen", ""), **data)
        messages.success(self.request, f"Revision {policy.revision.number} is submitted.")
        return policy.get_absolute_url()


class Reopen(AboutFiling, PolicyAction):
    party = Party.SELLER
    title = button = "Open the worksheet"
    consequence = "Change the worksheet, and then file it. Until you do, nothing changes for the reviewers."

    def perform(self, data: dict[str, Any]) -> str:
        return reverse("worksheet_edit", args=[actions.reopen(self.user, self.now, self.policy).pk])


class Approve(AboutFiling, OnRevision):
    party, action = Party.PJM, actions.approve
    title = button = "Approve"
    form_class = forms.ApprovalForm
    done = "Filing approved."

    @property
    def consequence(self) -> str:  # type: ignore[override]
        counts = (
            " For exactly those days it counts in the unit's cost and offers." if self.policy.kind in ADDERS else ""
        )
        before = rules.earlier(self.filing).last()
        replaces = f" From its effective day it replaces {before.policy.number}." if before else ""
        return f"The seller and the MMU are told in writing.{counts}{replaces}"

    def make_form(self, data: QueryDict | None) -> Form:
        form, earliest = self.explain_reason(super().make_form(data)), rules.earliest_effect(self.filing, self.today)
        year = "the end of December, a year or more on" if self.policy.kind in ADDERS else "a year, less a day"
        form.fields["effective_on"].help_text = f"{earliest.why}. Blank means {words.day(earliest.day)}."
        form.fields["expires_on"].help_text = f"The last day that it counts. Blank means {year}."
        if change := rules.period_change(self.filing):
            form.fields["accept_period"].help_text = f"{change} The reason: {self.policy.revision.content.cause}"
        else:
            del form.fields["accept_period"]
        return form
