from django import forms

from fcp.pages.forms import DayField, FilesField, Form, ProseField
from units.registry.forms import ConsultationForm


class ConfirmationForm(Form):
    statement = ProseField(required=False, help_text="Optional: what you checked, and how long an extension you seek.")


class GroundsForm(ConsultationForm):
    rationale = ProseField(rows=4, help_text="It goes to the seller and the MMU in writing (§2.2.1.2(c)).")

    field_order = ["expires_on", "rationale"]


class DateChangeForm(GroundsForm):
    expires_on = DayField(label="New expiration date", help_text="The last day covered.")


class RebuttalForm(Form):
    statement = ProseField(rows=6, help_text="Why the policy did reflect your actual method, and was not violated.")
    files = FilesField(label="Supporting documents")  # type: ignore[assignment]


class RulingForm(Form):
    upheld = forms.TypedChoiceField(
        label="Decision",
        choices=[
            ("upheld", "Uphold: the policy reflected the seller's actual method, and was not violated"),
            ("denied", "Deny: the expiry stands"),
        ],
        coerce=lambda decision: decision == "upheld",
        widget=forms.RadioSelect,
    )
    reinstate = forms.BooleanField(
        label="Reinstate the policy",
        required=False,
        help_text="Only if upheld. It covers again from tomorrow to its former expiration date.",
    )
    explanation = ProseField(rows=5)
