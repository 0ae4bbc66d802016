"""The words and EIA codes by which files name fuels and technologies, as `squeezed` spells them."""

from fcp.tabular.sheets import squeezed


def _by_word(names: dict[str, str]) -> dict[str, str]:
    return {squeezed(word): value for value, listed in names.items() for word in listed.split(",")}


# The codes are those of the instructions to Form EIA-860.
NOT_BURNED = "WAT, SUN, WND, GEO, MWH, water, hydro, sun, solar, wind, geothermal, storage, battery"
FUELS = _by_word(
    {
        "gas": "NG, gas, natural gas, nat gas",
        "oil": "DFO, RFO, JF, KER, WO, oil, fuel oil, diesel, ULSD, distillate, kerosene, jet fuel, petroleum,"
        "no. 2 oil, no. 6 oil, #2 oil, #6 oil, no. 2 fuel oil, no. 6 fuel oil, distillate fuel oil, residual fuel oil",
        "coal": "ANT, BIT, LIG, SUB, WC, RC, SC, SGC, coal, anthracite, bituminous, subbituminous, lignite, waste coal",
        "nuclear": "NUC, nuclear, uranium",
        "biomass": "AB, BLQ, OBG, OBL, OBS, SLW, WDL, WDS, biomass, biogas, wood, black liquor",
        "landfill_gas": "LFG, landfill gas",
        "waste": "MSW, MSB, MSN, TDF, waste, solid waste, municipal solid waste",
        "other": "PC, SGP, SG, PG, BFG, OG, H2, WH, PUR, OTH, other, other fuel, petroleum coke, propane, hydrogen,"
        f"waste heat, {NOT_BURNED}",
    }
)
BURNS_NOTHING = frozenset(map(squeezed, NOT_BURNED.split(",")))

_TECHNOLOGIES = {
    "ct": "GT, CT, combustion turbine, gas turbine, simple cycle",
    "cc": "CA, CS, CC, CCGT, combined cycle",
    "steam": "ST, steam, steam turbine",
    "engine": "IC, RICE, engine, reciprocating engine, internal combustion engine, diesel",
    "nuclear": "nuclear",
    "hydro": "HY, HA, HB, HK, hydro, hydroelectric, conventional hydroelectric",
    "storage": "BA, CE, CP, ES, FW, PS, storage, battery, batteries, pumped storage, hydroelectric pumped storage",
    "other": "BT, FC, PV, WT, WS, OT, other, wind, solar, geothermal, fuel cell",
}
TECHNOLOGIES = _by_word(_TECHNOLOGIES)
# People write CT for a combustion turbine. EIA's CT is the turbine of a combined cycle.
PRIME_MOVERS = TECHNOLOGIES | {"ct": "cc"}
# EIA's wind and solar schedules have no column of energy sources.
SOURCE_OF_MOVER = {"wt": "wnd", "ws": "wnd", "pv": "sun"}

ANSWERS = dict.fromkeys(["yes", "y", "true", "1", "x"], True) | dict.fromkeys(["no", "n", "false", "0"], False)
# Retired, cancelled, postponed, and the stages of a planned unit.
NOT_OPERATING = frozenset(
    ["re", "cn", "ip", "p", "l", "t", "u", "v", "ts", "retired", "planned", "proposed", "canceled", "cancelled"]
)
