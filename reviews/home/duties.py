"""What each party must do, and by when."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.urls import reverse
from django.utils.text import Truncator

from fcp import words
from fcp.accounts.models import Party, User
from fcp.calendar.models import load_calendar
from fcp.clock import DAY
from reviews.assignment.queries import queue_with_assignees
from reviews.discussion.queries import open_requests
from reviews.expiry.models import Rebuttal, RebuttalState
from reviews.expiry.queries import confirmed, expiring
from reviews.monthly.models import FuelReview, FuelReviewClock
from reviews.offers.standing import Standing, with_standing
from reviews.policies.models import UNDER_REVIEW, Coverage, Draft, Policy, Scope, State
from reviews.policies.queries import TimeLeft, business_days_left, days_left
from reviews.transfers.queries import buyer_has_filed, pending_transfers
from units.registry.models import PricingPoint, Unit, fuel_name

FEW = 10  # more units than this share one row
SINGLY = 10  # more of a seller's units with one need share a row, so that an imported fleet buries no deadline


@dataclass(frozen=True)
class Duty:
    about: object
    url: str
    detail: str
    action: str
    action_url: str = ""  # the page that it is about, if blank
    due: date | None = None
    left: TimeLeft | None = None


NOW = TimeLeft("Now", "soon")


def most_urgent_first(duties: list[Duty], today: date) -> list[Duty]:
    """What can be done at any time, but is wanted now, ranks just behind the deadlines of the coming week."""
    return sorted(duties, key=lambda duty: duty.due or (today + 7 * DAY if duty.left else date.max))


class Duties:
    def __init__(self, user: User, today: date) -> None:
        self.user, self.today, self.calendar = user, today, load_calendar()
        self.policies = Policy.objects.visible_to(user).select_related("seller")
        self.units = Unit.objects.visible_to(user).in_service(today).select_related("seller", "latest")
        self.rebuttals = Rebuttal.objects.visible_to(user).select_related("policy__seller", "expiry")

    def under_review(self) -> QuerySet[Policy]:
        return Policy.with_filings.visible_to(self.user).filter(state__in=UNDER_REVIEW).select_related("seller")

    def queue(self, party: Party, view: Q | None = None) -> Iterator[Duty]:
        clocks = queue_with_assignees(self.user, party).filter(view or Q())
        for clock in clocks.select_related("policy__latest__determination"):
            policy = clock.policy
            kind = f"{policy.get_kind_display()}, " if policy.is_filing else ""
            detail = f"{kind}{policy.seller}. Revision {policy.revision.number}."
            if party == Party.MMU:
                detail += " Not yet taken up." if policy.state == State.SUBMITTED else ""
            elif determination := getattr(policy.revision, "determination", None):
                detail += f" The MMU {'passed' if determination.passed else 'failed'} it."
            else:
                detail += " The MMU has not determined it."
            if party == self.user.organisation.party:
                detail += f" Assigned to {clock.assignee_name}." if clock.assignee else " Unassigned."
            left = business_days_left(clock.due_on, self.today, self.calendar)
            action = "Read and determine" if party == Party.MMU else "Read and decide"
            yield Duty(policy, policy.get_absolute_url(), detail, action, due=clock.due_on, left=left)

    def for_seller(self) -> Iterator[Duty]:
        for rebuttal in self.rebuttals.filter(state=RebuttalState.OPEN):
            policy, left = rebuttal.policy, business_days_left(rebuttal.due_on, self.today, self.calendar)
            detail = f"PJM expired it on {words.day(rebuttal.expiry.day)}. You may rebut that, with documents."
            rebut = reverse("policy_rebut", args=[policy.pk])
            yield Duty(policy, policy.get_absolute_url(), detail, "Rebut", rebut, rebuttal.due_on, left)
        for request in open_requests(self.user):
            detail = f"{request.organisation} requests a change: {Truncator(request.text).chars(160)}"
            answer = reverse("comment_answer", args=[request.policy_id, request.pk])
            yield Duty(request.policy, request.get_absolute_url(), detail, "Answer", answer, left=NOW)
        yield from self._fuel_reviews()
        yield from self._purchases()
        under_review = Scope.objects.filter(under_review=True, ownership=OuterRef("ownership"), fuel=OuterRef("fuel"))
        unrenewed = Exists(Scope.objects.filter(~Exists(under_review), policy=OuterRef("pk"), replaced_on=None))
        for policy in expiring(self.policies, self.today).filter(unrenewed, ~confirmed()):
            yield self._expiring(policy, "It is expiring. File an update, or confirm that it still complies.", "Renew")
        for policy in self.under_review().filter(latest__determination__passed=False):
            yield Duty(policy, policy.get_absolute_url(), "The MMU failed it. PJM still decides.", "Read and revise")
        for policy in self._found_wanting().filter(unrenewed):
            detail, start = "Your fuel cost review found that it needs an update.", reverse("policy_new")
            yield Duty(
                policy, policy.get_absolute_url(), detail, "Start the update", f"{start}?copy={policy.pk}", left=NOW
            )
        yield from self._wanting_policies()
        yield from self._wanting_curves()
        drafts = Draft.objects.visible_to(self.user).filter(policy__state__in=[State.DRAFT, *UNDER_REVIEW])
        for draft in drafts.select_related("policy"):
            policy, edit = draft.policy, reverse("policy_edit", args=[draft.policy_id])
            yield Duty(policy, policy.get_absolute_url(), "A draft that is not yet submitted.", "Continue", edit)

    def for_pjm(self) -> Iterator[Duty]:
        for rebuttal in self.rebuttals.filter(state=RebuttalState.FILED):
            policy = rebuttal.policy
            detail = f"{policy.seller} rebutted the expiry of {words.day(rebuttal.expiry.day)}."
            yield Duty(policy, policy.get_absolute_url(), detail, "Read and decide", left=NOW)
        for policy in self.policies.filter(confirmed(), state=State.APPROVED):
            extend = reverse("policy_expiration", args=[policy.pk])
            yield self._expiring(policy, f"{policy.seller} confirmed that it still complies.", "Extend", extend)
        exposed = self._exposed()
        assigned = set(PricingPoint.objects.filter(unit__in=exposed.values("pk")).values_list("unit", "fuel"))
        lacking = ((u, [fuel_name(f) for f in u.current.fuels if (u.pk, f) not in assigned]) for u in exposed)
        unpointed = [(unit, fuels) for unit, fuels in lacking if fuels]
        if len(unpointed) > FEW:
            about, bulk = f"{len(unpointed):,} units lack a pricing point", reverse("bulk_points")
            yield Duty(about, bulk, "Without a policy, they can offer only zero.", "Assign in bulk", left=NOW)
        for unit, fuels in unpointed if len(unpointed) <= FEW else []:
            detail = f"{unit.seller}. No pricing point for {words.listed(fuels)}, so no temporary offer."
            left = NOW if unit.standing == Standing.ZERO_ONLY else None
            yield Duty(
                unit, unit.get_absolute_url(), detail, "Assign", reverse("unit_points", args=[unit.pk]), left=left
            )
        idle = self._unfiled(Standing.TEMPORARY)
        if (count := idle.count()) > FEW:
            about, url = f"{count:,} units are on the temporary offer", f"{reverse('units')}?standing=temporary"
            yield Duty(about, url, "None of them has a policy under review (§2.2.1.3).", "See the units")
        for unit in idle if count <= FEW else []:
            detail = f"{unit.seller}. On the temporary offer with no policy under review (§2.2.1.3)."
            yield Duty(unit, unit.get_absolute_url(), detail, "See the unit")

    def _expiring(self, policy: Policy, detail: str, action: str, action_url: str = "") -> Duty:
        assert policy.expires_on
        left = days_left(policy.expires_on, self.today)
        return Duty(policy, policy.get_absolute_url(), detail, action, action_url, policy.expires_on, left)

    def _wanting_policies(self) -> Iterator[Duty]:
        units, start = list(self._unfiled()), reverse("policy_new")
        if len(units) > SINGLY:
            detail = f"{words.listed(units, 3)}. None is under review for them. One policy can cover many."
            about = f"{words.count(len(units), 'unit')} have no policy"
            yield Duty(about, reverse("units"), detail, "Write a policy", start, left=NOW)
            return
        for unit in units:
            detail = f"It is on {Standing(unit.standing).label.lower()}, with no policy under review."
            yield Duty(unit, unit.get_absolute_url(), detail, "Write a policy", f"{start}?unit={unit.pk}", left=NOW)

    def _wanting_curves(self) -> Iterator[Duty]:
        units = list(self._exposed().filter(latest__b=None))
        if len(units) > SINGLY:
            detail = f"{words.listed(units, 3)}. Without a policy they can offer only zero."
            about = f"{words.count(len(units), 'unit')} have no heat input curve"
            yield Duty(about, reverse("units"), detail, "Add the next", reverse("unit_change", args=[units[0].pk]))
            return
        for unit in units:
            detail = "It has no heat input curve, so without a policy it can offer only zero."
            yield Duty(unit, unit.get_absolute_url(), detail, "Add the curve", reverse("unit_change", args=[unit.pk]))

    def _purchases(self) -> Iterator[Duty]:
        pending = pending_transfers(self.user, self.today)
        names = defaultdict(list)
        for owner in pending.filter(~buyer_has_filed(), seller=self.user.organisation_id):
            names[owner.first_day - DAY].append(owner.unit.name)
        for eve, units in names.items():
            detail = f"{words.listed(units, 3)}. Affirm the present policy or file your own, or you start without one."
            about = f"You are buying {words.count(len(units), 'unit')}"
            yield Duty(about, reverse("transfers"), detail, "Affirm or file", due=eve, left=days_left(eve, self.today))

    def _fuel_reviews(self) -> Iterator[Duty]:
        names = defaultdict(list)
        clocks = FuelReviewClock.objects.visible_to(self.user).order_by("unit__name")
        for due, name in clocks.values_list("due_on", "unit__name"):
            names[due].append(name)
        for due, units in names.items():
            about, url = f"Fuel cost review of {words.count(len(units), 'unit')}", reverse("fuel_review")
            yield Duty(about, url, words.listed(units, 3), "Record", url, due, days_left(due, self.today))

    def _found_wanting(self) -> QuerySet[Policy]:
        """Policies in effect for a unit whose latest review, made under them, asks for an update."""
        reviews = FuelReview.objects.filter(unit=OuterRef("unit"), day__gte=OuterRef("policy__effective_on"))
        cover = Coverage.objects.visible_to(self.user).filter(during__contains=self.today)
        wanting = cover.annotate(wanting=Subquery(reviews.values("needs_update")[:1])).filter(wanting=True)
        return self.policies.filter(pk__in=wanting.values("policy"), state=State.APPROVED)

    def _unfiled(self, *standings: Standing) -> QuerySet:
        """Units without a policy, and with none under review or approved to come (S3)."""
        coming = Q(under_review=True) | Q(policy__state=State.APPROVED, policy__terms__first_day__gt=self.today)
        units = with_standing(self.units, self.today).exclude(
            Exists(Scope.objects.filter(coming, unit=OuterRef("pk"), policy__seller=OuterRef("seller")))
        )
        return units.filter(standing__in=standings or [Standing.TEMPORARY, Standing.ZERO_ONLY])

    def _exposed(self) -> QuerySet:
        """Units that need the fall-back now, or will when a policy that is about to end does (S2)."""
        cut_short = self.rebuttals.filter(policy__terms__last_day__gte=self.today, policy__state=State.EXPIRED)
        ending = Q(policy__in=expiring(self.policies, self.today).values("pk")) | Q(
            policy__in=cut_short.values("policy")
        )
        soon = Exists(Scope.objects.filter(ending, unit=OuterRef("pk")))
        units = with_standing(self.units, self.today).exclude(standing=Standing.EXEMPT)
        return units.filter(Q(standing=Standing.ZERO_ONLY) | soon)
