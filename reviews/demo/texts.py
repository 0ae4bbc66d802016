"""Policy texts for the fictional market. Every company, contract and price in them is made up."""

from collections.abc import Iterable

from reviews.policies.content import Content, FiledUnit
from reviews.policies.questions import Answer
from units.registry.models import Unit

_COMMON: dict[str, Answer] = {
    "price_source": "spot",
    "publication": "Example Index Daily",
    "public": "yes",
    "lease": "none",
    "rebid": "no",
    "intraday": "no",
    "cofiring": "no",
    "emissions": ["none"],
    "judgement": "no",
    "records": "Invoices, index screenshots and supplier messages, filed by unit and day for seven years.",
}
_GAS: dict[str, Answer] = {
    "cost_basis": "replacement",
    "pricing_point": "Example Gas Hub",
    "illiquid": "When the hub publishes no price, we use the lower of two written supplier quotes.",
    "charges": ["transport"],
    "charges_method": "The pipeline's variable tariff rate, $0.12/MMBtu.",
    "day_ahead": "The latest published settle at the pricing point, plus variable transport.",
    "rebid": "yes",
    "rebid_method": "The day-ahead method, using the morning's next-day index.",
    "rebid_triggers": "A Cold Weather Alert, or an operational flow order on the pipeline.",
    "intraday": "yes",
    "validation_time": "10:00",
    "validation_days": "daily",
    "intraday_method": "The latest same-day index price, plus variable transport.",
    "intraday_more": "no",
}
_STORED: dict[str, Answer] = {
    "cost_basis": "inventory",
    "price_source": "contract",
    "contract": "A term contract, priced delivered to the plant.",
    "pricing_point": "The plant gate",
    "illiquid": "The contract price does not depend on market liquidity.",
    "charges": ["none"],
    "day_ahead": "The weighted average cost of the fuel on site.",
}


def policy_text(
    title: str, units: Iterable[Unit], reason: str, fuels: Iterable[str] = (), **answers: Answer
) -> Content:
    """A complete text for the units, for all their fuels unless some are named."""
    units = list(units)
    fuels = list(fuels) or list(dict.fromkeys(fuel for unit in units for fuel in unit.current.fuels))
    return Content(
        title=title,
        reason=reason,
        units=[FiledUnit(id=unit.pk) for unit in units],
        fuels=fuels,
        answers={fuel: _COMMON | (_GAS if fuel == "gas" else _STORED) | answers for fuel in fuels},
    )
