"""What a policy's text lacks or may not have. It depends on the text alone, so everyone sees the same list."""

from collections.abc import Iterator
from dataclasses import dataclass

from fcp import words
from reviews.policies.content import Content, Reason
from reviews.policies.questions import QUESTIONS, as_list
from units.registry.models import Fuel, fuel_name

SCOPE_STEP = "scope"


@dataclass(frozen=True)
class Gap:
    text: str
    section: str
    step: str  # the step of the form that mends it
    field: str
    blocks: bool = True
    not_allowed: bool = False


def checklist(content: Content) -> list[Gap]:
    gaps = [*_scope_gaps(content), *(gap for fuel in content.fuels for gap in _fuel_gaps(content, fuel))]
    return sorted(gaps, key=lambda gap: not gap.blocks)


def _scope_gaps(content: Content) -> Iterator[Gap]:
    if not content.title.strip():
        yield Gap("The policy has no title.", "§2.2.1", SCOPE_STEP, "title")
    if content.reason not in Reason.values:
        yield Gap("No reason for filing is given.", "§2.2.1", SCOPE_STEP, "reason")
    if not content.units:
        yield Gap("No unit is chosen.", "§2.2", SCOPE_STEP, "units")
    if not content.fuels:
        yield Gap("No fuel is chosen.", "§2.2", SCOPE_STEP, "fuels")
    if not (content.units and content.fuels):
        return
    if idle := [unit.name for unit in content.units if set(unit.fuels).isdisjoint(content.fuels)]:
        text = f"None of the chosen fuels is burned by {words.listed(idle, 5)}."
        yield Gap(text, "§2.2", SCOPE_STEP, "fuels", not_allowed=True)
    if unused := [fuel_name(fuel) for fuel in content.fuels if all(fuel not in u.fuels for u in content.units)]:
        yield Gap(f"No chosen unit burns {words.listed(unused)}.", "§2.2", SCOPE_STEP, "fuels", not_allowed=True)


def _fuel_gaps(content: Content, fuel: str) -> Iterator[Gap]:
    answers, name = content.answered(fuel), Fuel(fuel).label
    for question in QUESTIONS:
        given, where = as_list(answers.get(question.key)), (question.section, fuel, question.key)
        if not given and question.applies(answers):
            yield Gap(f"{name}: “{question.label}” is not answered.", *where, blocks=question.essential)
        if question.kind == "many" and "none" in given and len(given) > 1:
            yield Gap(f"{name}: “{question.label}” has None ticked with other answers.", *where, not_allowed=True)
        for value in given:
            if value in question.forbidden:
                yield Gap(f"{name}: {question.forbidden[value]}", *where, not_allowed=True)
