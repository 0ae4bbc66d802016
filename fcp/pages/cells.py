"""A list's rows as HTML. django-tables2 inspects a signature for each cell, and compiles a template for each date."""

from typing import Any

import django_tables2 as tables
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString

from fcp import words

PLAIN = (tables.Column, tables.DateColumn, tables.DateTimeColumn)


def table_rows(table: tables.Table) -> SafeString:
    columns = [(column, f"<td {column.attrs['td'].as_html()}>", _is_plain(table, column)) for column in table.columns]
    html = []
    for row in table.paginated_rows:
        cells = (
            f"{tag}{conditional_escape(_plain(column, row.record) if plain else row.get_cell(column.name))}</td>"
            for column, tag, plain in columns
        )
        html.append(f"<tr>{''.join(cells)}</tr>")
    return SafeString("\n".join(html))


def _is_plain(table: tables.Table, column: Any) -> bool:
    own_link = column.link and (column.link.url or column.link.reverse_args or column.link.accessor)
    return type(column.column) in PLAIN and not own_link and not hasattr(table, f"render_{column.name}")


def _plain(column: Any, record: Any) -> Any:
    *path, name = column.accessor.bits
    holder = tables.A("__".join(path)).resolve(record, quiet=True) if path else record
    if isinstance(holder, dict):
        value = holder.get(name)
    else:
        value = getattr(holder, f"get_{name}_display", None) or getattr(holder, name, None)
    value = value() if callable(value) else value
    if value is None or value == "":
        return column.default
    text = words.cell(value) if hasattr(value, "isoformat") else value
    if not column.link:
        return text
    target = value if hasattr(value, "get_absolute_url") else record
    return format_html('<a href="{}">{}</a>', target.get_absolute_url(), text)
