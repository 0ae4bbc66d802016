"""A small market for tests, driven through the real actions."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import count

from django.core.files.uploadedfile import SimpleUploadedFile

from fcp import clock
from fcp.accounts import actions as accounts
from fcp.accounts.models import Organisation, Party, Role
from fcp.deadlines.settling import sweep
from fcp.notices.models import Notice
from reviews.demo.texts import policy_text
from reviews.expiry import actions as expiry
from reviews.monthly.actions import UnitReview, record_fuel_reviews
from reviews.policies import drafting, filing, reviewing
from units.prices import actions as prices
from units.registry import actions as registry

PASSWORD = "a long test password"


def moment(when):
    """A New York date means noon."""
    if isinstance(when, str):
        when = datetime.fromisoformat(when) if " " in when else date.fromisoformat(when)
    if not isinstance(when, datetime):
        when = datetime.combine(when, time(12))
    return when if when.tzinfo else when.replace(tzinfo=clock.EASTERN)


def pdf(name="evidence.pdf", text="evidence"):
    return SimpleUploadedFile(name, f"%PDF-1.4\n{text}".encode())


class Market:
    """Holds `now`, which each action is given. Users are `pjm`, `mmu`, `compliance`, and `seller(name)`."""

    def __init__(self, now="2026-03-02"):
        self.now = moment(now)
        self.pjm = accounts.set_up_market(self.now, email="pjm@example.com", name="PJM reviewer", password=PASSWORD)
        self.mmu = self.user(Organisation.objects.get(party=Party.MMU), "mmu")
        self.compliance = self.user(self.pjm.organisation, "compliance", Role.COMPLIANCE)
        self.sellers = {}
        self.index = prices.add_series(self.pjm, self.now, name="Test Hub", source="Made up", unit="$/MMBtu")
        self._numbers = count(1)

    @property
    def today(self):
        return clock.day_of(self.now)

    def at(self, when):
        self.now = moment(when)
        return self

    def sweep(self, when=None):
        return sweep(self.at(when or self.now).now)

    def sweep_daily(self, until):
        while self.today < moment(until).date():
            self.sweep(self.today + timedelta(days=1))

    def user(self, organisation, name, role=Role.MEMBER):
        email = f"{'-'.join(name.lower().split())}@example.com"
        user = accounts.invite(self.pjm, self.now, organisation, email=email, name=f"{name} user", role=role)
        user.set_password(PASSWORD)
        user.save()
        return user

    def seller(self, name="Alder"):
        if name not in self.sellers:
            self.sellers[name] = self.user(accounts.add_seller(self.pjm, self.now, name=name), name)
        return self.sellers[name]

    def told(self, user, words=""):
        """The notices to the user's organisation that have these words in their subject, oldest first."""
        return list(Notice.objects.visible_to(user).filter(subject__contains=words).order_by("pk"))

    def days_told(self, user, words):
        return [str(clock.day_of(notice.at)) for notice in self.told(user, words)]

    def owner(self, record):
        return self.sellers[record.seller.name]

    def unit(self, name=None, seller="Alder", *, fuels=("gas",), priced=True, **details):
        code = f"U{next(self._numbers):04}"
        curve = {"a": Decimal(100), "b": Decimal(8), "c": Decimal("0.01")} if priced else {}
        basics = {"code": code, "name": name or f"{seller} {code}", "technology": "ct", "fuels": list(fuels)}
        limits = {"min_mw": Decimal(50), "max_mw": Decimal(100)}
        unit = registry.add_unit(
            self.seller(seller), self.now, registry.UnitDetails(**basics | limits | curve | details)
        )
        if priced and fuels:
            self.assign_points(unit)
        return unit

    def change_unit(self, unit, **changes):
        details = registry.details_of(unit)
        vars(details).update(changes)
        registry.change_unit(self.owner(unit), self.now, unit, details)

    def assign_points(self, unit, by=None):
        choices = [registry.PointChoice(fuel, self.index) for fuel in unit.current.fuels]
        registry.assign_pricing_points(by or self.pjm, self.now, unit, choices)

    def series(self, name, unit="$/MMBtu"):
        """One of PJM's index series."""
        return prices.add_series(self.pjm, self.now, name=name, source="Made up", unit=unit)

    def settle(self, settles, series=None):
        settles = {date.fromisoformat(day): Decimal(price) for day, price in settles.items()}
        prices.enter_prices(self.pjm, self.now, series or self.index, settles)

    def draft(self, *units, by=None, title="Test policy", reason="new_resource", fuels=(), cause="", **answers):
        """Pass `methods={fuel: Method}` for a computed policy. Its example is for today unless `example_day` says."""
        units = units or [self.unit()]
        answers.setdefault("example_day", self.today)
        content = policy_text(title, units, reason, fuels, **answers).model_copy(update={"cause": cause})
        return drafting.start_draft(by or self.owner(units[0]), self.now, content)

    def submit(self, *units, **text):
        policy = self.draft(*units, **text)
        filing.submit(self.owner(policy), self.now, policy)
        return policy

    def edit(self, policy, by=None, **changes):
        drafting.edit_draft(by or self.owner(policy), self.now, policy, lambda text: text.model_copy(update=changes))

    def revise(self, policy, **changes):
        drafting.start_revision(self.owner(policy), self.now, policy)
        self.edit(policy, **changes or {"summary": f"Wording {next(self._numbers)}"})
        filing.revise(self.owner(policy), self.now, policy)

    def determine(self, policy, passed=True):
        reviewing.determine(self.mmu, self.now, policy, revision=policy.revision.number, passed=passed, reasons="Read.")

    def approve(self, policy, **terms):
        reviewing.approve(self.pjm, self.now, policy, revision=policy.revision.number, **terms)

    def approved(self, *units, effective_on=None, expires_on=None, **text):
        """A policy filed, passed and approved today, so in effect from tomorrow."""
        policy = self.submit(*units, **text)
        self.determine(policy)
        self.approve(policy, effective_on=effective_on, expires_on=expires_on)
        return policy

    def expire_now(self, policy):
        expiry.expire_now(self.pjm, self.now, policy, rationale="The supplier changed.")

    def rebut(self, policy, statement="The method was followed."):
        expiry.rebut(self.owner(policy), self.now, policy, statement=statement, files=[pdf(text=statement)])

    def uphold(self, policy, reinstate=False):
        expiry.decide_rebuttal(self.pjm, self.now, policy, upheld=True, explanation="It was.", reinstate=reinstate)

    def review_fuel(self, *units, by=None, checked="Invoices against the index."):
        reviews = [UnitReview(unit, dict.fromkeys(unit.current.fuels, Decimal("3.25"))) for unit in units]
        record_fuel_reviews(by or self.owner(units[0]), self.now, reviews, checked=checked)
