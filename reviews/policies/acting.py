"""The pages in front of the review's actions."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Party, User
from fcp.pages.forms import Form
from fcp.pages.views import ActionPage
from reviews import periods
from reviews.policies import drafting, filing, forms, reviewing
from reviews.policies.models import State
from reviews.policies.views import AboutPolicy
from units.prices.models import Series
from units.registry.models import PricingPoint, fuel_name


class PolicyAction(AboutPolicy, ActionPage):
    party: Party
    action: Callable[..., None]

    def allows(self, user: User) -> bool:
        # The policy is looked up first, so that what is not visible is a 404 for every role.
        return bool(self.policy) and user.acts_as(self.party)

    def perform(self, data: dict[str, Any]) -> str | None:
        type(self).action(self.user, self.now, self.policy, **data)
        return None


class Revise(PolicyAction):
    party, action = Party.SELLER, drafting.start_revision
    title = "Revise"
    button = "Start the revision"
    consequence = (
        "You get a private draft of the latest revision. Nothing changes for the reviewers until you submit it."
    )

    def perform(self, data: dict[str, Any]) -> str:
        super().perform(data)
        return reverse("policy_edit", args=[self.policy.pk])


class Discard(PolicyAction):
    party, action, grave = Party.SELLER, drafting.discard_draft, True
    title = button = "Discard the draft"
    consequence = "The draft's text is deleted for good. Anything already submitted stays as it is."
    done = "Draft discarded."

    def perform(self, data: dict[str, Any]) -> str | None:
        super().perform(data)
        return reverse("policies") if self.policy.state == State.DRAFT else None


class Withdraw(PolicyAction):
    party, action, grave = Party.SELLER, filing.withdraw, True
    title = button = "Withdraw"
    filings_too = True
    form_class = forms.NoteForm
    consequence = "The review ends and cannot be resumed. Whatever is already in effect stays in effect."
    done = "Withdrawn."


class RequestEarlyReview(PolicyAction):
    party, action = Party.SELLER, filing.request_early_review
    title = button = "Ask PJM to begin early"
    consequence = (
        f"PJM's {periods.PJM_REVIEW_DAYS} Business Days start today, and the MMU goes on in parallel (§2.2.1.1)."
    )
    done = "PJM's review has begun."


class RequestDelay(PolicyAction):
    party, action = Party.SELLER, filing.request_delay
    title = button = "Ask PJM to wait"
    consequence = (
        "PJM will not begin until the MMU has determined, even if the MMU is late. If PJM has begun, its clock is "
        f"cancelled, and it later gets a fresh {periods.PJM_REVIEW_DAYS} Business Days (§2.2.1.1)."
    )
    done = "PJM will wait for the MMU."


class TakeUp(PolicyAction):
    party, action = Party.MMU, reviewing.take_up
    title = button = "Take up"
    consequence = "The seller and PJM are told that the MMU has begun. No date moves."
    done = "Taken up."


class AgreeDate(PolicyAction):
    party, action = Party.PJM, reviewing.agree_date
    title = button = "Record an agreed date"
    filings_too = True
    form_class = forms.AgreedDateForm
    done = "Agreed date recorded."

    @property
    def consequence(self) -> str:  # type: ignore[override]
        return "The date replaces PJM's due day" + ("." if self.policy.is_filing else " (§2.2.1.1).")


class OnRevision(PolicyAction):
    """The form names the revision that was on the page which led here (R10)."""

    template_name = "policies/decide.html"

    def initial(self) -> dict[str, Any]:
        return {} if self.request.method == "POST" else {"revision": self.revision and self.revision.number}

    def explain_reason(self, form: Form) -> Form:
        determination = getattr(self.revision, "determination", None)
        passed = determination and determination.passed
        form["reason"].help_text = "Optional." if passed else "Needed, since the MMU has not passed this revision."
        return form


class Determine(OnRevision):
    party, action = Party.MMU, reviewing.determine
    filings_too = True
    button = "Record the determination"
    form_class = forms.DeterminationForm
    done = "Determination recorded."

    @property
    def title(self) -> str:  # type: ignore[override]
        return "Advise on" if self.policy.is_filing else "Determine"

    @property
    def consequence(self) -> str:  # type: ignore[override]
        if self.policy.is_filing:
            return "It is final for this revision, and goes to the seller and PJM. PJM's due day does not move."
        return (
            "It is final for this revision, goes to the seller and PJM, and starts PJM's clock if that is not running."
        )


class Reject(OnRevision):
    party, action, grave = Party.PJM, reviewing.reject, True
    title = button = "Reject"
    filings_too = True
    form_class = forms.RejectionForm
    consequence = "The review ends for good. Whatever is already in effect stays in effect."
    done = "Rejected."


class Approve(OnRevision):
    party, action = Party.PJM, reviewing.approve
    title = button = "Approve"
    template_name = "policies/approve.html"
    form_class = forms.ApprovalForm
    consequence = "From its effective day it replaces, for its units and fuels, every policy approved before it."
    done = "Policy approved."

    def form_arguments(self) -> dict[str, Any]:
        return {"user": self.user, "fuels": self.policy.revision.content.fuels}

    def show(self, **extra: Any) -> HttpResponse:
        earliest = reviewing.earliest_effect(self.policy, self.today)
        form = self.explain_reason(extra["form"])
        form["effective_on"].help_text = f"Blank means the earliest, {words.day(earliest)}."
        return super().show(**extra)

    def context(self) -> dict[str, Any]:
        content = self.policy.revision.content
        assigned = set(PricingPoint.objects.filter(unit__in=self.policy.units()).values_list("unit", "fuel"))
        return {
            "unpriced": [f"{u.name} ({fuel_name(fuel)})" for u, fuel in content.pairs if (u.id, fuel) not in assigned],
            "has_series": Series.objects.public().exists(),
        }
