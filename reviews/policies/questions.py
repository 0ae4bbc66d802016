"""What §2.2.2 to §2.2.8 ask of a policy for each fuel. The form, the checklist and the comparison all read this.

Answers are stored under these keys and choice values, so neither may change.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from units.costs import fuel_cost
from units.costs.fuel_cost import POLLUTANTS

Answer = str | list[str]
Answers = Mapping[str, Answer]

YES_NO = {"yes": "Yes", "no": "No"}
# Leases have a question of their own.
ALLOWED_CHARGES = {kind: name for kind, name in fuel_cost.ALLOWED_CHARGES.items() if "lease" not in kind}
FORBIDDEN_CHARGES = {kind: name for kind, (name, _) in fuel_cost.FORBIDDEN_CHARGES.items() if "lease" not in kind}
# A computed method states these itself, so they and their follow-ups are asked only of one that is documented only.
STATED_BY_A_METHOD = {
    "combination",
    "illiquid",
    "charges",
    "lease",
    "day_ahead",
    "rebid_method",
    "intraday_method",
    "cofiring",
    "emissions",
}
TRIGGER_HELP = "Something that anyone can check: a set time, a Hot or Cold Weather Alert, a pipeline notice, a volume."


@dataclass(frozen=True)
class Question:
    key: str
    label: str
    section: str
    kind: Literal["line", "prose", "one", "many", "time"] = "prose"
    choices: Mapping[str, str] = field(default_factory=dict)
    help: str = ""
    # Asked only when this other question has one of these answers.
    when: tuple[str, tuple[str, ...]] | None = None
    essential: bool = False  # without it there is no policy to review
    forbidden: Mapping[str, str] = field(default_factory=dict)  # answer → why it is not allowed

    @property
    def documented_only(self) -> bool:
        return self.key in STATED_BY_A_METHOD

    def applies(self, answers: Answers) -> bool:
        if self.documented_only and is_computed(answers):
            return False
        if self.when is None:
            return True
        key, wanted = self.when
        return BY_KEY[key].applies(answers) and not set(wanted).isdisjoint(as_list(answers.get(key)))

    def spell(self, answer: Answer | None) -> str:
        text = "; ".join(self.choices.get(value, value) for value in as_list(answer))
        return f"{text} ET" if text and self.kind == "time" else text


@dataclass(frozen=True)
class Topic:
    title: str
    questions: tuple[Question, ...]
    is_method: bool = True  # whether R13 compares it


def as_list(answer: Answer | None) -> list[str]:
    if not answer:
        return []
    return [answer] if isinstance(answer, str) else answer


def is_computed(answers: Answers) -> bool:
    return answers.get("mode") == "computed"


def _in(section: str) -> Callable[..., Question]:
    return lambda key, label, *args, **options: Question(key, label, section, *args, **options)


_fuel, _emissions, _lease = _in("§2.2.2"), _in("§2.2.5"), _in("§2.2.6")
_SPOT, _CONTRACT = ("price_source", ("spot", "both")), ("price_source", ("contract", "both"))
_REBID, _INTRADAY = ("rebid", ("yes",)), ("intraday", ("yes",))
_EMITS = ("emissions", tuple(POLLUTANTS))

TOPICS = (
    Topic(
        "The method",
        (
            _fuel(
                "mode",
                "How the method is stated",
                "one",
                {"computed": "Computed, from price sources and charges", "documented": "Documented only: not computed"},
                help=(
                    "A computed method gives each day's cost, a back-test and an offer check. "
                    "If yours does not fit, describe it in words."
                ),
                essential=True,
            ),
        ),
        is_method=False,
    ),
    Topic(
        "The price of the fuel",
        (
            _fuel(
                "cost_basis",
                "Cost basis",
                "one",
                {"inventory": "Inventory cost", "replacement": "Replacement cost", "combined": "A combination"},
                help="It must reflect how you buy or schedule the fuel.",
                essential=True,
            ),
            _fuel("combination", "How inventory and replacement cost combine", when=("cost_basis", ("combined",))),
            _fuel(
                "price_source",
                "Source of the price",
                "one",
                {"spot": "A spot price", "contract": "A contract price", "both": "Contract and spot prices"},
                essential=True,
            ),
            _fuel("contract", "The contract, and how its price reflects the unit's location", when=_CONTRACT),
            _fuel("publication", "Publication that gives the spot price", "line", when=_SPOT),
            _fuel(
                "public",
                "The spot source is public, and PJM or the MMU can verify it afterwards",
                "one",
                YES_NO,
                when=_SPOT,
                forbidden={"no": "A spot price must come from a public source that can be verified afterwards."},
            ),
            _fuel("pricing_point", "Pricing point", "line", help="The hub, or the contract's delivery point."),
            _fuel(
                "illiquid",
                "Alternative when the market is illiquid",
                help="What you really use when the index is too thin: another pricing point, or documented quotes.",
            ),
        ),
    ),
    Topic(
        "Delivery",
        (
            _fuel(
                "charges",
                "Charges included in the cost",
                "many",
                {"none": "None", **ALLOWED_CHARGES, **FORBIDDEN_CHARGES},
                forbidden={
                    key: f"{name} cannot be part of a cost-based offer." for key, name in FORBIDDEN_CHARGES.items()
                },
            ),
            _fuel("charges_method", "How each charge is worked out", when=("charges", tuple(ALLOWED_CHARGES))),
            _lease(
                "lease",
                "Leased transport equipment",
                "one",
                {
                    "none": "None, or its cost is left out",
                    "variable": "Only the charge for each unit of fuel delivered is included",
                    "fixed": "Fixed lease charges are included",
                },
                forbidden={"fixed": "Fixed lease charges must be left out. Only a charge per unit delivered counts."},
            ),
            _lease(
                "lease_terms", "The lease's variable charge, or the common carrier rate", when=("lease", ("variable",))
            ),
        ),
    ),
    Topic(
        "Day-ahead, rebid and intraday",
        (
            _fuel("day_ahead", "Day-ahead method", help="The standard steps from price to fuel cost.", essential=True),
            _fuel("rebid", "The cost is updated in the rebid period", "one", YES_NO),
            _fuel("rebid_method", "Rebid method", when=_REBID),
            _fuel("rebid_triggers", "Objective triggers for a rebid update", help=TRIGGER_HELP, when=_REBID),
            _fuel(
                "intraday",
                "Opts in to intraday offers",
                "one",
                YES_NO,
                help="You must then check the cost daily. An offer may go up with it, and must come down with it.",
            ),
            _fuel(
                "validation_time", "Daily validation time", "time", help="Eastern Time.", when=_INTRADAY, essential=True
            ),
            _fuel(
                "validation_days",
                "Validation takes place",
                "one",
                {"daily": "Every day", "business": "Every Business Day"},
                when=_INTRADAY,
            ),
            _fuel("intraday_method", "Intraday method", when=_INTRADAY),
            _fuel("intraday_more", "Further intraday updates may be made", "one", YES_NO, when=_INTRADAY),
            _fuel(
                "intraday_triggers",
                "Objective triggers for each further update",
                help=TRIGGER_HELP,
                when=("intraday_more", ("yes",)),
            ),
        ),
    ),
    Topic(
        "Co-firing and emissions",
        (
            _fuel("cofiring", "This fuel is co-fired with another", "one", YES_NO),
            _fuel(
                "cofiring_method",
                "How the fuels are weighted by MMBtu",
                help="Waste, biomass and landfill gas count even when their cost is negative.",
                when=("cofiring", ("yes",)),
            ),
            _emissions("emissions", "Emission allowances included", "many", {"none": "None", **POLLUTANTS}),
            _emissions("emissions_method", "How the allowance cost is found, with an example", when=_EMITS),
            _emissions("emissions_period", "Period of data behind the emission rates", "line", when=_EMITS),
            _emissions(
                "compliance_periods",
                "Compliance periods",
                help="NOx and CO₂ costs count only within them.",
                when=("emissions", ("nox", "co2")),
            ),
        ),
    ),
    Topic(
        "Records",
        (
            Question("judgement", "Engineering judgement is used in the cost", "§2.2.7", "one", YES_NO),
            Question("judgement_records", "Where its results are on file", "§2.2.7", when=("judgement", ("yes",))),
            Question(
                "records",
                "Records kept to verify offers",
                "§2.2.8",
                help="Such as invoices, contracts, screenshots, messages or recorded calls.",
            ),
        ),
        is_method=False,
    ),
)
KIND = TOPICS[0]
STAGES = next(topic for topic in TOPICS if topic.questions[0].key == "day_ahead")
QUESTIONS = tuple(question for topic in TOPICS for question in topic.questions)
BY_KEY = {question.key: question for question in QUESTIONS}
