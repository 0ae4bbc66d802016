from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from django.forms.utils import flatatt
from django.utils.safestring import SafeString


def select(name: str, value: Any, choices: Iterable[tuple[Any, Any]], attrs: Mapping[str, Any]) -> SafeString:
    """What Django's widget gives, which renders two templates for every option."""
    chosen = "" if value is None else str(value)
    options = "".join(
        f'<option value="{escape(str(key))}"{" selected" if str(key) == chosen else ""}>{escape(str(label))}</option>'
        for key, label in choices
    )
    return SafeString(f'<select name="{escape(name)}"{flatatt(dict(attrs))}>{options}</select>')


def tag(key: str, label: str) -> SafeString:
    return SafeString(f'<span class="tag tag-{escape(key.replace("_", ""))}">{escape(label)}</span>')
