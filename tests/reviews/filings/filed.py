"""Worksheets and filings for tests, with round figures."""

from datetime import date

from reviews.filings import actions
from units.worksheets.actions import blank, save_given

PERIOD = {"first_day": "2025-01-01", "last_day": "2025-12-31"}
GIVEN = {
    "maintenance": {
        "year": 2026,
        "basis": "mmbtu",
        "period_years": 10,
        "history": [{"year": 2025, "cost": 600, "start_cost": 100, "mmbtu": 1000, "mwh": 250, "starts": 4}],
    },
    "operating": {**PERIOD, "basis": "mwh", "quantity": 100, "items": [{"item": "Ammonia", "cost": 150}]},
    "emissions": {
        **PERIOD,
        "data_kind": "past",
        "discharges": [{"fuel": "gas", "pollutant": "co2", "tons": "58.5", "mmbtu": 1000, "price": 20}],
    },
    "exception": {"section": "§2.4", "request": "Count the auxiliary boiler.", "grounds": "It runs for starts."},
}


def worksheet(market, unit, key="maintenance", by=None, **changes):
    user = by or market.owner(unit)
    return save_given(user, market.now, blank(user, key, unit), GIVEN.get(key, {}) | changes)


def filed(market, unit, key="maintenance", by=None, cause="", **changes):
    user = by or market.owner(unit)
    return actions.submit(user, market.now, worksheet(market, unit, key, user, **changes), cause=cause)


def approve(market, policy, first=None, last=None, **more):
    days = {name: day and date.fromisoformat(day) for name, day in (("effective_on", first), ("expires_on", last))}
    actions.approve(market.pjm, market.now, policy, revision=policy.revision.number, reason="Read.", **days, **more)
    return policy
