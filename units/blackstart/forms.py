"""What the three black start worksheets' forms share."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from django import forms

from fcp.pages.forms import AmountField
from fcp.refusal import Refusal
from units.costs.errors import CalculationError, Model, parse

FIRST_PLANNING_YEAR, LAST_PLANNING_YEAR = 1900, 2099


def _above_zero(value: Decimal) -> None:
    if value <= 0:
        raise forms.ValidationError("Enter a number above zero.")


def amount(label: str, help_text: str = "", *, required: bool = True) -> AmountField:
    return AmountField(label=label, help_text=help_text, required=required, min_value=0)


def positive(label: str, help_text: str = "", *, required: bool = True) -> AmountField:
    return AmountField(label=label, help_text=help_text, required=required, validators=[_above_zero])


def bond_rate() -> AmountField:
    return amount("Bond rate", "Moody's utility index for Baa1 bonds, as a fraction: 4.71% is 0.0471.")


def planning_year(label: str, help_text: str) -> forms.IntegerField:
    return forms.IntegerField(
        label=label, help_text=help_text, required=False, min_value=FIRST_PLANNING_YEAR, max_value=LAST_PLANNING_YEAR
    )


def require(given: Mapping[str, Any], names: Iterable[str], reason: str) -> None:
    for name in names:
        if given[name] is None:
            raise Refusal(f"This is needed {reason}.", field=name)


def parsed(model: type[Model], given: Mapping[str, Any], **changes: object) -> Model:
    """A calculator's input from the form's fields of the same names, with a fault shown at its field."""
    try:
        return parse(model, {name: given.get(name) for name in model.model_fields} | changes)
    except CalculationError as error:
        field, _, complaint = str(error).partition(" ")
        if field not in given:
            raise
        raise Refusal(f"This {complaint}", field=field) from None
