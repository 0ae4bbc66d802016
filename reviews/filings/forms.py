from django import forms

from fcp.pages.forms import DayField, FilesField, ProseField
from reviews.policies.forms import NoteForm, OnRevision


class SubmitForm(NoteForm):
    field_order = ["cause", "files", "remove", "note"]

    cause = ProseField(label="Reason to change the period", required=False)
    files = FilesField(label="Attach documents", required=False)  # type: ignore[assignment]
    remove = forms.TypedMultipleChoiceField(
        label="Leave out", coerce=int, required=False, widget=forms.CheckboxSelectMultiple
    )


class ApprovalForm(OnRevision):
    effective_on = DayField(label="Effective day", required=False)
    expires_on = DayField(label="Expiration date", required=False)
    accept_period = forms.BooleanField(label="Accept the seller's reason to change the period", required=False)
    reason = ProseField(label="Reason for approving", required=False)
