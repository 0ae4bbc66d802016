"""Plays one story from a YAML file against the real actions. The format is in README.md beside this file."""

from datetime import date, timedelta
from decimal import Decimal
from inspect import signature

import pytest
from django.apps import apps
from django.db import connection, transaction

from fcp import clock
from fcp.accounts.models import Party
from fcp.calendar.actions import add_holiday, remove_holiday
from fcp.deadlines.models import Deadline
from fcp.deadlines.settling import sweep
from fcp.refusal import Refusal
from reviews import periods
from reviews.expiry import actions as expiry
from reviews.monthly.models import FuelReviewClock
from reviews.offers.standing import timeline_of
from reviews.policies import drafting, filing, reviewing
from reviews.transfers import actions as transfers
from reviews.transfers import affirming
from tests.market import Market, moment, pdf


def known(mapping, allowed, where):
    unknown = set(mapping) - set(allowed)
    assert not unknown, f"Unknown in {where}: {sorted(map(str, unknown))}"


def day(value):
    return date.fromisoformat(value) if isinstance(value, str) else value


def plain(value):
    """Dates as text, so that a story may quote them or not."""
    if isinstance(value, dict):
        return {plain(key): plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [plain(item) for item in value]
    return value.isoformat() if isinstance(value, date) else value


def stored_rows():
    """Every row of the project's tables, as text."""
    configs = map(apps.get_app_config, ("fcp", "units", "reviews"))
    tables = {model._meta.db_table for config in configs for model in config.get_models(include_auto_created=True)}
    tables.remove("fcp_tally")  # a refused request still counts against its rate limit
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL bytea_output = escape")  # so that text held as bytes can be searched for
        cursor.execute(" UNION ALL ".join(f"SELECT '{table}', {table}::text FROM {table}" for table in tables))
        return sorted(cursor.fetchall())


class Actions:
    """One method for each `do`. Its parameters are the keys that the step may have."""

    def __init__(self, story, by):
        self.story, self.market, self.by = story, story.market, by
        self.who_when = (by, story.market.now)

    def _on(self, action, policy, **arguments):
        action(*self.who_when, self.story.policies[policy], **arguments)

    def _revision(self, policy, number):
        policy = self.story.policies[policy]
        policy.refresh_from_db()
        return policy.revision.number if number is None else number

    def submit(self, policy, units, fuels=(), reason="new_resource", method="A"):
        assert policy not in self.story.policies, f"{policy} is already a policy"
        units = [self.story.units[name] for name in units]
        text = {"reason": reason, "fuels": fuels, "cause": "A rule required it.", "day_ahead": self._method(method)}
        with transaction.atomic():  # the draft is the runner's own, so a refusal takes it away too
            draft = self.market.draft(*units, by=self.by, title=policy, **text)
            filing.submit(*self.who_when, draft)
        self.story.policies[policy] = draft

    def revise(self, policy, method=None):
        def edit(content):
            change = {} if method is None else {"day_ahead": self._method(method)}
            answers = {fuel: given | change for fuel, given in content.answers.items()}
            return content.model_copy(update={"summary": f"{content.summary} Reworded.", "answers": answers})

        with transaction.atomic():
            self._on(drafting.start_revision, policy)
            self._on(drafting.edit_draft, policy, edit=edit)
            self._on(filing.revise, policy)

    def _method(self, label):
        return f"Method {self.story.methods.setdefault(label, len(self.story.methods))}"

    def withdraw(self, policy):
        self._on(filing.withdraw, policy)

    def take_up(self, policy):
        self._on(reviewing.take_up, policy)

    def request_early_review(self, policy):
        self._on(filing.request_early_review, policy)

    def request_delay(self, policy):
        self._on(filing.request_delay, policy)

    def confirm(self, policy):
        self._on(expiry.confirm, policy)

    def rebut(self, policy):
        self._on(expiry.rebut, policy, statement="The method was followed.", files=[pdf()])

    def determine(self, policy, result, revision=None):
        passed = {"pass": True, "fail": False}[result]
        self._on(reviewing.determine, policy, revision=self._revision(policy, revision), passed=passed, reasons="Read.")

    def agree_date(self, policy, due):
        self._on(reviewing.agree_date, policy, due=day(due))

    def approve(self, policy, effective_on=None, expires_on=None, reason=None, revision=None):
        dates = {"effective_on": day(effective_on), "expires_on": day(expires_on)}
        self._on(reviewing.approve, policy, revision=self._revision(policy, revision), reason=reason or "", **dates)

    def reject(self, policy, explanation, revision=None):
        self._on(reviewing.reject, policy, revision=self._revision(policy, revision), explanation=explanation or "")

    def set_expiration(self, policy, expires_on, rationale):
        self._on(expiry.set_expiration, policy, expires_on=day(expires_on), rationale=rationale or "")

    def expire_now(self, policy, rationale):
        self._on(expiry.expire_now, policy, rationale=rationale or "")

    def decide_rebuttal(self, policy, upheld, reinstate=False):
        self._on(expiry.decide_rebuttal, policy, upheld=upheld, reinstate=reinstate, explanation="Documents read.")

    def record_fuel_review(self, units):
        self.market.review_fuel(*(self.story.units[name] for name in units), by=self.by)

    def assign_pricing_point(self, unit):
        unit = self.story.units[unit]
        self.market.assign_points(unit, by=self.by)
        if not unit.current.has_curve:
            self.market.change_unit(unit, b=Decimal(10))

    def transfer(self, unit, to, date):
        buyer = self.market.seller(to).organisation
        transfers.record_transfer(*self.who_when, [self.story.units[unit]], buyer=buyer, day=day(date))

    def move_transfer(self, unit, date):
        transfers.move_transfer(*self.who_when, [self.story.units[unit]], day=day(date))

    def cancel_transfer(self, unit):
        transfers.cancel_transfer(*self.who_when, [self.story.units[unit]])

    def affirm(self, unit, policy):
        assert policy not in self.story.policies, f"{policy} is already a policy"
        self.story.policies[policy] = affirming.affirm(*self.who_when, [self.story.units[unit]])[0]

    def retire(self, unit, date):
        transfers.retire(*self.who_when, self.story.units[unit], day=day(date))

    def add_holiday(self, date):
        add_holiday(*self.who_when, day=day(date), name="PJM holiday")

    def remove_holiday(self, date):
        remove_holiday(*self.who_when, day=day(date))


def policy_facts(policy, wanted):
    policy.refresh_from_db()
    mmu, pjm, rebuttal = policy.open_clock(Party.MMU), policy.open_clock(Party.PJM), policy.rebuttals.last()
    return {
        "state": policy.state,
        "revision": policy.revision.number,
        "mmu_due": mmu and mmu.due_on,
        "pjm_due": pjm and pjm.due_on,
        "findings": list(policy.findings.order_by("due_on", "kind").values_list("kind", flat=True)),
        "effective_on": policy.effective_on,
        "expires_on": policy.expires_on,
        "expiration_notices": policy.expiration_notices.filter(days_before=periods.EXPIRATION_NOTICE_DAYS).count(),
        "rebuttal": rebuttal and rebuttal.state,
        "rebuttal_due": rebuttal and rebuttal.due_on,
    }


def unit_facts(unit, wanted):
    unit.refresh_from_db()
    timeline, make_whole = timeline_of(unit), unit.make_whole.order_by("first_day").last()
    return {
        "standing": timeline.on(clock.today()).standing,
        "standing_on": {when: timeline.on(day(when)).standing for when in wanted.get("standing_on", {})},
        "seller": unit.seller.name,
        "fuel_review_due": FuelReviewClock.objects.filter(unit=unit).values_list("due_on", flat=True).first(),
        "missed_fuel_reviews": unit.findings.filter(kind="fuel_review_missed").count(),
        "make_whole": make_whole and [make_whole.first_day, make_whole.last_day],
    }


class Story:
    def __init__(self, text, time_machine, *, daily):
        known(text, ["name", "rules", "units", "steps"], "the story")
        self.steps, self.time_machine, self.daily = text["steps"], time_machine, daily
        self.market = Market(clock.start_of(moment(self.steps[0]["at"]).date()))
        self.units, self.policies, self.methods = {}, {}, {}
        for name, unit in (text.get("units") or {}).items():
            known(unit, ["seller", "fuels", "regulation_only", "pricing_point"], name)
            self.units[name] = self.market.unit(
                name,
                unit["seller"],
                fuels=unit.get("fuels", ["gas"]),
                priced=unit.get("pricing_point", True),
                regulation_only=unit.get("regulation_only", False),
            )

    def play(self):
        for number, step in enumerate(self.steps, 1):
            try:
                self.step(dict(step))
            except BaseException as failure:
                failure.add_note(f"In step {number}: {plain(step)}")
                raise

    def step(self, step):
        self.travel(moment(step.pop("at")))
        expected = step.pop("expect", None)
        if "do" in step:
            self.act(step)
        else:
            known(step, [], "a step with no action")
        if expected is not None:
            self.sweep()
            for name, wanted in expected.items():
                self.check(name, wanted)

    def travel(self, when):
        assert when >= self.market.now, "The steps are not in time order"
        while self.daily and self.market.today < when.date():
            self.set_clock(clock.start_of(self.market.today + timedelta(days=1)))
            self.sweep()
        self.set_clock(when)

    def set_clock(self, when):
        self.market.at(when)
        self.time_machine.move_to(when.timestamp(), tick=False)

    def sweep(self):
        sweep(clock.now())  # the task itself waits out the first minute of a day
        assert not Deadline.objects.exclude(retry_at=None).exists(), "A deadline failed"

    def act(self, step):
        name, by, refused = step.pop("do"), step.pop("by"), step.pop("refused", False)
        assert not name.startswith("_") and hasattr(Actions, name), f"Unknown action: {name}"
        reviewers = {"MMU": self.market.mmu, "PJM": self.market.pjm, "compliance": self.market.compliance}
        action = getattr(Actions(self, reviewers.get(by) or self.market.seller(by)), name)
        if "to" in step:
            self.market.seller(step["to"])  # the buyer exists before the step, even one that is refused
        known(step, signature(action).parameters, name)
        if not refused:
            action(**step)
            return
        before = stored_rows()
        with pytest.raises(Refusal, match=r"\w"):
            action(**step)
        assert stored_rows() == before, "A refused action changed something"

    def check(self, name, wanted):
        assert name in self.policies or name in self.units, f"Unknown name: {name}"
        if name in self.policies:
            facts = policy_facts(self.policies[name], wanted)
        else:
            facts = unit_facts(self.units[name], wanted)
        known(wanted, facts, name)
        found = plain({key: facts[key] for key in wanted})
        assert found == plain(wanted), f"{name} has {found}, not {plain(wanted)}"
