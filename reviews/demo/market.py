"""A fictional market, played through the real actions up to today."""

from collections.abc import Callable
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django.db import transaction

from fcp import clock
from fcp.accounts.models import User
from fcp.audit.sealing import seal_ended_days
from fcp.calendar.business_days import Calendar, month_end
from fcp.clock import DAY
from fcp.deadlines.models import Deadline
from fcp.deadlines.settling import sweep
from fcp.notices.models import Mail, Unread
from reviews.demo import cast, filings, prices, requests
from reviews.demo.agent import hire_agent
from reviews.demo.checks import check_offers
from reviews.demo.discussion import discuss
from reviews.demo.findings import answer_finding
from reviews.demo.imports import upload_units
from reviews.demo.methods import Methods
from reviews.demo.texts import policy_text
from reviews.demo.transfers import sell_to_alder
from reviews.expiry import actions as expiry
from reviews.methods.method import Method
from reviews.monthly.actions import UnitReview, record_fuel_reviews
from reviews.policies import drafting, filing, reviewing
from reviews.policies.content import Content
from reviews.policies.models import Policy
from units.prices.actions import enter_prices
from units.prices.models import Series
from units.registry.actions import PointChoice, assign_pricing_points

HEAT_CONTENT = {"gas": None, "oil": Decimal("0.138"), "coal": Decimal(25)}
COSTS = {"gas": Decimal("3.22"), "oil": Decimal("18.10"), "coal": Decimal("2.48")}
START = 80  # Business Days ago


@transaction.atomic
def build() -> None:
    if User.objects.exists():
        return
    now = clock.now()
    story = Story(clock.day_of(now))
    for when, _, step in sorted(story.steps(), key=lambda entry: entry[:2]):
        story.now = story.morning(when)
        sweep_on_time(story.now)
        step()
    sweep_on_time(now)
    prices.publish(story.users["pjm"], now)
    story.methods.deliver(now)
    requests.ask(story.users, now, story.policies["Birch coal by barge"], story.units["alder CC 1"])
    users, units = story.users, story.units
    discuss(users, now, story.policies["Peaker 4 gas"])
    check_offers(users["alder"], users["mmu"], now, units["alder CT 1"], units["birch Engine 1"])
    answer_finding(users, now)
    upload_units(users["alder"], now)
    filings.fill_in_worksheets(users, now, units)
    hire_agent(story.users, now)
    transaction.on_commit(lambda: seal_ended_days(now))
    # The made-up past has been read, and is not worth mailing.
    Unread.objects.filter(notice__at__lt=now - 7 * DAY).delete()
    Mail.objects.all().delete()


def sweep_on_time(until: datetime) -> None:
    """As a running worker would have, so that the reports find no notice late."""
    while deadline := Deadline.objects.filter(due_at__lte=until, retry_at=None).first():
        sweep(deadline.due_at)


class Story:
    def __init__(self, today: date) -> None:
        self.today, self.calendar = today, Calendar()
        self.now = self.morning(self.ago(START))
        self.users = cast.create_accounts(self.now)
        self.units = cast.create_units(self.users, self.now)
        self.policies: dict[str, Policy] = {}
        pjm = self.users["pjm"]
        series = self.publish_prices()
        self.methods = Methods(self.users["alder"], self.now, series)
        for name, unit in self.units.items():
            if unit.current.fuels and name != "birch Engine 1":
                points = [
                    PointChoice(fuel, series[fuel], heat_content=HEAT_CONTENT[fuel]) for fuel in unit.current.fuels
                ]
                assign_pricing_points(pjm, self.now, unit, points)

    def publish_prices(self) -> dict[str, Series]:
        """Done only a few times, to keep the demo quick."""
        self.priced_to = self.calendar.add(clock.day_of(self.now), -1)
        return prices.publish(self.users["pjm"], self.now)

    def ago(self, business_days: int) -> date:
        # Counted from the next Business Day, so that what is due "tomorrow" is so at a weekend too.
        return self.calendar.add(self.calendar.add(self.today, 1), -business_days - 1)

    def morning(self, day: date) -> datetime:
        return datetime.combine(day, time(10), clock.EASTERN)

    def steps(self) -> list[tuple[date, int, Callable[[], object]]]:
        quotes = "When the hub trades under 50,000 MMBtu, we use the lowest of three written supplier quotes."
        gas, oil = self.methods.gas, self.methods.oil
        plain, dual = {"gas": gas()}, {"gas": gas(co2_until=self.ago(30)), "oil": oil()}
        stale, fresh = {"gas": gas(lag_days=4, max_age_days=30, transport="0.31")}, {"gas": gas(transport="0.19")}
        script: list[tuple[int, Callable[[], object]]] = [
            (78, lambda: self.approved("Peakers, first filing", "alder", ["CT 1", "CT 2"])),
            (78, lambda: self.approved("Combined cycle gas", "alder", ["CC 1"], self.today + 45 * DAY, methods=plain)),
            (78, lambda: self.approved("Peaker 3 gas", "alder", ["CT 3"], methods=plain)),
            (78, lambda: self.approved("Coal by rail", "alder", ["Steam 1"])),
            (
                78,
                lambda: self.approved("Birch gas fleet", "birch", ["CT 1", "CC 1"], expires_on=self.today + 70 * DAY),
            ),
            (78, lambda: self.approved("Birch diesel peaker", "birch", ["CT 2"], expires_on=self.ago(12))),
            (78, lambda: self.approved("Birch coal by barge", "birch", ["Steam 1"])),
            (
                60,
                lambda: self.approved(
                    "Peakers, gas and oil", "alder", ["CT 1", "CT 2"], reason="conformance", methods=dual
                ),
            ),
            (60, lambda: self.submit("Engine, broker quotes", "birch", ["Engine 1"], illiquid="A broker's call.")),
            (55, lambda: self.determine("Engine, broker quotes", False, "A call cannot be verified afterwards.")),
            (50, lambda: self.reject("Engine, broker quotes", "Quotes must be documented (§2.2.2).")),
            (40, lambda: self.submit("Coal, new mine", "alder", ["Steam 1"], reason="material_change")),
            (36, lambda: self.by_seller(filing.withdraw, "Coal, new mine", note="The contract fell through.")),
            (22, lambda: self.submit("Birch diesel renewal", "birch", ["CT 2"], reason="renewal")),
            (16, lambda: self.submit("Combined cycle renewal", "alder", ["CC 1"], reason="renewal", methods=stale)),
            (
                12,
                lambda: self.determine("Combined cycle renewal", False, "A settle 30 days old is not a current price."),
            ),
            (9, lambda: self.submit("Peaker 4 gas", "alder", ["CT 4"], methods=plain)),
            (8, lambda: self.revise("Combined cycle renewal", fresh)),
            (7, lambda: reviewing.take_up(self.users["mmu"], self.now, self.policies["Peaker 4 gas"])),
            (
                5,
                lambda: self.determine(
                    "Combined cycle renewal", True, "The price is now current, with quotes as the alternative."
                ),
            ),
            (6, lambda: filings.approve_an_adder(self.users, self.now, self.units)),
            (5, self.correct_a_price),
            (3, lambda: sell_to_alder(self.users, self.now, self.units["alder CT 5"])),
            (4, lambda: self.by_seller(expiry.confirm, "Birch gas fleet", statement="Nothing has changed.")),
            (2, lambda: self.submit("Engine, written quotes", "birch", ["Engine 1"], illiquid=quotes)),
            (
                1,
                lambda: self.expire(
                    "Peaker 3 gas", "Offers since last week follow an index that the policy does not name."
                ),
            ),
            (1, lambda: self.methods.quote(self.now)),
            (1, lambda: self.draft("Coal with a second mine", "alder", ["Steam 1"], reason="voluntary", illiquid="")),
        ]
        steps = [(self.ago(days), n, step) for n, (days, step) in enumerate(script)]
        day = self.ago(START)
        while (day := month_end(day) + 10 * DAY) < self.today:
            steps.append((day, -1, self.review_fuel))
        return steps

    def draft(self, title: str, seller: str, units: list[str], reason: str = "new_resource", **more: Any) -> Policy:
        chosen = [self.units[f"{seller} {name}"] for name in units]
        text = policy_text(title, chosen, reason, example_day=self.priced_to, **more)
        self.policies[title] = drafting.start_draft(self.users[seller], self.now, text)
        return self.policies[title]

    def submit(self, title: str, seller: str, units: list[str], **text: Any) -> None:
        filing.submit(self.users[seller], self.now, self.draft(title, seller, units, **text))

    def by_seller(self, action: Callable[..., None], title: str, **arguments: Any) -> None:
        policy = self.policies[title]
        action(policy.seller.users.get(), self.now, policy, **arguments)

    def revise(self, title: str, methods: dict[str, Method]) -> None:
        def edit(text: Content) -> Content:
            return text.model_copy(update={"methods": {fuel: method.keyed() for fuel, method in methods.items()}})

        self.by_seller(drafting.start_revision, title)
        self.by_seller(drafting.edit_draft, title, edit=edit)
        self.by_seller(filing.revise, title, note="Answers the MMU's determination.")

    def determine(self, title: str, passed: bool, reasons: str) -> None:
        policy = self.policies[title]
        number = policy.revision.number
        reviewing.determine(self.users["mmu"], self.now, policy, revision=number, passed=passed, reasons=reasons)

    def approved(self, title: str, seller: str, units: list[str], expires_on: date | None = None, **text: Any) -> None:
        self.submit(title, seller, units, **text)
        self.determine(title, True, "The method is standard, and its sources can be verified.")
        reviewing.approve(self.users["pjm"], self.now, self.policies[title], revision=1, expires_on=expires_on)

    def reject(self, title: str, explanation: str) -> None:
        reviewing.reject(self.users["pjm"], self.now, self.policies[title], revision=1, explanation=explanation)

    def expire(self, title: str, rationale: str) -> None:
        heard = {"consultation": "Discussed by phone this morning.", "advice": "The MMU agrees."}
        expiry.expire_now(self.users["pjm"], self.now, self.policies[title], rationale=rationale, **heard)

    def correct_a_price(self) -> None:
        series, day = self.methods.series["gas"], self.ago(11)
        self.publish_prices()
        enter_prices(self.users["pjm"], self.now, series, {day: series.prices.settles()[day] + Decimal("0.25")})

    def review_fuel(self) -> None:
        if clock.day_of(self.now) > self.today - 32 * DAY:  # so that the latest reviews show a computed cost
            self.publish_prices()
        for seller in ("alder", "birch"):
            units = self.users[seller].organisation.units.exclude(fuel_review_clock=None)
            # One unit lets its reviews slip, so that compliance has findings to read.
            if clock.day_of(self.now) > self.today - 60 * DAY:
                units = units.exclude(pk=self.units["birch Steam 1"].pk)
            reviews = [UnitReview(unit, {fuel: COSTS[fuel] for fuel in unit.current.fuels}) for unit in units]
            if reviews:
                record_fuel_reviews(
                    self.users[seller], self.now, reviews, checked="Made-up invoices against the index."
                )
