"""The annual revenue requirement of a black start unit on the base formula rate."""

from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import BaseModel, Field, PlainValidator, StrictInt, model_validator

from units.blackstart import sources
from units.costs.fields import Amount, Input
from units.costs.working import Step, rounded, shown

TRAINING = 3750  # 50 hours at $75
DAYS, MONTHS = 365, 12
OM_SHARE = Fraction(1, 100)
LOW_X, HIGH_X = Fraction(1, 100), Fraction(2, 100)
LOW_Z, HIGH_Z = Fraction(10, 100), Fraction(20, 100)
TIER_1, TIER_2, RESTORATION_PLAN = "1", "2", "restoration_plan"


def _tier(value: object) -> str:
    if isinstance(value, str) and value in (TIER_1, TIER_2, RESTORATION_PLAN):
        return value
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool) and value in (1, 2):
        return str(int(value))
    raise ValueError(f"must be 1, 2 or {RESTORATION_PLAN}")


class BlackStartInput(Input):
    kind: Literal["ct", "hydro"]
    mw: Amount
    net_cone_per_mw_day: Amount
    annual_om: Amount | None = None
    variable_cost: Amount | None = None
    fuel_storage: Amount = Decimal(0)
    tier: Annotated[str, PlainValidator(_tier)] | None = None
    months_meeting_16h: StrictInt = Field(default=0, ge=0, le=MONTHS)

    @model_validator(mode="after")
    def _fields_agree(self) -> Self:
        if (self.annual_om is None) == (self.variable_cost is None):
            raise ValueError("annual_om or variable_cost is required, but not both")
        if self.tier and self.kind != "hydro":
            raise ValueError("tier is only for hydro")
        if self.months_meeting_16h and self.tier != TIER_2:
            raise ValueError("months_meeting_16h is only for tier 2")
        return self


class BlackStart(BaseModel):
    fixed: Decimal
    variable: Decimal
    training: Decimal
    annual: Decimal
    working: list[Step]


def black_start(given: BlackStartInput) -> BlackStart:
    source = sources.TIERS if given.tier else sources.TODAY
    x = HIGH_X if given.kind == "ct" or given.tier == TIER_1 else LOW_X
    fixed = Fraction(given.net_cone_per_mw_day) * DAYS * Fraction(given.mw) * x
    fixed_formula = f"{shown(given.net_cone_per_mw_day)} $/MW-day × {DAYS} × {shown(given.mw)} MW × {shown(x)}"
    if given.annual_om is None:
        variable, variable_formula = Fraction(given.variable_cost or 0), "as given"
    else:
        variable, variable_formula = Fraction(given.annual_om) * OM_SHARE, f"{shown(given.annual_om)} of O&M × 1%"
    z, z_formula = _incentive(given)
    costs = [fixed, variable, Fraction(TRAINING), *([Fraction(given.fuel_storage)] if given.fuel_storage else [])]
    annual = sum(costs, Fraction(0)) * (1 + z)
    annual_formula = f"({' + '.join(map(shown, costs))}) × (1 + {shown(z)})"
    working = [
        Step("Fixed cost, $/year", fixed_formula, str(rounded(fixed)), source),
        Step("Variable cost, $/year", variable_formula, str(rounded(variable)), sources.TODAY),
        Step("Training, $/year", "50 hours × 75 $/hour", str(rounded(Fraction(TRAINING))), sources.TODAY),
        Step("Incentive factor Z", z_formula, str(rounded(z, 4)), source),
        Step("Annual requirement, $/year", annual_formula, str(rounded(annual)), source),
    ]
    return BlackStart(
        fixed=rounded(fixed),
        variable=rounded(variable),
        training=rounded(Fraction(TRAINING)),
        annual=rounded(annual),
        working=working,
    )


def _incentive(given: BlackStartInput) -> tuple[Fraction, str]:
    if given.tier == TIER_1:
        return HIGH_Z, "20% for a 16-hour commitment"
    if given.tier == TIER_2:
        met, rest = given.months_meeting_16h, MONTHS - given.months_meeting_16h
        return (HIGH_Z * met + LOW_Z * rest) / MONTHS, f"(20% × {met} + 10% × {rest}) ÷ {MONTHS} months"
    return LOW_Z, "10%, with no monthly upgrade" if given.tier else "10%"
