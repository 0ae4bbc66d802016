"""One of each worksheet, with made-up figures, and filings at each stage."""

from datetime import datetime

from fcp import clock
from fcp.accounts.models import User
from fcp.clock import DAY
from reviews.demo import blackstart, maintenance
from reviews.filings import actions
from reviews.policies import reviewing
from units.registry.models import Unit
from units.worksheets.actions import blank, save_given
from units.worksheets.forms import Given
from units.worksheets.models import Worksheet

Users = dict[str, User]
Units = dict[str, Unit]


def approve_an_adder(users: Users, now: datetime, units: Units) -> None:
    maintenance.load_index(users["pjm"], now)
    policy = actions.submit(users["alder"], now, maintenance.mature(users["alder"], now, units["alder Steam 1"]))
    reviewing.determine(users["mmu"], now, policy, revision=1, passed=True, reasons="It agrees with the accounts.")
    actions.approve(users["pjm"], now, policy, revision=1)
    reagents = [{"item": "Ammonia", "cost": "212000"}, {"item": "Water treatment", "cost": "96500"}]
    given = {"basis": "mwh", "quantity": "1850000", "items": reagents, **_last_year(now)}
    policy = actions.submit(users["alder"], now, _saved(users, now, "operating", units["alder CC 1"], given))
    actions.approve(users["pjm"], now, policy, revision=1, reason="The invoices bear it out.")


def fill_in_worksheets(users: Users, now: datetime, units: Units) -> None:
    alder = users["alder"]
    actions.submit(alder, now, maintenance.immature(alder, now, units["alder CT 4"]))
    blackstart.oil_tank(alder, now)
    blackstart.water_storage(alder, now)
    blackstart.hydro_tiers(alder, now, units["alder Hydro"])
    burned = {"fuel": "gas", "mmbtu": "1240000"}
    discharges = [
        {**burned, "pollutant": "co2", "tons": "72540", "price": "21.50"},
        {**burned, "pollutant": "nox", "tons": "18.6", "price": "850", "season": "1 May to 30 September"},
    ]
    _saved(
        users, now, "emissions", units["alder CT 1"], {"data_kind": "past", "discharges": discharges, **_last_year(now)}
    )
    request = {
        "section": "§2.4",
        "request": "To count the auxiliary boiler's fuel in a cold start.",
        "grounds": "It is metered apart, and runs only for starts.",
        **{"usual": "9400", "asked": "10150", "per": "$/start"},
    }
    _saved(users, now, "exception", units["alder Steam 1"], request)


def _last_year(now: datetime) -> dict[str, object]:
    last_day = clock.day_of(now).replace(month=1, day=1) - DAY
    return {"first_day": last_day.replace(month=1, day=1), "last_day": last_day}


def _saved(users: Users, now: datetime, key: str, unit: Unit, given: Given) -> Worksheet:
    worksheet = blank(users["alder"], key, unit)
    return save_given(users["alder"], now, worksheet, {"title": f"{worksheet.kind.title}, made-up figures", **given})
