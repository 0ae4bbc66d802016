"""The fictional companies, their accounts and their units."""

from datetime import datetime
from decimal import Decimal

from fcp.accounts import actions as accounts
from fcp.accounts.models import Organisation, Party, Role, User
from units.registry.actions import UnitDetails, add_unit
from units.registry.models import Unit

PASSWORD = "demo"
ROLES = {"alder": "Alder Power", "birch": "Birch Energy", "mmu": "MMU", "pjm": "PJM", "compliance": "Compliance"}

# technology, output limits, heat input curve
_DESIGNS = {
    "CT": ("ct", 45, 90, ("210", "7.4", "0.011")),
    "CC": ("cc", 250, 560, ("420", "5.6", "0.0009")),
    "Steam": ("steam", 120, 380, ("310", "8.7", "0.0016")),
    "Engine": ("engine", 6, 18, ("14", "7.5", "0.02")),
}
_FLEETS = {
    "alder": (
        "Alder Point",
        {
            "CT 1": "gas",
            "CT 2": "gas oil",
            "CT 3": "gas",
            "CT 4": "gas",
            "CT 5": "gas",
            "CC 1": "gas",
            "Steam 1": "coal",
        },
    ),
    "birch": ("Birch Run", {"CT 1": "gas", "CT 2": "oil", "CC 1": "gas", "Steam 1": "coal", "Engine 1": "gas"}),
}


def email_of(role: str) -> str:
    return f"{role}@example.com"


def create_accounts(now: datetime) -> dict[str, User]:
    pjm = accounts.set_up_market(now, email=email_of("pjm"), name="PJM reviewer", password=PASSWORD)
    staff = {
        "alder": (accounts.add_seller(pjm, now, name=ROLES["alder"]), "Alder Power analyst", Role.MEMBER),
        "birch": (accounts.add_seller(pjm, now, name=ROLES["birch"]), "Birch Energy analyst", Role.MEMBER),
        "mmu": (Organisation.objects.get(party=Party.MMU), "MMU reviewer", Role.MEMBER),
        "compliance": (pjm.organisation, "Compliance officer", Role.COMPLIANCE),
    }
    users = {"pjm": pjm}
    for key, (organisation, name, role) in staff.items():
        users[key] = user = accounts.invite(pjm, now, organisation, email=email_of(key), name=name, role=role)
        user.password = pjm.password  # hashing is slow by design, and the password is the same
        user.save()
    return users


def create_units(users: dict[str, User], now: datetime) -> dict[str, Unit]:
    """By short names, such as "alder CT 1"."""
    units = {}
    for company, (seller, (plant, fleet)) in enumerate(_FLEETS.items(), 1):
        for n, (name, fuels) in enumerate(fleet.items(), 1):
            technology, low, high, curve = _DESIGNS[name.split()[0]]
            details = UnitDetails(
                f"00{company}0{n}", f"{plant} {name}", technology, fuels.split(), Decimal(low), Decimal(high)
            )
            details.plant = plant
            details.intraday = "gas" in fuels
            details.performance_factor, details.start_fuel_mmbtu = Decimal("1.02"), Decimal(high * 3)
            details.station_service_mwh, details.station_service_rate = Decimal(high) / 20, Decimal(30)
            details.a, details.b, details.c = map(Decimal, curve)
            units[f"{seller} {name}"] = add_unit(users[seller], now, details)
    battery = UnitDetails("00109", "Alder Point Battery", "storage", [], Decimal(0), Decimal(20), regulation_only=True)
    units["alder Battery"] = add_unit(users["alder"], now, battery)
    hydro = UnitDetails("00110", "Alder Point Hydro", "hydro", [], Decimal(0), Decimal(40), regulation_only=True)
    units["alder Hydro"] = add_unit(users["alder"], now, hydro)
    return units
