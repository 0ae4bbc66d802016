"""Three black start worksheets. Every figure, and the river, is made up."""

import math
import random
from datetime import date, datetime, timedelta

from django.core.files.base import ContentFile

from fcp import clock
from fcp.accounts.models import User
from units.registry.models import Unit
from units.worksheets.actions import blank, save_given
from units.worksheets.models import Worksheet

FLOW_YEARS = 21
FLOW_HEADER = """\
# Made-up flows of an imaginary river, in the layout of a USGS daily values file. These are not USGS data.
agency_cd\tsite_no\tdatetime\t1_00060_00003\t1_00060_00003_cd
5s\t15s\t20d\t14n\t10s
"""


def oil_tank(seller_user: User, now: datetime) -> Worksheet:
    given = {
        "title": "Oil tank shared by three turbines (made-up figures)",
        "tank_capacity": "800000",
        "mtsl": "120000",
        "forward_strip": "2.35",
        "basis": "0.12",
        "bond_rate": "0.058",
        "units": [
            {"name": "Turbine 1", "run_hours": "16", "burn_rate": "2100", "dual_fuel": True},
            {"name": "Turbine 2", "run_hours": "24", "burn_rate": "2100", "dual_fuel": True},
            {"name": "Turbine 3", "run_hours": "10", "burn_rate": "1400"},
        ],
    }
    return save_given(seller_user, now, blank(seller_user, "oil_tank"), given)


def water_storage(seller_user: User, now: datetime) -> Worksheet:
    given = {
        "title": "Upper pond's water storage (made-up figures)",
        "minimum_pond_ft": "3",
        "black_start_ft": "12",
        "mwh_per_ft": "80",
        "pump_efficiency": "0.74",
        "forward_strip": "33.40",
        "basis": "-0.85",
        "bond_rate": "0.058",
    }
    return save_given(seller_user, now, blank(seller_user, "water_storage"), given)


def hydro_tiers(seller_user: User, now: datetime, unit: Unit) -> Worksheet:
    given = {
        "title": f"Hydro tiers for {unit} (made-up figures and flows)"[:120],
        "station": "run_of_river",
        "mw": "24",
        "net_cone_per_mw_day": "280",
        "annual_om": "450000",
        "tier": "2",
        "plan_hours": "12",
        "head_ft": "90",
        "efficiency": "0.88",
        "max_mw": "40",
        "storage_mwh": "180",
    }
    flows = ContentFile(_made_up_flows(clock.day_of(now)), name="made-up-flows.txt")
    return save_given(seller_user, now, blank(seller_user, "black_start", unit), given, {"flows_file": flows})


def _made_up_flows(today: date) -> bytes:
    """High in spring and low in autumn, with wet and dry spells, and ice on some New Year's Days."""
    chance, spell, lines = random.Random(1), 0.0, []
    for back in range(FLOW_YEARS * 365, 0, -1):
        day = today - timedelta(days=back)
        spell = 0.9 * spell + chance.gauss(0, 0.12)
        flow = round(2300 * math.exp(0.75 * math.cos((day.month - 3.5) * math.pi / 6) + spell), -1)
        frozen = (day.month, day.day, day.year % 3) == (1, 1, 0)
        lines.append(f"NONE\t00000000\t{day}\t{'Ice' if frozen else int(flow)}\tA\n")
    return (FLOW_HEADER + "".join(lines)).encode()
