"""A fiftieth of a market of PJM's size, played through the real actions for five years. All of it is made up."""

from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from functools import partial

from fcp import clock
from fcp.accounts.models import Role
from fcp.deadlines.settling import sweep
from fcp.notices.models import Mail, Unread
from reviews.assignment.actions import assign
from reviews.demo import prices
from reviews.demo.texts import allowance, index_source
from reviews.discussion.actions import write_comment
from reviews.expiry import actions as expiry
from reviews.filings import actions as filings
from reviews.methods.method import Charge, Method, Source
from reviews.policies import reviewing
from reviews.policies.models import Policy
from reviews.requests.actions import request_update
from tests.market import Market
from tests.reviews.filings.filed import filed

YEARS = 5
# Ten policies for nine sellers' 59 units. Eleven more sellers have one unit each, and no policy.
FLEETS = [("Alder", 10), ("Alder", 10), ("Birch", 12), ("Cedar", 8), ("Dogwood", 6), ("Elm", 4), ("Fir", 3)]
FLEETS += [("Ginkgo", 2), ("Hazel", 2), ("Ironwood", 2)]
SINGLES = 11
REVIEWERS = 4  # at each of PJM and the MMU


class Seed:
    def __init__(self) -> None:
        """Makes what the whole market shares. `play` makes the rest."""
        self.today = clock.today()
        self.market = market = Market(self.ago(YEARS * 365 + 10))
        for n in range(1, REVIEWERS):
            market.user(market.pjm.organisation, f"PJM {n}")
            market.user(market.mmu.organisation, f"MMU {n}")
        self.series = prices.publish(market.pjm, market.now)
        prices.publish(market.pjm, clock.now())
        market.index = self.series["gas"]

    def ago(self, days: int) -> date:
        return self.today - timedelta(days)

    def play(self) -> None:
        market = self.market
        details = {"start_fuel_mmbtu": Decimal(250), "intraday": True}
        self.fleets = [
            [market.unit(f"{seller} Point {n}{unit:02}", seller, **details) for unit in range(size)]
            for n, (seller, size) in enumerate(FLEETS, 1)
        ]
        for n in range(SINGLES):
            market.unit(seller=f"Juniper {n}", priced=n > 1, regulation_only=n > 6)
        for name, _ in dict(FLEETS).items():
            market.user(market.seller(name).organisation, f"{name} compliance", Role.COMPLIANCE)
        self.policies: dict[int, Policy] = {}
        for day, step in sorted(self.script(), key=lambda entry: entry[0]):
            market.sweep(day)
            step()
        sweep(clock.now())
        Unread.objects.filter(notice__at__lt=clock.now() - timedelta(14)).delete()
        Mail.objects.update(sent_at=clock.now(), body="")

    def script(self) -> list[tuple[date, Callable[[], object]]]:
        steps = [(self.ago(days), partial(self.review_fuel, days)) for days in range(YEARS * 365 - 20, 0, -30)]
        for n in range(len(FLEETS)):
            # Two are near their end, and one of those has its renewal under review.
            ends = self.today + timedelta(60 if n < 2 else 100 * n)
            steps += self.reviewed(n, YEARS * 365, "new_resource", None) + self.reviewed(n, 800 + n, "renewal", ends)
        market, policies = self.market, self.policies
        late: list[tuple[int, Callable[[], object]]] = [
            (400, partial(self.submit, 5, "material_change")),
            (395, lambda: market.determine(policies[5], passed=False)),
            (390, lambda: reviewing.reject(market.pjm, market.now, policies[5], revision=1, explanation="No quotes.")),
            (200, self.add_adder),
            (12, partial(self.submit, 0, "renewal")),
            (10, partial(self.discuss, 0)),
            (8, lambda: market.revise(policies[0])),
            (6, lambda: market.determine(policies[0])),
            (5, lambda: assign(market.pjm, market.now, policies[0], assignee=market.pjm)),
            (9, partial(self.submit, 3, "conformance")),
            (4, lambda: market.determine(policies[3])),
            (3, partial(self.submit, 4, "conformance")),
            (3, lambda: expiry.confirm(market.seller(), market.now, policies[1])),
            (2, lambda: request_update(market.pjm, market.now, policies[2], due_on=self.ago(-30), reason="A new hub.")),
        ]
        return steps + [(self.ago(days), step) for days, step in late]

    def reviewed(self, n: int, days: int, reason: str, ends: date | None) -> list[tuple[date, Callable[[], object]]]:
        return [
            (self.ago(days), partial(self.submit, n, reason)),
            (self.ago(days - 2), partial(self.discuss, n)),
            (self.ago(days - 7), lambda: self.market.determine(self.policies[n])),
            (self.ago(days - 14), lambda: self.market.approve(self.policies[n], expires_on=ends)),
        ]

    def submit(self, n: int, reason: str) -> None:
        contract = Source(kind="contract", price=Decimal(4), first_day=self.ago(3000), last_day=self.ago(-3000))
        method = Method(
            day_ahead=[index_source(self.series["gas"]), contract],
            intraday=[index_source(self.series["gas"], 1), contract],
            charges=[Charge(kind="transport", amount=Decimal("0.12"))],
            emissions=[allowance("co2", "117", self.series["co2"])] if n % 5 == 0 else [],
        )
        title = f"{FLEETS[n][0]} Point gas, {self.market.today.year}"
        self.policies[n] = self.market.submit(*self.fleets[n], title=title, reason=reason, methods={"gas": method})

    def discuss(self, n: int) -> None:
        market, policy = self.market, self.policies[n]
        asked = write_comment(market.mmu, market.now, policy, text="Which pipeline's tariff is it?", audience="all")
        write_comment(market.owner(policy), market.now, policy, text="The firm rate.", audience="all", parent=asked)

    def add_adder(self) -> None:
        market = self.market
        policy = filed(market, self.fleets[0][0], "operating")
        filings.approve(market.pjm, market.now, policy, revision=1, reason="The invoices bear it out.")

    def review_fuel(self, days: int) -> None:
        for seller in dict(FLEETS):
            if seller != "Hazel" or days % 7:  # so that there are findings
                self.market.review_fuel(*(u for fleet in self.fleets for u in fleet if u.seller.name == seller))
