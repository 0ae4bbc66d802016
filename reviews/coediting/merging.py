"""Saving only what one person changed, so that two who edit a draft never overwrite each other silently.

A page carries a baseline: a mark of each field's value as it was loaded. A posted field is compared with that and with
the draft as it is now, which the form holds as its initial values.
"""

import json
import secrets
from dataclasses import dataclass

from django import forms
from django.http import QueryDict

from fcp import words
from fcp.accounts.models import User
from fcp.audit.chain import digest
from reviews.coediting.models import OpenPage
from reviews.policies.forms import StepForm
from reviews.policies.models import Draft

BASELINE, PAGE = "baseline", "page"
Marks = dict[str, str]


@dataclass(frozen=True)
class Clash:
    """Choosing a text posts the other's mark as the field's baseline, so a still later change clashes again."""

    field: forms.BoundField
    mine: str
    theirs: str
    keep_mine: str
    keep_theirs: str


def hidden_fields(form: StepForm) -> dict[str, str]:
    """What the page must post back. A form that comes back as it was typed keeps the baseline that it had."""
    if BASELINE in form.data:
        return {name: form.data.get(name, "") for name in (BASELINE, PAGE)}
    return _new_page({field.name: _mark(_spelled(field, field.initial)) for field in form})


class Merge:
    """Made under the draft's lock. It takes out of the form's cleaned data whatever must not be saved."""

    def __init__(self, form: StepForm, draft: Draft, user: User) -> None:
        self.form, self.clashes = form, list[Clash]()
        key = digest([user.pk, form.data.get(PAGE)])
        page, _ = OpenPage.objects.get_or_create(draft=draft, key=key, by=user)
        loaded = _read(form.data[BASELINE])
        chosen = {name: mark for name in form.fields if (mark := form.data.get(f"keep-{name}"))}
        self.base: Marks = loaded | page.saved | chosen
        self.taken: Marks = {}
        self.untouched: dict[str, list[str]] = {}
        for field in form:
            if field.name in form.cleaned_data:
                self._settle(field)
        self._guard_rows()
        page.saved |= self.taken
        page.save()

    def refresh_page(self, *, saved: bool) -> None:
        """Before the form is shown again, bring what this person did not touch up to date."""
        data = QueryDict(mutable=True)
        data.update(self.form.data)
        marks = self.base | (self.taken if saved else {})
        for name, theirs in self.untouched.items():
            data.setlist(name, theirs)
            marks[name] = _mark(theirs)
        data.update(_new_page(marks))
        self.form.data = data

    def _settle(self, field: forms.BoundField) -> None:
        name = field.name
        mine, theirs = _spelled(field, self.form.cleaned_data[name]), _spelled(field, field.initial)
        base = self.base.get(name, _mark([]))
        if mine == theirs or _mark(theirs) == base:
            self.taken[name] = _mark(mine)
        elif _mark(mine) == base:
            del self.form.cleaned_data[name]
            self.untouched[name] = theirs
        else:
            self.clashes.append(Clash(field, _said(field, mine), _said(field, theirs), _mark(theirs), _mark(mine)))
            self.form.add_error(name, "Not saved: this was also changed elsewhere. Choose a text at the top.")

    def _guard_rows(self) -> None:
        """A row of a method can be removed by one person while another changes it."""
        form = self.form
        if self.untouched.keys() & form.fields_being_removed():
            form.add_error(
                None, "Someone has just changed the row that you are removing. Read it, and remove it again."
            )
        gone = {name: form.data[name].strip() for name in self.base if name in form.data and name not in form.fields}
        if lost := [f"“{text}”" for name, text in gone.items() if text and _mark([text]) != self.base[name]]:
            form.add_error(None, f"Someone removed a row in which you had entered {words.listed(lost)}.")


def _new_page(marks: Marks) -> dict[str, str]:
    return {BASELINE: json.dumps(marks, separators=(",", ":")), PAGE: secrets.token_hex(8)}


def _read(baseline: str) -> Marks:
    """A damaged baseline vouches for nothing, so any text that would be replaced is asked about."""
    try:
        marks = json.loads(baseline)
    except (ValueError, RecursionError):
        return {}
    return marks if isinstance(marks, dict) else {}


def _spelled(field: forms.BoundField, value: object) -> list[str]:
    """A stored or cleaned value as a browser would post it."""
    value = field.field.prepare_value(value)
    values = value if isinstance(value, list) else [value]
    texts = (str(one).replace("\r\n", "\n").strip() for one in values if one is not None and one is not False)
    return sorted(filter(None, texts))


def _mark(spelled: list[str]) -> str:
    return digest(spelled)[:16]


def _said(field: forms.BoundField, spelled: list[str]) -> str:
    if isinstance(field.field, forms.BooleanField):
        return "Yes" if spelled else "No"
    labels = {str(value): str(label) for value, label in getattr(field.field, "choices", ())}
    return "\n".join(labels.get(text, text) for text in spelled)
