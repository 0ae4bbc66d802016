"""The steps of the guided form, and the forms in front of the review's actions."""

from typing import Any

from django import forms
from django.db.models import QuerySet

from fcp.pages.forms import DayField, FilesField, Form, ProseField
from reviews import periods
from reviews.policies.content import Content, FiledUnit, Reason
from reviews.policies.models import Policy
from reviews.policies.questions import BY_KEY, QUESTIONS, TOPICS, Question
from units.registry.forms import PointsForm
from units.registry.models import Fuel, Unit


class StartForm(Form):
    copy = forms.ModelChoiceField(
        Policy.objects.none(),
        label="Start from",
        required=False,
        empty_label="A blank form",
        help_text="A copy brings its units, answers and files.",
    )

    def __init__(self, *args: Any, policies: QuerySet[Policy], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["copy"].queryset = policies  # type: ignore[attr-defined]


class StepForm(Form):
    """One step of a draft. Nothing is required here: the checklist says what is missing."""

    def apply(self, content: Content) -> Content:
        """The text with this step's answers. A field in error keeps what was last saved."""
        raise NotImplementedError

    def fields_being_removed(self) -> set[str]:
        return set()


class ScopeForm(StepForm):
    title = forms.CharField(max_length=200, required=False)
    reason = forms.ChoiceField(
        label="Reason for filing", choices=Reason.choices, widget=forms.RadioSelect, required=False
    )
    units = forms.TypedMultipleChoiceField(coerce=int, widget=forms.CheckboxSelectMultiple, required=False)
    fuels = forms.MultipleChoiceField(
        widget=forms.CheckboxSelectMultiple, required=False, help_text="Each fuel that you tick gets its own step."
    )
    cause = ProseField(
        label="What required the change",
        required=False,
        rows=2,
        help_text=(
            f"Only if the method must change within {periods.METHOD_CHANGE_MONTHS} months of its last change (§2.2.2)."
        ),
    )
    summary = ProseField(required=False, help_text="Optional: anything that helps a reviewer.")

    def __init__(self, *args: Any, units: list[Unit], reason_fixed: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        burned = {fuel for unit in units for fuel in unit.current.fuels} | set(self.initial["fuels"])
        self.fields["fuels"].choices = [choice for choice in Fuel.choices if choice[0] in burned]  # type: ignore[attr-defined]
        self.fields["units"].choices = [  # type: ignore[attr-defined]
            (unit.pk, f"{unit.name} ({unit.code}; {', '.join(unit.current.fuel_labels).lower() or 'no fuel'})")
            for unit in units
        ]
        if reason_fixed:
            self.fields["reason"].disabled = True
            self.fields["reason"].help_text = "A revision keeps the reason for which the policy was filed."

    def apply(self, content: Content) -> Content:
        changes = dict(self.cleaned_data)
        if "units" in changes:
            changes["units"] = [FiledUnit(id=pk) for pk in changes["units"]]
        if "fuels" in changes:
            changes["fuels"] = [fuel for fuel in Fuel.values if fuel in changes["fuels"]]
        return content.model_copy(update=changes)


class TimeOfDayField(forms.TimeField):
    widget = forms.TimeInput({"type": "time"})

    def clean(self, value: Any) -> str:
        time = super().clean(value)
        return "" if time is None else f"{time:%H:%M}"


def field_for(question: Question) -> forms.Field:
    common: dict[str, Any] = {"label": question.label, "help_text": question.help, "required": False}
    choices = list(question.choices.items())
    match question.kind:
        case "one":
            return forms.ChoiceField(choices=choices, widget=forms.RadioSelect, **common)
        case "many":
            return forms.MultipleChoiceField(choices=choices, widget=forms.CheckboxSelectMultiple, **common)
        case "line":
            return forms.CharField(max_length=500, **common)
        case "time":
            return TimeOfDayField(**common)
    return ProseField(**common)


class FuelForm(StepForm):
    def __init__(self, *args: Any, fuel: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fuel = fuel
        self.fields = {question.key: field_for(question) for question in QUESTIONS}

    def topics(self) -> list[tuple[str, list[tuple[Question, forms.BoundField, str]]]]:
        return [(topic.title, [(q, self[q.key], _only_if(q)) for q in topic.questions]) for topic in TOPICS]

    def apply(self, content: Content) -> Content:
        answers = content.answers.get(self.fuel, {}) | self.cleaned_data
        return content.model_copy(update={"answers": content.answers | {self.fuel: answers}})


def _only_if(question: Question) -> str:
    if question.when is None:
        return "Only if the method is documented only." if question.documented_only else ""
    key, values = question.when
    return f"Only if “{BY_KEY[key].label}” is: {' or '.join(BY_KEY[key].choices[value] for value in values)}."


class FilesForm(Form):
    files = FilesField(label="Attach files", required=False)  # type: ignore[assignment]


class NoteForm(Form):
    note = ProseField(label="Note to the reviewers", required=False, rows=2)


class SubmitForm(NoteForm):
    accept_gaps = forms.BooleanField(
        label="File it with the open items above", required=False, help_text="The MMU and PJM will see the same list."
    )


class OnRevision(Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)


class DeterminationForm(OnRevision):
    passed = forms.TypedChoiceField(
        label="Determination",
        choices=[("pass", "Pass"), ("fail", "Fail")],
        coerce=lambda result: result == "pass",
        widget=forms.RadioSelect,
    )
    reasons = ProseField(rows=6)


class AgreedDateForm(Form):
    due = DayField(label="Date agreed with the seller")
    note = ProseField(required=False, rows=2, help_text="Who agreed, and how.")


class ApprovalForm(OnRevision, PointsForm):
    effective_on = DayField(label="Effective day", required=False)
    expires_on = DayField(
        label="Expiration date",
        required=False,
        help_text=(
            f"The last day covered. Blank means {periods.DEFAULT_TERM_YEARS} years, less a day, from the effective day."
        ),
    )
    reason = ProseField(label="Reason for approving", required=False)


class RejectionForm(OnRevision):
    explanation = ProseField(rows=6, help_text="It goes to the seller and the MMU in writing.")
