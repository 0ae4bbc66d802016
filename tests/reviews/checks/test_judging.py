"""The test unit burns 100 + 8·MW + 0.01·MW² MMBtu/h: 8.5 MMBtu/MWh up to 50 MW, then 9.5 up to 100."""

from datetime import date
from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext

from reviews.checks.actions import check_rows
from reviews.checks.offers import Offered
from reviews.demo.texts import allowance, index_source
from reviews.methods.method import Method, Source

DAY = date(2026, 3, 4)


def offer(unit, *prices, mw=(50, 100), day=DAY, **more):
    more |= {name: Decimal(more[name]) for name in ("no_load", "start") if name in more}
    return Offered(unit.code, day, [(Decimal(n), Decimal(p)) for n, p in zip(mw, prices, strict=False)], **more)


def checked(market, *offers):
    return list(check_rows(market.seller(), market.now, offers).results.all())


def verdicts(results):
    return [result.verdict for result in results]


def contract(price, last_day="2026-12-31", **more):
    return Method(day_ahead=[Source(kind="contract", price=price, first_day="2026-01-01", last_day=last_day)], **more)


def indexed(market, lag_days=2):
    return [index_source(market.index, lag_days), *contract("99").day_ahead]


def test_each_component_is_checked_to_the_cent_at_the_offers_own_outputs(market):
    unit = market.unit(start_fuel_mmbtu=Decimal(200))
    market.approved(unit, methods={"gas": contract("4")})
    results = checked(
        market,
        offer(unit, "34", "38.004", no_load="400", start="800"),
        offer(unit, "34", "38.01", no_load="399", start="800.02"),
        offer(unit, "34.40", mw=[60]),
        offer(unit, "32", "40", mw=[0, 100], shape="sloped", no_load="400"),
        offer(unit, "40", mw=[100], shape="block", no_load="0.01"),
        offer(unit, "2", "1.99"),
        offer(unit, "1", "1", mw=[50, "100.1"]),
        offer(unit, "1", "1", mw=[60, 50]),
        offer(unit, "1", "1", mw=[0, 50]),
    )
    assert verdicts(results) == [
        *("within", "over", "within", "within", "over", "falls", "above_maximum", "unreadable", "unchecked")
    ]
    assert results[1].message == "Over in hours ending 1 to 24: price at 100 MW by $0.01 and start by $0.02."
    (comparison,) = results[1].comparisons
    assert [str(line.allowed) for line in comparison.lines] == ["400.00", "34.00", "38.00", "800.00"]


def test_each_fuel_has_its_own_limit_which_is_never_below_zero_and_a_mix_has_one(market):
    dual, mixed = market.unit(fuels=["gas", "oil"]), market.unit(fuels=["coal", "biomass"])
    market.approved(dual, methods={"gas": contract("-1"), "oil": contract("10")})
    mix = {"coal": contract("3", cofiring_percent=75), "biomass": contract("-1", cofiring_percent=25)}
    market.approved(mixed, methods=mix)
    results = checked(
        market,
        *(offer(dual, "85", fuel=fuel) for fuel in ("oil", "gas", "", "coal")),
        offer(dual, "0", fuel="gas"),
        *(offer(mixed, "17", fuel=fuel) for fuel in ("biomass", "")),
        offer(mixed, "17.01", fuel="coal"),
    )
    assert verdicts(results) == ["within", "over", "unchecked", "unchecked", "within", "within", "within", "over"]
    assert results[1].comparisons[0].lines[0].excess == 85


def test_an_offer_may_rise_to_the_intraday_cost_and_must_fall_to_it(market):
    unit = market.unit()
    market.approved(unit, methods={"gas": Method(day_ahead=indexed(market), intraday=indexed(market, 1))})
    market.at(DAY).settle({"2026-03-02": "4", "2026-03-03": "2", "2026-03-04": "6"})
    rose = date(2026, 3, 5)
    results = checked(
        market,
        offer(unit, "34"),
        offer(unit, "34", hours=(1, 10)),
        offer(unit, "34", stage="day_ahead"),
        offer(unit, "34", stage="intraday", hours=(1, 10)),
        offer(unit, "51", day=rose, hours=(11, 24)),
        offer(unit, "51", day=rose, hours=(10, 24)),
    )
    assert verdicts(results) == ["over", "within", "within", "over", "within", "over"]
    assert (
        "fell from $4.00 to $2.00 a MMBtu, so the offer must come down in hours ending 11 to 24" in results[0].message
    )
    assert results[5].message == "Over in hour ending 10: price at 50 MW by $34.00."


def test_the_temporary_offer_caps_every_fuel_period_by_period(market):
    unit = market.unit(fuels=["gas", "oil"], intraday=True, start_fuel_mmbtu=Decimal(200))
    market.approved(unit, fuels=["gas"], methods={"gas": contract("10")})
    market.at(DAY).settle({"2026-03-02": "4", "2026-03-03": "2"})
    results = checked(
        market,
        offer(unit, "34", "38", fuel="gas", hours=(1, 10), no_load="400", start="0"),
        offer(unit, "34", fuel="gas"),
        offer(unit, "34", fuel="gas", stage="day_ahead"),
        offer(unit, "17.01", fuel="oil", hours=(1, 1)),
        offer(unit, "17", fuel="oil", start="1"),
    )
    assert verdicts(results) == ["within", "over", "within", "over", "over"]
    assert "must come down in hours ending 11 to 24" in results[1].message
    assert "A policy covers its natural gas, but the temporary offer caps every fuel" in results[1].message
    assert "only a zero start is within it (our reading)" in results[4].message


def test_what_cannot_be_checked_says_why_and_zero_is_always_within(market):
    unpriced, documented, startless, temporary = (market.unit() for _ in range(4))
    curveless, zero_only = market.unit(priced=False), market.unit(priced=False)
    pointless = market.unit(priced=False, fuels=["gas", "oil"], a=Decimal(0), b=Decimal(9), c=Decimal(0))
    market.approved(unpriced, methods={"gas": contract("4", last_day="2026-03-03")})
    market.approved(documented)
    market.approved(startless, curveless, methods={"gas": contract("4")})
    causes = {
        unpriced: "No source can price",
        documented: "documented only",
        startless: "no start data",
        curveless: "no heat input curve",
        temporary: "has no settle",
    }
    for unit, cause in causes.items():
        result, zero = checked(market, offer(unit, "1", start=int(unit == startless)), offer(unit, "0", start="0"))
        assert (result.verdict, zero.verdict) == ("unchecked", "within") and cause in result.message

    exempt = market.unit(regulation_only=True)
    results = checked(market, *(offer(unit, "0.01") for unit in (zero_only, pointless, exempt)), offer(zero_only, "0"))
    assert verdicts(results) == ["over", "over", "exempt", "within"]


def test_an_allowance_that_does_not_count_is_named_and_matched_to_the_excess(market):
    unit, nox, co2 = market.unit(), market.series("NOx", "$/ton"), market.series("CO2", "$/ton")
    market.settle({"2026-02-27": "2000"}, nox), market.settle({"2026-02-27": "20"}, co2)
    emissions = [
        allowance("nox", "0.2", nox, season_opens="05-01", season_closes="09-30"),
        allowance("co2", "100", co2, last_day=date(2026, 4, 1)),
    ]
    market.approved(unit, methods={"gas": contract("4", emissions=emissions)})
    # The adders are $0.20 and $1 a MMBtu.
    first, second = date(2026, 4, 1), date(2026, 4, 2)
    asked = [("42.50", first), ("44.20", first), ("42.50", second), ("44.20", second), ("42.51", second)]
    within, april, ended, both, other = checked(market, *(offer(unit, price, day=day) for price, day in asked))
    assert within.verdict == "within"
    assert "exactly what the NOx adder would give" in april.message and "CO₂" not in april.message
    assert "exactly what the CO₂ adder would give" in ended.message and "1 Apr 2026" in ended.message
    assert "exactly what the CO₂ and NOx adders would give" in both.message
    assert "CO₂ allowances do not count that day" in other.message and "exactly" not in other.message


def test_queries_do_not_grow_with_offers_days_or_units(market):
    units = [market.unit() for _ in range(4)]
    market.settle({"2026-02-27": "4"})
    market.approved(units[0], methods={"gas": Method(day_ahead=indexed(market))})
    market.approved(units[2], methods={"gas": Method(day_ahead=indexed(market))})
    few = [offer(unit, "1") for unit in units[:2]]
    counts = []
    for offers in (few, [offer(unit, "1", day=date(2026, 3, n)) for unit in units for n in range(3, 20)]):
        with CaptureQueriesContext(connection) as queries:
            checked(market, *offers)
        counts.append(len(queries))
    assert counts[0] == counts[1]
