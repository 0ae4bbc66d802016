"""A policy's text laid out for reading, alone or compared word by word with another."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from fcp import words
from fcp.diffing import WordMatcher
from reviews.methods import sentences
from reviews.policies.content import Content, Reason
from reviews.policies.models import Filed
from reviews.policies.questions import KIND, TOPICS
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
    matcher = WordMatcher(None, old_words, new_words, autojunk=len(after) > LONG_TEXT)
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
    new = defaultdict(str, _texts(filed, fuels))
    old = defaultdict(str, _texts(against, fuels)) if against else new
    # A method's lines depend on its rows, so some may be on one side only.
    headings = list(dict.fromkeys(heading for heading, _, _ in new | old))
    keys = sorted(new | old, key=lambda key: headings.index(key[0]))
    texts = [(key, old[key], new[key]) for key in keys if old[key] or new[key]]
    lines = [
        Line(*key, escape(now) if now == was else marked_up(was, now), now.split() != was.split())
        for key, was, now in texts
    ]
    return [(heading, list(group)) for heading, group in groupby(lines, lambda line: line.heading)]


def _texts(filed: Filed, fuels: list[str]) -> Iterator[tuple[Key, str]]:
    content = filed.content
    # The checksum tells apart two files of one name.
    files = "\n".join(
        f"{document.name} ({document.sha256[:8]})" for document in (filed.documents.all() if filed.pk else [])
    )
    for label, section, text in (*_overview(content), ("Files", "", files)):
        yield ("Scope", label, section), text
    for heading, label, text in content.worksheet.sheet.lines() if content.worksheet else ():
        yield (heading, label, ""), text
    for fuel in fuels:
        answers = content.answered(fuel) if fuel in content.fuels else {}
        for topic in TOPICS:
            heading = f"{Fuel(fuel).label}: {topic.title.lower()}"
            for question in topic.questions:
                yield (heading, question.label, question.section), question.spell(answers.get(question.key))
            if topic is KIND and (method := content.method(fuel)):
                yield from (((heading, label, section), text) for label, section, text in sentences.lines(method))


def _overview(content: Content) -> Iterator[tuple[str, str, str]]:
    yield "Title", "", content.title
    yield "Reason for filing", "§2.2.1", dict(Reason.choices).get(content.reason, "")
    cause = ("Reason to change the period", "§2.6.5") if content.worksheet else ("What required the change", "§2.2.2")
    yield *cause, content.cause
    yield "Units", "", "\n".join(f"{unit.name} ({unit.code})" for unit in content.units)
    yield "Fuels", "", "\n".join(Fuel(fuel).label for fuel in content.fuels)
    worked = content.computed_fuels and content.example_day
    yield "Day of the example", "§2.2.5", words.day(worked) if worked else ""
    yield "Summary", "", content.summary
