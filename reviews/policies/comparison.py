"""A policy's text laid out for reading, alone or compared word by word with another."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import groupby

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from reviews.policies.content import Content, Reason
from reviews.policies.models import Filed
from reviews.policies.questions import TOPICS
from units.registry.models import Fuel

Key = tuple[str, str, str]  # heading, label, section
LONG_TEXT = 1000  # words; beyond this, very common ones are not matched, which keeps the comparison quick


@dataclass(frozen=True)
class Line:
    heading: str
    label: str
    section: str
    html: SafeString
    changed: bool


def marked_up(old: str, new: str) -> SafeString:
    before, after = (re.findall(r"\S+\s*", text) for text in (old, new))
    old_words, new_words = old.split(), new.split()
    matcher = SequenceMatcher(None, old_words, new_words, autojunk=len(after) > LONG_TEXT)
    html = SafeString()
    for verb, i, j, k, m in matcher.get_opcodes():
        removed, added = "".join(before[i:j]), "".join(after[k:m])
        if verb == "equal":
            html += escape(added)
            continue
        for tag, text in (("del", removed), ("ins", added)):
            if text:
                html += format_html("<{0}>{1}</{0}>{2}", tag, text.rstrip(), text[len(text.rstrip()) :] or " ")
    return html


def layout(filed: Filed, against: Filed | None = None) -> list[tuple[str, list[Line]]]:
    """Headed groups of lines. With `against`, each line shows what was taken out and put in."""
    fuels = [fuel for fuel in Fuel.values if fuel in filed.content.fuels or (against and fuel in against.content.fuels)]
    new = dict(_texts(filed, fuels))
    old = dict(_texts(against, fuels)) if against else new
    lines = [
        Line(*key, escape(text) if text == old[key] else marked_up(old[key], text), text.split() != old[key].split())
        for key, text in new.items()
        if text or old[key]
    ]
    return [(heading, list(group)) for heading, group in groupby(lines, lambda line: line.heading)]


def _texts(filed: Filed, fuels: list[str]) -> Iterator[tuple[Key, str]]:
    content = filed.content
    # The checksum tells apart two files of one name.
    files = "\n".join(f"{document.name} ({document.sha256[:8]})" for document in filed.documents.all())
    for label, section, text in (*_overview(content), ("Files", "", files)):
        yield ("Scope", label, section), text
    for fuel in fuels:
        answers = content.answered(fuel) if fuel in content.fuels else {}
        for topic in TOPICS:
            heading = f"{Fuel(fuel).label}: {topic.title.lower()}"
            for question in topic.questions:
                yield (heading, question.label, question.section), question.spell(answers.get(question.key))


def _overview(content: Content) -> Iterator[tuple[str, str, str]]:
    yield "Title", "", content.title
    yield "Reason for filing", "§2.2.1", dict(Reason.choices).get(content.reason, "")
    yield "What required the change", "§2.2.2", content.cause
    yield "Units", "", "\n".join(f"{unit.name} ({unit.code})" for unit in content.units)
    yield "Fuels", "", "\n".join(Fuel(fuel).label for fuel in content.fuels)
    yield "Summary", "", content.summary
