from datetime import date


def duties(client, key="duties"):
    return [(str(duty.about), duty.action) for duty in client.get("/").context[key]]


def test_queues_run_from_the_fewest_business_days_left(market, visit):
    extended = market.submit()
    market.revise(extended)
    later = market.at("2026-03-04").submit()
    market.at("2026-03-17")
    queue = visit(market.mmu).get("/").context["queue"]
    assert [(duty.about, duty.left.text) for duty in queue] == [
        (later, "1 Business Day left"),
        (extended, "4 Business Days left"),
    ]
    assert duties(visit(market.pjm), "queue") == []
    market.sweep("2026-03-20")
    assert visit(market.mmu).get("/").context["queue"][0].left.text == "2 Business Days overdue"
    assert duties(visit(market.pjm), "queue") == [(str(later), "Read and decide")]


def test_a_missing_point_and_curve_go_to_their_owners_from_the_expiration_notice_on(market, visit):
    unit = market.unit("Bare", priced=False)
    policy = market.approved(unit, expires_on=date(2026, 6, 30))
    market.sweep("2026-03-31")
    assert duties(visit(market.pjm)) == []
    assert [action for _, action in duties(visit(market.seller()))] == ["Record"]
    market.sweep("2026-04-01")
    assert duties(visit(market.pjm)) == [("Bare", "Assign")]
    assert duties(visit(market.seller()))[1:] == [(str(policy), "Renew"), ("Bare", "Add the curve")]


def test_a_unit_on_the_temporary_offer_is_flagged_until_something_is_filed(market, visit):
    unit = market.unit("Idle")
    market.draft(unit)
    assert duties(visit(market.pjm)) == [("Idle", "See the unit")]
    market.submit(unit)
    assert duties(visit(market.pjm)) == []


def test_a_unit_is_flagged_when_its_policy_leaves_a_fuel_out(market, visit):
    unit = market.unit("Dual", fuels=["gas", "oil"])
    market.approved(unit, fuels=["gas"])
    market.sweep("2026-03-03")
    assert duties(visit(market.pjm)) == [("Dual", "See the unit")]


def test_a_fleet_without_policies_or_curves_takes_two_rows(market, visit):
    for _ in range(11):
        market.unit(priced=False)
    assert duties(visit(market.seller())) == [
        ("11 units have no policy", "Write a policy"),
        ("11 units have no heat input curve", "Add the next"),
    ]


def test_many_units_without_a_pricing_point_share_one_row(market, visit):
    for _ in range(11):
        market.unit(priced=False)
    assert duties(visit(market.pjm)) == [("11 units lack a pricing point", "Assign in bulk")]
