"""Errands of several pages that many stories share."""

GAS_ANSWERS = {
    "How the method is stated": ["Documented only"],
    "Cost basis": ["Replacement cost"],
    "Source of the price": ["A spot price"],
    "Publication that gives the spot price": "Example Index Daily",
    "The spot source is public": ["Yes"],
    "Pricing point": "Example Gas Hub",
    "Alternative when the market is illiquid": "The lower of two written quotes.",
    "Charges included in the cost": ["Variable transport"],
    "How each charge is worked out": "The pipeline's tariff rate.",
    "Leased transport equipment": ["None"],
    "Day-ahead method": "The latest settle plus transport.",
    "The cost is updated in the rebid period": ["No"],
    "Opts in to intraday offers": ["Yes"],
    "Daily validation time": "10:00",
    "Validation takes place": ["Every day"],
    "Intraday method": "The same-day index plus transport.",
    "Further intraday updates may be made": ["No"],
    "This fuel is co-fired": ["No"],
    "Emission allowances included": ["None"],
    "Engineering judgement is used": ["No"],
    "Records kept to verify offers": "Invoices and screenshots.",
}


def add_intraday_gas_unit(seller, name):
    """Its heat input is 100 + 10 × MW, so each MWh costs ten times the fuel price."""
    details = {
        "Unit ID": "00123",
        "Name": name,
        "Technology": "Combustion turbine",
        "Fuels": ["Natural gas"],
        "Opts in to intraday offers": True,
        "Minimum output, MW": "50",
        "Maximum output, MW": "100",
        "a: no-load heat, MMBtu/h": "100",
        "b: MMBtu/MWh": "10",
    }
    seller.act("Add a unit", details)
    seller.sees("Unit added.")


def start_gas_draft(seller, title, unit):
    """From the home page to the fuel's step of a blank draft."""
    seller.act("Write a policy", button="Start the draft")
    scope = {"Title": title, "Reason for filing": ["A unit has no"], "Units": [unit], "Fuels": ["Natural gas"]}
    seller.submit("Save and continue", scope)


def go_to_step(seller, name):
    steps = seller.page.get_by_role("navigation", name="Steps")
    seller.press(steps.get_by_role("button", name=name).text_content())


def pass_policy(mmu):
    answers = {"Determination": ["Pass"], "Reasons": "The method can be verified."}
    mmu.act("Determine", answers, button="Record the determination")


def preview_prices(pjm, path):
    pjm.go("Prices", "Import prices")
    pjm.attach("Price file", path)
    pjm.press("Upload and preview")
