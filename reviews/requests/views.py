from typing import Any

from django.urls import reverse

from fcp.accounts.models import Party, User
from fcp.audit.models import Entry
from fcp.pages.views import ActionPage, RecordPage
from reviews.policies.acting import PolicyAction
from reviews.policies.queries import days_left
from reviews.requests import actions, forms
from reviews.requests.models import Status, UpdateRequest
from units.registry.models import Unit
from units.registry.views import AboutUnit

STAYS_OPEN = "It stays on the to-do lists until a filing answers it, and moves no expiration date (§2.2.1)."


class RequestUpdate(PolicyAction):
    party = Party.PJM
    title = button = "Request an update"
    form_class = forms.RequestForm
    consequence = f"The seller and the MMU are told. {STAYS_OPEN}"
    done = "Update requested."

    def perform(self, data: dict[str, Any]) -> str:
        return actions.request_update(self.user, self.now, self.policy, **data).get_absolute_url()


class RequestFiling(AboutUnit, ActionPage):
    title = button = "Request a filing"
    form_class = forms.UnitsRequestForm
    consequence = RequestUpdate.consequence
    done = "Filing requested."

    def allows(self, user: User) -> bool:
        return bool(self.unit) and user.is_pjm

    def initial(self) -> dict[str, Any]:
        return {"units": [self.unit.pk]}

    def form_arguments(self) -> dict[str, Any]:
        return {"units": Unit.objects.visible_to(self.user).in_service(self.today).filter(seller=self.unit.seller_id)}

    def perform(self, data: dict[str, Any]) -> str:
        return actions.request_filing(self.user, self.now, list(data.pop("units")), **data).get_absolute_url()


class GiveNotice(ActionPage):
    title = "Give advance notice"
    lead = "Tell PJM and the MMU as soon as you know that a policy needs an update, or that a new resource needs one."
    button = "Give notice"
    form_class = forms.NoticeForm
    consequence = STAYS_OPEN
    done = "Notice given."

    def allows(self, user: User) -> bool:
        return user.is_seller

    def back(self) -> str:
        return reverse("requests")

    def form_arguments(self) -> dict[str, Any]:
        return {"units": Unit.objects.fileable_by(self.user.organisation_id, self.today)}

    def perform(self, data: dict[str, Any]) -> str:
        return actions.give_notice(self.user, self.now, **data).get_absolute_url()


class AboutRequest(RecordPage):
    model = UpdateRequest


class RequestPage(AboutRequest):
    template_name = "requests/request.html"

    def context(self) -> dict[str, Any]:
        record = self.record
        is_open = record.status == Status.OPEN
        return {
            "record": record,
            "parts": record.awaited.select_related("unit", "answer"),
            "left": is_open and days_left(record.due_on, self.today),
            "may_start": is_open and self.user.is_seller,
            "may_call_off": is_open and record.is_author(self.user),
            "history": Entry.objects.visible_to(self.user).about(record),
        }


class StartFiling(AboutRequest, ActionPage):
    title = "Start the filing"
    button = "Start the draft"
    consequence = "You get a private draft for the units still awaited, copied from the policy if one is named."

    def allows(self, user: User) -> bool:
        return user.files_for(self.record.seller_id)

    def perform(self, data: dict[str, Any]) -> str:
        return reverse("policy_edit", args=[actions.start_filing(self.user, self.now, self.record).pk])


class CallOff(AboutRequest, ActionPage):
    title = button = "Call off"
    form_class = forms.CallOffForm
    consequence = "It leaves the to-do lists for good, and the other parties are told."
    done = "Called off."
    grave = True

    def allows(self, user: User) -> bool:
        return self.record.is_author(user)

    def perform(self, data: dict[str, Any]) -> None:
        actions.call_off(self.user, self.now, self.record, **data)
