"""Choosing one record: from a list while there are few, and by typing its name when there are many."""

from typing import Any

from django import forms
from django.db.models import Q
from django.utils.safestring import SafeString

from fcp import words
from fcp.pages.widgets import select

MOST_LISTED = 200


class Typed(str):
    """A name, where a list would give an id."""


class Picker(forms.Select):
    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return Typed(typed) if (typed := data.get(f"{name}-name", "").strip()) else data.get(name)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        field, attrs = self.choices.field, self.build_attrs(self.attrs, attrs)  # type: ignore[attr-defined]
        if isinstance(value, Typed):
            text = str(value)
        elif not field.queryset.order_by()[MOST_LISTED:].exists():
            return select(
                name,
                value,
                [("", field.empty_label), *((r.pk, field.label_from_instance(r)) for r in field.queryset)],
                attrs,
            )
        else:
            text = field.typed_as(value)
        attrs |= {"class": attrs.get("class", "").replace("form-select", "form-control"), "placeholder": field.hint}
        return forms.TextInput().render(f"{name}-name", text, attrs, renderer)


class PickField(forms.ModelChoiceField):
    widget = Picker

    def __init__(self, *args: Any, by: tuple[str, ...] = ("name",), hint: str = "Its name", **kwargs: Any) -> None:
        """`by` names the fields that can be typed. The first is unique."""
        super().__init__(*args, **kwargs)
        self.by, self.hint = by, hint

    def typed_as(self, pk: Any) -> str:
        try:
            return getattr(super().to_python(pk), self.by[0], "")
        except forms.ValidationError:
            return ""

    def to_python(self, value: Any) -> Any:
        if not isinstance(value, Typed):
            return super().to_python(value)
        assert self.queryset is not None
        text = value[:200].replace("\0", " ")
        for lookup in (*(f"{name}__iexact" for name in self.by), f"{self.by[-1]}__icontains"):
            found = list(self.queryset.filter(Q(**{lookup: text}))[:4])
            if len(found) == 1:
                return found[0]
            if found:
                names = words.listed([*map(self.label_from_instance, found[:3]), *(["others"] if found[3:] else [])])
                raise forms.ValidationError(f"That could be {names}. Give more of it.")
        raise forms.ValidationError(f"Nothing that you can choose is called “{text}”.")
