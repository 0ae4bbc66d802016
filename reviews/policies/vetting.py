"""Text that a program sends goes through the guided form's own fields, so a draft holds only what the form could."""

from datetime import date
from typing import Any

from django import forms

from fcp.accounts.models import User
from fcp.api.errors import invalid, require_valid
from fcp.pages.forms import DayField
from reviews.methods.forms import MethodForm
from reviews.methods.method import Charge, Emission, Method, Row, Source, SourceKind, Stage
from reviews.methods.rows import MOST_ROWS
from reviews.policies.content import Content
from reviews.policies.forms import ScopeForm, field_for
from reviews.policies.questions import BY_KEY, Answer
from units.prices.models import Series
from units.registry.models import Fuel, Unit


def vetted(given: Content, user: User, today: date) -> Content:
    units = list(Unit.objects.fileable_by(user.organisation_id, today).select_related("latest"))
    ids = list(dict.fromkeys(unit.id for unit in given.units))
    scope = ScopeForm(dict(given) | {"units": ids}, initial={"fuels": Fuel.values}, units=units, reason_fixed=False)
    require_valid(scope)
    for part in ("answers", "methods"):
        if unknown := getattr(given, part).keys() - set(Fuel.values):
            raise invalid(f"{part}.{min(unknown)}", f"The fuels are: {', '.join(Fuel.values)}.")
    if given.example_unit not in (None, *ids):
        raise invalid("example_unit", "Choose one of the policy's units.")
    series = list(Series.objects.visible_to(user))
    rest = Content(
        answers={fuel: _answers(answers, f"answers.{fuel}") for fuel, answers in given.answers.items()},
        methods={fuel: _method(method, fuel, series) for fuel, method in given.methods.items()},
        example_day=_clean(DayField(required=False), given.example_day, "example_day"),
        example_unit=given.example_unit,
    )
    return scope.apply(rest)


def _clean(field: forms.Field, value: Any, path: str) -> Any:
    try:
        return field.clean(value)
    except forms.ValidationError as error:
        raise invalid(path, *error.messages) from None


def _answers(given: dict[str, Answer], path: str) -> dict[str, Answer]:
    for key, answer in given.items():
        if key not in BY_KEY:
            raise invalid(f"{path}.{key}", "There is no such question.")
        if isinstance(answer, list) and BY_KEY[key].kind != "many":
            raise invalid(f"{path}.{key}", "This question takes one answer, not a list.")
    return {key: _clean(field_for(BY_KEY[key]), answer, f"{path}.{key}") for key, answer in given.items()}


def _method(given: Method, fuel: str, series: list[Series]) -> Method:
    """The form is built on blank rows of the same kinds, which then take each value that their fields accept."""
    path, paths = f"methods.{fuel}", list[str]()
    blank = Method.model_validate(
        {
            name: _blank_rows(getattr(given, name), f"{path}.{name}", paths)
            for name in (*Stage.values, "charges", "emissions")
        }
    )
    form = MethodForm(content=Content(methods={fuel: blank}), fuel=fuel, series=series)
    form.fields["price_unit"].required = True
    for name in form.base_fields:
        setattr(form.method, name, _clean(form.fields[name], getattr(given, name), f"{path}.{name}"))
    for (_, row), (_, sent), where in zip(form.method.rows(), given.rows(), paths, strict=True):
        for name, value in sent:
            if name in form.row_fields[row.key]:
                value = value.id if name == "series" and value else value
                setattr(row, name, _clean(form.fields[f"{row.key}-{name}"], value, f"{where}.{name}"))
            elif name not in ("key", "kind", "parts") and value is not None:
                raise invalid(f"{where}.{name}", "This kind of row has no such field.")
        if isinstance(row, Charge) and row.kind != "variable_lease" and row.fixed_part is not None:
            raise invalid(f"{where}.fixed_part", "Only a variable lease has a fixed part.")
    return form.method


def _blank_rows(rows: list[Any], path: str, paths: list[str], *, blended: bool = False) -> list[Row]:
    """Also notes each row's path, in the order of `Method.rows`."""
    if len(rows) > MOST_ROWS:
        raise invalid(path, f"A list in a method can have up to {MOST_ROWS} rows.")
    blanks: list[Row] = []
    for n, row in enumerate(rows):
        paths.append(where := f"{path}[{n}]")
        if isinstance(row, Charge | Emission):
            blanks.append(type(row)())
            continue
        if blended if row.kind == SourceKind.BLEND else row.parts:
            raise invalid(f"{where}.kind", "Only a blend has parts, and a part cannot be a blend.")
        parts = _blank_rows(row.parts, f"{where}.parts", paths, blended=True)
        blanks.append(Source.model_validate({"kind": row.kind, "parts": parts}))
    return blanks
