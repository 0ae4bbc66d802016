"""What the black start requirement's worksheet asks."""

from django import forms

from fcp.pages.forms import DayField
from units.blackstart.forms import amount, planning_year, positive
from units.blackstart.requirement import MONTHS, RESTORATION_PLAN, TIER_1, TIER_2
from units.worksheets.forms import SourceField, WorksheetForm

CT, RUN_OF_RIVER, PUMPED_STORAGE = "ct", "run_of_river", "pumped_storage"
STATIONS = {CT: "Combustion turbine", RUN_OF_RIVER: "Run-of-river hydro", PUMPED_STORAGE: "Pumped storage hydro"}
ELECTIONS = {
    "": "Today's formula",
    TIER_1: "Tier 1, 16 hours (proposal)",
    TIER_2: "Tier 2, 10 hours (proposal)",
    RESTORATION_PLAN: "Restoration plan's hours (proposal)",
}
RIVER_FIELDS = ["head_ft", "efficiency", "max_mw"]
POND_FIELDS = ["minimum_pond_ft", "mwh_per_ft"]


class BlackStartForm(WorksheetForm):
    station = forms.ChoiceField(label="Kind of unit", choices=STATIONS)
    mw = positive("Black start capacity, MW", "Its installed capacity, or the MW awarded.")
    net_cone_per_mw_day = amount("Net CONE, $/MW-day", "For the unit's CONE area.")
    annual_om = amount("Annual O&M, $", "1% of it counts. Give this or the variable cost.", required=False)
    variable_cost = amount("Variable black start cost, $/year", "All of it counts.", required=False)
    fuel_storage = amount("Fuel storage cost, $/year", "From the oil tank worksheet, if any.", required=False)
    proposed_storage = amount(
        "Storage cost under a proposal, $/year",
        "By the tank ratio, or for water. It is only compared, and is not filed.",
        required=False,
    )

    tier = forms.ChoiceField(label="Election", choices=ELECTIONS, required=False, help_text="The one that is filed.")
    plan_hours = positive("The restoration plan's run hours", required=False)
    months_meeting_16h = forms.IntegerField(
        label="Months that met 16 hours",
        help_text="For tier 2. Leave it empty if you give a flow file, from which they are counted.",
        required=False,
        min_value=0,
        max_value=MONTHS,
    )
    notice_on = DayField(label="Day of notice of a change", help_text="Today, if left empty.", required=False)

    flows_file = SourceField(label="USGS daily flow file", help_text="20 years or more of one gauge, as downloaded.")
    head_ft = positive("Head, feet", required=False)
    efficiency = positive("Turbine and generator efficiency", "A fraction, such as 0.88.", required=False)
    max_mw = positive("The station's greatest output, MW", required=False)
    storage_mwh = amount("Usable storage at the start of a normal day, MWh", required=False)
    flow_year = planning_year(
        "Check the months from 1 June of", "If left empty, each month's mean is taken over the whole record."
    )

    minimum_pond_ft = amount("Minimum pond level, feet", required=False)
    mwh_per_ft = positive("Water rate, MWh per foot", required=False)

    sections = {
        "The requirement": [
            "station",
            "mw",
            "net_cone_per_mw_day",
            "annual_om",
            "variable_cost",
            "fuel_storage",
            "proposed_storage",
        ],
        "Hydro tiers (proposal)\nFor hydro only. Every tier is shown beside today's formula.": [
            "tier",
            "plan_hours",
            "months_meeting_16h",
            "notice_on",
        ],
        "River flows\nFor the MW that a hydro station can hold at 90% confidence.": [
            "flows_file",
            *RIVER_FIELDS,
            "storage_mwh",
            "flow_year",
        ],
        "Pumped storage\nFor the pond level that it must keep.": POND_FIELDS,
    }
