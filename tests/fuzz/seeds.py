"""Made-up inputs for the fuzzer to start from."""

from pathlib import Path

from tests.fuzz.mutating import as_workbook, zipped
from tests.units.blackstart.files import LMP_HEADER, lmp_rows
from tests.units.registry.unit_files import GENERATORS, MONTHLY


def tables(*texts):
    """Rows end at a bar, and cells at a comma."""
    return [[line.split(",") for line in text.split("|")] for text in texts]


PRICES = tables(
    "Date,Price ($/MMBtu)|2024-01-02,3.10|2024-01-03,3.25|2024-01-04,.|2024-01-05,-1",
    "Made up|Hub,Trade date,High,Low,Wtd avg,Unit|A,1/12/24,4,3,3.5,$/Dth|B,1/12/24,4,2,3,c/gal|A,1/13/24,5,3,4,USD",
    "Source: eia.gov|Day,North,Day,South|,$/gal,,$/bbl|01/2/2024,2.1,01/2/2024,70|01/3/2024,2.2,01/3/2024,71",
    "Date,North,,South,|,High,Average,High,Average|2 Jan 2024,3,2,5,4|3 Jan 2024,3,2,5,4|Date,Price|4 Jan 2024,1",
    "2024-01-02,3.10|2024-01-03,3.25|2024-01-16,3.30",
)
UNITS = [
    [["Inventory of Operating Generators"], MONTHLY, *GENERATORS],
    *tables(
        "Unit ID,Name,Technology,Fuels,Min MW,Max MW,a,b,c,Heat rate,Intraday|001,One,ct,gas/oil,5,50,90,8,0.01,,yes"
        "|002,Two,steam,BIT,100,1100.5,,,,10500,no|Total,,,,105,1150.5"
    ),
]
OFFERS = tables(
    "Unit ID,Operating Day,Hours ending,Fuel,No-load,Start,MW 1,Price 1,MW 2,Price 2"
    "|U1,2026-03-04,1 to 10,gas,400.00,800,50,34.00,100,38.00|U2,2026-03-04,,oil,,,50,90,,",
    "Unit,Day,From hour,To hour,Stage,Shape,MW,Price|U1,3/14/2026,1,4,rebid,sloped,50,34|U1,3/14/2026,1,4,rebid,,90,38",
)
FLOWS = tables(
    "# Made up|agency_cd,site_no,datetime,7_00060_00003,7_00060_00003_cd|5s,15s,20d,14n,10s"
    "|USGS,01,1899-12-31,1180,A|USGS,01,1900-01-01,Ice,P|USGS,01,2000-02-29,12.5,A",
    "datetime,1_00060_00003,2_00060_00003|12/30/43,5,|12/31/43,6,|2/29/68,7,|1/1/05,8,",
)
LMPS = tables(
    "|".join([LMP_HEADER, *lmp_rows("2024-11-03 04:00", [3, -1, 2.5, 0])]),
    "datetime_beginning_ept,pnode_name,congestion_price_da|2024-11-03 01:00,A,1|2024-11-03 01:00,A,2|2025-03-09,A,3",
)
HISTORIES = tables(
    (
        "Unit ID,Year,Cost,Start "
        "cost,MMBtu,Hours,Starts|U0001,2023,1000,10,500,40,3|U0001,2024,1200.5,0,600,50,4|U2,2024,1"
    ),
    "Year,FERC 512,FERC 513,Cost,MWh|,$,$,$,MWh|2023,10,20,30,5|12/31/2024,1,2,3,6",
)
INDEXES = tables(
    "Year,Index|2022,500|2023,512.5|2024,530",
    "observation_date,MADEUP|2023-01-01,100|2023-02-01,.|2024-01-01,103",
    "Year,Period,Value|2023,M01,100|2023,M13,101|2024,Q2,104",
)
POINTS = tables(
    "MW,MMBtu/h|50,525|75,760|100,1000",
    "MW,Btu/kWh|50,10500|100,10000",
    "GEN UID,PMax MW,Output_pct_0,Output_pct_1,HR_avg_0,HR_incr_1|A,20,0.4,1,13114,9456|B,50,1,NA,0,NA",
)

ODS = """<office:document-content xmlns:office="o" xmlns:table="t" xmlns:text="x"><office:body><office:spreadsheet>
<table:table table:name="Made up"><table:table-row table:number-rows-repeated="2">
<table:table-cell office:value-type="date" office:date-value="2024-01-02"/>
<table:table-cell table:number-columns-repeated="1" office:value-type="float" office:value="3.1"/>
<table:table-cell office:value-type="string"><text:p>A<text:s text:c="1"/>hub</text:p></table:table-cell>
</table:table-row></table:table></office:spreadsheet></office:body></office:document-content>"""


def ods(content=ODS):
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content.replace("\n", "")})


def workbooks():
    old = Path(__file__).parents[1] / "fcp/tabular/files/made-up-prices.xls"
    return [as_workbook([["Date", "Price"], [45293, 3.1], [45294, "=1/0"]]), ods(), old.read_bytes()]


PERIOD = {"first_day": "2025-01-01", "last_day": "2025-12-31"}
CARRYING = {"forward_strip": "2.35", "basis": "0.12", "bond_rate": "0.058"}
STATION = {"head_ft": "90", "efficiency": "0.88", "max_mw": "40", "storage_mwh": "180"}
BLACK_START = {"mw": "24", "net_cone_per_mw_day": "280", "annual_om": "450000", "notice_on": "2026-04-15"}
YEAR = {"cost": "150000", "mmbtu": "9000", "hours": "1100", "starts": "90", "peak_hours": "30"}
FORECAST = {"forecast_rate": "85", "forecast_hours": "1300", "forecast_quantity": "2400", "forecast_source": "Made up"}
# By kind: what it is given, and each file's field with its seeds.
WORKSHEETS = {
    "operating": (PERIOD | {"basis": "mwh", "quantity": "1850", "items": [{"item": "Lime", "cost": "212"}]}, {}),
    "emissions": (
        PERIOD
        | {"data_kind": "past"}
        | {"discharges": [{"fuel": "gas", "mmbtu": "1240", "pollutant": "nox", "tons": "18.6", "price": "850"}]},
        {},
    ),
    "exception": ({"section": "§2.4", "request": "A", "grounds": "B", "usual": "9", "asked": "10", "per": "$/h"}, {}),
    "oil_tank": (
        CARRYING
        | {"tank_capacity": "800000", "mtsl": "120000"}
        | {"units": [{"name": "One", "run_hours": "16", "burn_rate": "2100", "dual_fuel": True}]},
        {},
    ),
    "water_storage": (
        CARRYING
        | {"minimum_pond_ft": "3", "black_start_ft": "12", "mwh_per_ft": "80", "pump_efficiency": "0.74"}
        | {"planning_year": "2024"},
        {"lmp_file": LMPS},
    ),
    "black_start": (
        BLACK_START | STATION | {"station": "run_of_river", "tier": "2", "plan_hours": "12", "flow_year": "2009"},
        {"flows_file": FLOWS},
    ),
    "maintenance": (
        FORECAST
        | {"year": "2026", "period_years": "10", "basis": "esh", "turbine": "aero", "history_source": "Made up"}
        | {"history": [YEAR | {"year": "2024"}, YEAR | {"year": "2025"}]},
        {"history_file": HISTORIES},
    ),
}
