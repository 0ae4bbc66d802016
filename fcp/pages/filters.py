"""Template filters, available in every template."""

from decimal import Decimal

from django import forms, template
from django.utils.safestring import SafeString

from fcp import words

register = template.Library()
register.filter("listed", words.listed)


@register.filter
def dollars(value: Decimal | None) -> str:
    return "" if value is None else words.dollars(value)


@register.filter
def number(value: Decimal | None, places: int = 0) -> str:
    return "" if value is None else words.number(value, places)


@register.filter
def business_days_left(days: int) -> str:
    return "Due today" if days == 0 else f"{words.count(days, 'Business Day')} left"


@register.filter
def control(field: forms.BoundField, label: str = "") -> SafeString:
    """The field's widget, styled. `label` names one that has no visible label of its own."""
    widget = field.field.widget
    if isinstance(widget, forms.RadioSelect | forms.CheckboxInput):
        style = "form-check-input"
    else:
        style = "form-select" if isinstance(widget, forms.Select) else "form-control"
    attrs: dict[str, str | bool] = {"class": f"{style} is-invalid" if field.errors else style}
    return field.as_widget(attrs=attrs | {"aria-label": label} if label else attrs)
