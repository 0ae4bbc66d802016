"""What a policy's text lacks or may not have. It depends on the text alone, so everyone sees the same list."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from fcp import words
from reviews.methods.gaps import faults
from reviews.policies.content import Content, Reason
from reviews.policies.questions import QUESTIONS, as_list
from units.registry.models import Fuel, fuel_name

SCOPE_STEP, EXAMPLE_STEP = "scope", "example"


@dataclass(frozen=True)
class Gap:
    text: str
    section: str
    step: str  # the step of the form that mends it
    field: str
    blocks: bool = True
    not_allowed: bool = False


def checklist(content: Content) -> list[Gap]:
    gaps = list(_scope_gaps(content))
    for fuel in content.fuels:
        gaps += [*_fuel_gaps(content, fuel), *method_gaps(content, fuel)]
    if content.computed_fuels and not content.example_day:
        gaps.append(Gap("No day is chosen for the numerical example.", "§2.2.5", EXAMPLE_STEP, "example_day"))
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


def method_step(fuel: str) -> str:
    return f"{fuel}-method"


def method_gaps(content: Content, fuel: str) -> Iterator[Gap]:
    method, name, step = content.method(fuel), Fuel(fuel).label, method_step(fuel)
    if method is None:
        return
    for fault in faults(method):
        yield Gap(f"{name}: {fault.text}", fault.section, step, fault.field, fault.blocks, fault.not_allowed)
    if not method.cofiring_percent:
        return
    mix = [other for other in map(content.method, content.fuels) if other and other.cofiring_percent]
    total = sum((other.cofiring_percent or Decimal(0) for other in mix), Decimal(0))
    if total != 100 or len(mix) < 2:
        text = (
            f"{name}: co-firing needs two or more computed fuels whose shares add up to 100%, "
            f"not {words.number(total)}%."
        )
        yield Gap(text, "§2.2.2", step, "cofiring_percent")
    if method.ten_percent != mix[0].ten_percent:
        yield Gap(
            f"{name}: co-fired fuels share one offer, so they must agree on the adder.", "§2.9", step, "ten_percent"
        )
