"""Recording a policy that was approved before the market moved here. Nothing is found or announced about its past."""

from dataclasses import dataclass, field
from datetime import date

from fcp import words
from fcp.acts import Act
from fcp.clock import DAY
from fcp.documents.models import Document
from reviews import periods
from reviews.expiry.models import ExpirationNotice
from reviews.monthly import clocks
from reviews.monthly.models import FuelReviewClock
from reviews.policies import coverage
from reviews.policies.content import Content, FiledUnit
from reviews.policies.eligibility import owned_for_filing
from reviews.policies.events import log_policy
from reviews.policies.filing import fingerprint
from reviews.policies.models import Decision, Policy, Revision, Scope, State, Term
from units.registry.models import Fuel, Unit


@dataclass
class Approved:
    title: str
    effective_on: date
    expires_on: date
    fuels: dict[Unit, list[str]] = field(default_factory=dict)  # what it covers
    last_review: dict[Unit, date] = field(default_factory=dict)
    documents: list[Document] = field(default_factory=list)


def review_counted_from(last_review: date | None, today: date) -> date:
    """The last review, unless there is none or the next is already overdue: then the clock starts today."""
    return last_review if last_review and clocks.due_after(last_review) >= today else today


def record_approved(act: Act, given: Approved) -> Policy:
    assert act.actor
    seller = next(iter(given.fuels)).seller
    dates = {"effective_on": given.effective_on, "expires_on": given.expires_on}
    signed = {"by": act.actor, "at": act.at}
    policy = Policy.objects.create(seller=seller, title=given.title, state=State.APPROVED, imported=True, **dates)
    fuels = [fuel for fuel in Fuel.values if any(fuel in covered for covered in given.fuels.values())]
    content = Content(
        title=given.title,
        units=[FiledUnit(id=u.pk, code=u.code, name=u.name, fuels=covered) for u, covered in given.fuels.items()],
        fuels=fuels,
        answers={fuel: {"mode": "documented"} for fuel in fuels},
    )
    policy.latest = Revision.objects.create(policy=policy, number=1, stored=content.model_dump(mode="json"), **signed)
    policy.latest.documents.set(given.documents)
    policy.save()
    Decision.objects.create(policy=policy, revision=policy.latest, approved=True, **dates, **signed)
    owned = dict(owned_for_filing(seller.pk, act.day).filter(unit__in=given.fuels).values_list("unit", "pk"))
    # Its method is in its documents, so there is no digest for R13 to compare.
    Scope.objects.bulk_create(
        Scope(policy=policy, unit_id=unit.id, ownership_id=owned[unit.id], fuel=fuel, method="", under_review=False)
        for unit, fuel in content.pairs
    )
    begun = given.effective_on <= act.day
    Term.objects.create(policy=policy, first_day=given.effective_on, last_day=given.expires_on, announced=begun)
    notice_day = given.expires_on - periods.EXPIRATION_NOTICE_DAYS * DAY
    if notice_day < act.day:  # that notice belonged to the earlier system; the reminders still to come are ours
        ExpirationNotice.objects.create(
            policy=policy,
            expires_on=given.expires_on,
            days_before=periods.EXPIRATION_NOTICE_DAYS,
            issued_on=act.day,
            recorded_at=act.now,
        )
    coverage.rebuild(act, policy)
    if begun:
        _start_reviews(act, given)
    summary = f"Imported as approved elsewhere, for {words.day(given.effective_on)} to {words.day(given.expires_on)}"
    log_policy(act, policy, "policy.imported", summary, {"revision_sha256": fingerprint(policy.latest), **dates})
    return policy


def _start_reviews(act: Act, given: Approved) -> None:
    timed = set(FuelReviewClock.objects.filter(unit__in=given.fuels).values_list("unit", flat=True))
    for unit in given.fuels:
        if unit.pk not in timed and not unit.current.regulation_only:
            last = given.last_review.get(unit)
            day = review_counted_from(last, act.day)
            clocks.restart(act, unit.seller_id, [unit.pk], "Last reviewed" if day == last else "Imported", day)
