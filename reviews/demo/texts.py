"""Policy texts for the fictional market. Every company, contract and price in them is made up."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from reviews.methods.method import Emission, Method, SeriesName, Source, SourceKind
from reviews.policies.content import Content, FiledUnit
from reviews.policies.questions import Answer
from units.prices.models import Series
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


def index_source(series: Series, lag_days: int = 2, max_age_days: int = 7, **more: Any) -> Source:
    named = SeriesName.of(series)
    return Source(kind=SourceKind.INDEX, series=named, lag_days=lag_days, max_age_days=max_age_days, **more)


def allowance(pollutant: str, lb_per_mmbtu: str, series: Series, **period: Any) -> Emission:
    return Emission(
        pollutant=pollutant,
        lb_per_mmbtu=Decimal(lb_per_mmbtu),
        rate_basis="last calendar year's monitoring data.",
        series=SeriesName.of(series),
        **{"lag_days": 2, "max_age_days": 45, **period},
    )


def policy_text(
    title: str,
    units: Iterable[Unit],
    reason: str,
    fuels: Iterable[str] = (),
    methods: Mapping[str, Method] | None = None,
    example_day: date | None = None,
    **answers: Answer,
) -> Content:
    """A complete text for the units, for all their fuels unless some are named. A fuel with a method is computed."""
    units, methods = list(units), {fuel: method.keyed() for fuel, method in (methods or {}).items()}
    fuels = list(fuels) or list(dict.fromkeys(fuel for unit in units for fuel in unit.current.fuels))
    modes: dict[str, dict[str, Answer]] = {
        fuel: {"mode": "computed" if fuel in methods else "documented"} for fuel in fuels
    }
    return Content(
        title=title,
        reason=reason,
        units=[FiledUnit(id=unit.pk) for unit in units],
        fuels=fuels,
        answers={fuel: _COMMON | (_GAS if fuel == "gas" else _STORED) | modes[fuel] | answers for fuel in fuels},
        methods=methods,
        example_day=example_day,
    )
