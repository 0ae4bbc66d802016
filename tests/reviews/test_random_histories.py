"""Random actions by random people, played once with daily sweeps and once with none until the end."""

from collections import Counter
from datetime import date, timedelta
from random import Random

import pytest
from django.db import transaction

from fcp import clock
from fcp.accounts.models import Party
from fcp.audit.chain import verify
from fcp.deadlines.models import Deadline
from fcp.refusal import Refusal
from reviews.offers.standing import timeline_of, with_standing
from tests.scenarios.story import Actions, Story, policy_facts, unit_facts
from units.registry.models import Unit

START = date(2026, 11, 2)  # holidays lie ahead
UNITS = {
    "CT1": {"seller": "Alder"},
    "CT2": {"seller": "Alder", "fuels": ["gas", "oil"], "pricing_point": False},
    "REG1": {"seller": "Alder", "regulation_only": True},
}
# Mostly what the state invites, so that histories get far. A step in five is anything by anyone.
LIKELY = {
    "submitted": ["determine", "determine", "take_up", "request_early_review", "request_delay", "revise"],
    "mmu_review": ["determine", "determine", "request_early_review", "revise", "withdraw"],
    "pjm_review": ["approve"] * 6 + ["revise", "agree_date", "request_delay", "reject"],
    "approved": ["expire_now", "expire_now", "set_expiration", "confirm"],
    "open": ["rebut"],
    "filed": ["decide_rebuttal"],
}
ANY_TIME = ["submit"] * 5 + ["record_fuel_review", "add_holiday", "remove_holiday", "assign_pricing_point"]
BY_PJM = {"approve", "reject", "agree_date", "expire_now", "set_expiration", "decide_rebuttal"} | set(ANY_TIME[-3:])
EVERYTHING = sorted({*ANY_TIME, *(action for actions in LIKELY.values() for action in actions)})


def days(first, last):
    return [first + timedelta(days=n) for n in range((last - first).days + 1)]


class Oracle:
    """R11, R12, E3, E5 and E7, one day at a time, from the accepted steps alone."""

    def __init__(self):
        self.pairs, self.approved, self.closed = {}, {}, {date(2026, 11, 27)}
        self.cover = {}  # (unit, fuel, day) → policy
        self.owner = {}  # (unit, fuel) → the latest approval that has taken effect

    def is_business_day(self, day):
        fed = {date(2026, 11, 11), date(2026, 11, 26), date(2026, 12, 25), date(2027, 1, 1), date(2027, 1, 18)}
        return day.weekday() < 5 and day not in fed | self.closed

    def note(self, today, do, arguments):
        name = arguments.get("policy")
        terms = self.approved.get(name)
        if do == "submit":
            burned = {(unit, fuel) for unit in arguments["units"] for fuel in UNITS[unit].get("fuels", ["gas"])}
            self.pairs[name] = {pair for pair in burned if pair[1] in (arguments["fuels"] or ["gas", "oil"])}
        elif do == "approve":
            self.approved[name] = {"first": arguments["effective_on"], "last": arguments["expires_on"], "cut": None}
        elif do == "set_expiration":
            terms["last"] = arguments["expires_on"]
        elif do == "expire_now":
            terms["cut"] = today
        elif do == "decide_rebuttal" and arguments["reinstate"]:
            if not self.runs(terms, today):
                terms["first"] = max(terms["first"], today + clock.DAY)
            terms["cut"] = None
        elif do == "add_holiday":
            self.closed.add(arguments["date"])
        elif do == "remove_holiday":
            self.closed.remove(arguments["date"])

    def runs(self, terms, day):
        cut = terms["cut"]
        if cut and (cut < terms["first"] or any(map(self.is_business_day, days(cut + clock.DAY, day)))):
            return False
        return terms["first"] <= day <= terms["last"]

    def begin(self, day):
        for order, (name, terms) in enumerate(self.approved.items()):
            for pair in self.pairs[name] if self.runs(terms, day) else ():
                if order >= self.owner.get(pair, 0):
                    self.owner[pair], self.cover[(*pair, day)] = order, name


def arguments_for(do, random, today, policy, number):
    def soon(least, most):
        return today + timedelta(days=random.randint(least, most))

    units = random.sample(sorted(UNITS), random.randint(1, 2))
    filing = {"units": units, "fuels": random.choice([[], [], ["gas"], ["oil"]]), "method": random.choice("AAB")}
    upheld = random.random() < 0.8
    without_policy = {
        "submit": {"policy": f"P{number}", "reason": random.choice(["renewal", "regulatory"]), **filing},
        "record_fuel_review": {"units": units},
        "assign_pricing_point": {"unit": units[0]},
        "add_holiday": {"date": soon(0, 3)},
        "remove_holiday": {"date": soon(0, 3)},
    }
    with_policy = {
        "determine": {"result": random.choice(["pass", "fail"])},
        "approve": {"effective_on": soon(1, random.choice([1, 8])), "expires_on": soon(2, 30), "reason": "Sound."},
        "reject": {"explanation": "Unsound."},
        "agree_date": {"due": soon(0, 9)},
        "set_expiration": {"expires_on": soon(0, 100), "rationale": "More time."},
        "expire_now": {"rationale": "The supplier changed."},
        "decide_rebuttal": {"upheld": upheld, "reinstate": upheld and random.random() < 0.6},
    }
    return without_policy.get(do) or {"policy": policy, **with_policy.get(do, {})}


def next_step(story, random, number):
    options = [(do, None) for do in ANY_TIME[:: 1 if len(story.policies) < 9 else 5]]
    for name, policy in story.policies.items():
        policy.refresh_from_db()
        state = policy.rebuttals.values_list("state", flat=True).last() if policy.state == "expired" else policy.state
        options += [(random.choice(LIKELY[state]), name) for _ in range(6) if state in LIKELY]
    do, policy = random.choice(options)
    by = "PJM" if do in BY_PJM else "MMU" if do in ("determine", "take_up") else "Alder"
    if story.policies and random.random() < 0.2:
        do, policy = random.choice(EVERYTHING), random.choice(sorted(story.policies))
        by = random.choice(["PJM", "MMU", "Alder", "Birch", "compliance"])
    return by, do, arguments_for(do, random, story.market.today, policy, number)


def attempt(story, by, do, arguments):
    market = story.market
    actor = {"PJM": market.pjm, "MMU": market.mmu, "compliance": market.compliance}.get(by) or market.seller(by)
    try:
        getattr(Actions(story, actor), do)(**arguments)
    except Refusal:
        return False
    assert by not in ("Birch", "compliance")
    return True


def check_invariants(story):
    today = story.market.today
    for policy in story.policies.values():
        policy.refresh_from_db()
        open_clocks = set(policy.clocks.filter(closed_on=None).values_list("party", flat=True))
        assert (Party.PJM in open_clocks) == (policy.state == "pjm_review")
        assert (Party.MMU in open_clocks) == (policy.under_review and not hasattr(policy.revision, "determination"))
        assert hasattr(policy, "decision") == (not policy.under_review and policy.state != "withdrawn")
        assert policy.state != "approved" or policy.expires_on >= today
        assert max(Counter(policy.findings.values_list("kind", "due_on")).values(), default=1) == 1
    for unit in with_standing(Unit.objects.all(), today):
        timeline = timeline_of(unit)
        assert unit.standing == timeline.on(today).standing
        for period in unit.make_whole.all():
            assert timeline.on(period.first_day).uncovered
            assert period.last_day is None or period.first_day <= period.last_day


def outcome(story):
    story.sweep()
    check_invariants(story)
    assert verify().fault == ""
    assert not Deadline.objects.filter(due_at__lte=story.market.now).exists()
    facts = {name: policy_facts(policy, {}) for name, policy in story.policies.items()}
    for name, unit in story.units.items():
        facts[name] = unit_facts(unit, {})
        facts[name]["findings"] = list(unit.findings.values_list("due_on", flat=True))
        facts[name]["cover"] = {
            (name, row.fuel, day): row.policy.title
            for row in unit.coverage.select_related("policy")
            for day in days(row.first_day, min(row.last_day, story.market.today))
        }
    return facts


def new_story(time_machine, daily):
    story = Story({"units": UNITS, "steps": [{"at": START}]}, time_machine, daily=daily)
    story.market.seller("Birch")
    return story


@pytest.mark.parametrize("seed", range(3))
def test_any_history_keeps_the_rules_whenever_the_sweep_runs(db, time_machine, seed):
    random, oracle, played = Random(seed), Oracle(), []

    def pass_days(story, count):
        for _ in range(count):
            story.travel(story.market.now + clock.DAY)
            oracle.begin(story.market.today)

    with transaction.atomic():
        story = new_story(time_machine, daily=True)
        for number in range(60):
            pass_days(story, random.choice([0, 0, 0, 0, 0, 1, 1, 3]))
            story.set_clock(story.market.now)
            by, do, arguments = step = next_step(story, random, number)
            played.append((story.market.now, step, accepted := attempt(story, by, do, arguments)))
            if accepted:
                oracle.note(story.market.today, do, arguments)
            if number % 15 == 14:
                check_invariants(story)
        pass_days(story, 32)
        end, daily = story.market.now, outcome(story)
        transaction.set_rollback(True)

    assert oracle.cover
    assert {key: name for unit in UNITS for key, name in daily[unit]["cover"].items()} == oracle.cover

    story = new_story(time_machine, daily=False)
    for when, step, accepted in played:
        story.travel(when)
        assert attempt(story, *step) == accepted, step
    story.travel(end)
    assert outcome(story) == daily
