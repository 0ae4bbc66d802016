"""Template filters and tags, available in every template."""

from decimal import Decimal

from django import forms, template
from django.urls import reverse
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
def control(field: forms.BoundField, label: str = "") -> SafeString:
    """The field's widget, styled. `label` names one that has no visible label of its own."""
    widget = field.field.widget
    if isinstance(widget, forms.RadioSelect | forms.CheckboxInput):
        style = "form-check-input"
    else:
        style = "form-select" if isinstance(widget, forms.Select) else "form-control"
    attrs: dict[str, str | bool] = {"class": f"{style} is-invalid" if field.errors else style}
    return field.as_widget(attrs=attrs | {"aria-label": label} if label else attrs)


@register.inclusion_tag("pages/nav_link.html", takes_context=True)
def nav_link(context: template.RequestContext, name: str, label: str, unread: int = 0) -> dict[str, object]:
    url, path = reverse(name), context.request.path
    return {
        "url": url,
        "label": label,
        "unread": unread,
        "current": path == url or (url != "/" and path.startswith(url)),
    }
