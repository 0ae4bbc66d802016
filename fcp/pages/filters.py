"""Template filters and tags, available in every template."""

from decimal import Decimal
from html import escape

from django import forms, template
from django.utils.safestring import SafeString

from fcp import words
from fcp.accounts.models import MOST_UNREAD
from fcp.pages.addresses import address
from fcp.pages.cells import table_rows
from fcp.pages.widgets import select

register = template.Library()
register.filter("listed", words.listed)
register.filter("table_rows", table_rows)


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
    attrs |= {"aria-label": label} if label else {}
    if type(widget) is forms.Select:
        attrs = widget.attrs | field.build_widget_attrs(attrs | {"id": field.auto_id})
        return select(field.html_name, field.value(), widget.choices, attrs)
    return field.as_widget(attrs=attrs)


@register.filter
def unread(count: int) -> str:
    return f"{MOST_UNREAD - 1}+" if count >= MOST_UNREAD else str(count)


@register.simple_tag(takes_context=True)
def nav_link(context: template.RequestContext, name: str, label: str, count: int = 0) -> SafeString:
    url, path = address(name), getattr(context.get("view"), "menu_path", context.request.path)
    current = ' aria-current="page"' if path == url or (url != "/" and path.startswith(url)) else ""
    said = f'{unread(count)}<span class="visually-hidden"> unread</span>'
    badge = f' <span class="badge rounded-pill text-bg-warning">{said}</span>'
    return SafeString(f'<a href="{url}"{current}>{escape(label)}{badge if count else ""}</a>')
