from collections.abc import Sequence
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Organisation, User
from fcp.pages.forms import DayField, Form
from fcp.pages.lists import ListPage
from fcp.pages.picking import PickField
from fcp.pages.views import ActionPage
from reviews.policies import comparison
from reviews.policies.models import Draft
from reviews.transfers import actions, affirming
from reviews.transfers.queries import buyer_has_filed, pending_transfers
from units.registry.models import Ownership, Unit
from units.registry.views import AboutUnit


class TransferTable(tables.Table):
    first_day = tables.DateColumn(verbose_name="Transfer day")
    unit = tables.Column(linkify=True)
    previous = tables.Column("From", accessor="previous__seller")
    buyer = tables.Column("To", accessor="seller")
    steps = tables.TemplateColumn(template_name="transfers/steps.html", verbose_name="Next", orderable=False)


class TransferFilter(django_filters.FilterSet):
    unit = django_filters.CharFilter("unit__name", "icontains", label="Unit")


class Transfers(ListPage):
    title = "Pending transfers"
    lead = "Before the transfer day, a buyer affirms the unit's policy or files its own (§2.2.1.2(b))."
    table_class = TransferTable
    filter_class = TransferFilter
    empty = "No transfer is pending. PJM records one from a unit's page."
    export_header = ("Transfer day", "Unit ID", "Unit", "From", "To")

    def rows(self) -> QuerySet[Any]:
        return pending_transfers(self.user, self.today).annotate(filed=buyer_has_filed())

    def export_row(self, row: Any) -> Sequence[object]:
        return (row.first_day, row.unit.code, row.unit.name, row.previous.seller.name, row.seller.name)


class SeveralUnitsForm(Form):
    """Offers to take along the other units that go with this one."""

    def __init__(self, *args: Any, unit: Unit, others: list[Unit], label: str, ticked: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.unit, self.others = unit, others
        if others:
            names = words.listed(others, 20)
            self.fields["together"] = forms.BooleanField(label=label, required=False, initial=ticked, help_text=names)

    def clean(self) -> dict[str, Any]:
        together = self.cleaned_data.pop("together", False)
        return self.cleaned_data | {"units": [self.unit, *(self.others if together else [])]}


class DayForm(SeveralUnitsForm):
    day = DayField(label="Transfer day", help_text="The buyer's first Operating Day.")


class TransferForm(DayForm):
    buyer = PickField(Organisation.objects.sellers(), empty_label="Choose the Market Seller")


class RecordTransfer(AboutUnit, ActionPage):
    title = "Record a transfer"
    button = "Record the transfer"
    form_class = TransferForm
    consequence = "From that day the seller's policies no longer cover the units. Until then you can move or cancel it."
    done = "Transfer recorded."

    def allows(self, user: User) -> bool:
        return bool(self.unit) and user.is_pjm

    def form_arguments(self) -> dict[str, Any]:
        unit = self.unit
        plant = unit.seller.units.in_service(self.today).filter(plant__iexact=unit.plant).exclude(pk=unit.pk)
        return {"unit": unit, "others": list(plant) if unit.plant else [], "label": "The whole plant", "ticked": False}

    def perform(self, data: dict[str, Any]) -> str:
        actions.record_transfer(self.user, self.now, **data)
        return reverse("transfers")


class TransferAction(ActionPage):
    form_class: type[Form] = SeveralUnitsForm

    @cached_property
    def transfer(self) -> Ownership:
        return get_object_or_404(pending_transfers(self.user, self.today), pk=self.kwargs["pk"])

    @cached_property
    def companions(self) -> list[Ownership]:
        one = self.transfer
        assert one.previous
        alike = {"seller": one.seller_id, "previous__seller": one.previous.seller_id, "first_day": one.first_day}
        return list(pending_transfers(self.user, self.today).filter(**alike).exclude(pk=one.pk))

    def allows(self, user: User) -> bool:
        return bool(self.transfer) and user.is_pjm

    def subject(self) -> object:
        return f"{self.transfer.unit}, to {self.transfer.seller} on {words.day(self.transfer.first_day)}"

    def back(self) -> str:
        return reverse("transfers")

    def form_arguments(self) -> dict[str, Any]:
        others = [transfer.unit for transfer in self.companions]
        return {"unit": self.transfer.unit, "others": others, "label": "Also the units that go with it", "ticked": True}


class MoveTransfer(TransferAction):
    title = button = "Move the transfer"
    form_class = DayForm
    consequence = "Both sellers are told. A buyer's policy that was to begin on the transfer day moves with it."
    done = "Transfer moved."

    def perform(self, data: dict[str, Any]) -> None:
        actions.move_transfer(self.user, self.now, **data)


class CancelTransfer(TransferAction):
    title = button = "Cancel the transfer"
    grave = True
    consequence = "The seller's policies go on. What the buyer affirmed or filed will never cover these units."
    done = "Transfer cancelled."

    def perform(self, data: dict[str, Any]) -> None:
        actions.cancel_transfer(self.user, self.now, **data)


class Affirm(TransferAction):
    title = "Affirm the policy"
    button = "Affirm"
    template_name = "transfers/affirm.html"
    consequence = (
        "You get your own approved copy, from the transfer day to the same expiration date, and must offer by it."
    )
    done = "Policy affirmed."

    def allows(self, user: User) -> bool:
        return user.files_for(self.transfer.seller_id)

    @cached_property
    def texts(self) -> dict[Any, Any]:
        return affirming.on_offer(self.transfer)

    @cached_property
    def companions(self) -> list[Ownership]:
        """Only those under the very policies that this page shows."""
        return [
            other
            for other in super().companions
            if (found := affirming.on_offer(other)) and found.keys() <= self.texts.keys()
        ]

    def context(self) -> dict[str, Any]:
        return {
            "texts": [
                (policy.expires_on, policy.imported, comparison.layout(Draft(stored=text.model_dump())))
                for policy, text in self.texts.items()
            ]
        }

    def perform(self, data: dict[str, Any]) -> str:
        copies = affirming.affirm(self.user, self.now, **data)
        return copies[0].get_absolute_url() if len(copies) == 1 else reverse("policies")


class RetirementForm(Form):
    day = DayField(label="First day out of service", required=False, help_text="Clear it to call a retirement off.")


class Retire(AboutUnit, ActionPage):
    title = button = "Retire the unit"
    form_class = RetirementForm
    grave = True
    consequence = (
        "From that day no policy covers it, and it needs no fuel cost review. Once the day comes, this is final."
    )
    done = "Saved."

    def allows(self, user: User) -> bool:
        return user.files_for(self.unit.seller_id) or user.is_pjm

    def initial(self) -> dict[str, Any]:
        return {"day": self.unit.retired_on}

    def perform(self, data: dict[str, Any]) -> None:
        actions.retire(self.user, self.now, self.unit, **data)
