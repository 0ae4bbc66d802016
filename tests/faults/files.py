"""Uploads for `Browser.form`. The tables are too large to be read in the request, so the worker gets them."""

FLEET, OFFERS = 300, 1500


def large_fleet():
    rows = "".join(f"U{n},{'Long name ' * 10},gas,50{' ' * 120}\n" for n in range(FLEET))
    return {"file": ("fleet.csv", f"Unit ID,Name,Fuels,Max MW\n{rows}")}


def many_offers(unit, day):
    """Every other one is a cent over the cost of a unit that `Market` made, with gas at $4."""
    rows = "".join(f"{unit.code},{day},50,34.0{n % 2}{' ' * 30}\n" for n in range(OFFERS))
    return {"file": ("offers.csv", f"Unit ID,Operating Day,MW 1,Price 1\n{rows}")}


def evidence():
    return {"files": ("invoice.pdf", "%PDF-1.4\nAn invoice")}
