"""Made-up files in EIA's layouts."""

import io

import xlsxwriter

MONTHLY = ["Entity ID", "Entity Name", "Plant ID", "Plant Name", "Plant State", "Generator ID", "Unit Code"]
MONTHLY += ["Nameplate\nCapacity (MW)", "Net Summer Capacity (MW)", "Technology", "Energy Source Code"]
MONTHLY += ["Prime Mover Code", "Status"]
GENERATORS = [
    [1, "Alder, LLC", 11, "Ash Run", "PA", "001", "CC1", 80.5, 75, "Natural Gas Fired", "NG", "CT", "(OP) Operating"],
    [1, "Alder, LLC", 11, "Ash Run", "PA", "W1", " ", 12, 12, "Onshore Wind Turbine", "WND", "WT", "(OP) Operating"],
    [2, "Cedar Co", 12, "Cedar Point", "NJ", 1, " ", 1100, 1050, "Nuclear", "NUC", "ST", "(SB) Standby/Backup"],
    [3, "Dogwood Co", 13, "Far Creek", "TX", "GT1", " ", 40, " ", "Petroleum Liquids", "DFO", "GT", "(OP) Operating"],
]


def workbook(sheets):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return output.getvalue()


def monthly(generators=GENERATORS):
    retired = [[9, "Elm Co", 19, "Old Mill", "PA", "1", " ", 5, 5, "Coal", "BIT", "ST"]]
    return workbook(
        {
            "Retired": [["Inventory of Retired Generators"], MONTHLY, *retired],
            "Operating": [["Inventory of Operating Generators"], MONTHLY, *generators, ["NOTES: all made up."]],
            "Operating_PR": [["Inventory of Operating Generators"], MONTHLY, *retired],
        }
    )


def plants():
    rows = [[1, 11, "Ash Run", "PJM"], [2, 12, "Cedar Point", "PJM"], [3, 13, "Far Creek", "ERCO"]]
    header = ["Utility ID", "Plant Code", "Plant Name", "Balancing Authority Code"]
    return workbook({"Plant": [["Schedule 2, 'Plant Data'"], header, *rows]})
