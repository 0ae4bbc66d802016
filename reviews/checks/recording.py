"""Turning a reviewer's check into findings."""

from collections.abc import Collection
from datetime import datetime
from itertools import islice
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse

from fcp import clock, words
from fcp.accounts.models import User
from fcp.acts import Act
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.notices.outbox import Item, notify
from fcp.refusal import Refusal
from reviews.checks.models import BREACHES, CheckedOffer, OfferCheck, Verdict
from reviews.checks.offers import hours_ending
from reviews.checks.running import BATCH
from reviews.findings.models import Finding, FindingKind
from units.registry.models import fuel_name

QUOTED = 10  # findings that a seller's message spells out


def may_record(user: User) -> bool:
    return user.is_mmu or user.is_pjm


def results_of(check: OfferCheck) -> QuerySet[Any]:
    """Each says whether its offer has a finding, from this check or any other."""
    return check.results.annotate(
        recorded=Exists(Finding.objects.exclude(offer="").filter(offer=OuterRef("fingerprint")))
    )


def recordable(check: OfferCheck, positions: Collection[int] | None = None) -> QuerySet[Any]:
    breaches = results_of(check).filter(verdict__in=BREACHES, recorded=False)
    return breaches if positions is None else breaches.filter(position__in=positions)


def record_findings(actor: User, now: datetime, check: OfferCheck, positions: Collection[int] | None = None) -> int:
    """For every offer that is over or falls, or those at `positions`. Returns how many were recorded."""
    if not may_record(actor) or check.organisation_id != actor.organisation_id:
        raise Refusal("Only the MMU or PJM can record findings, each from its own check.")
    check.refresh_from_db()
    if not check.finished or check.failure:
        raise Refusal("Findings can be recorded only from a check that ran to its end.")
    sellers = sorted(recordable(check, positions).order_by().values_list("seller", flat=True).distinct())
    with acting(actor, now, *sellers) as act:
        recorded = sum(_record_for(act, check, seller, recordable(check, positions)) for seller in sellers)
        if not recorded:
            raise Refusal("There is nothing to record. Choose offers that are over or fall, and have no finding yet.")
    return recorded


def _record_for(act: Act, check: OfferCheck, seller_id: int, breaches: QuerySet[Any]) -> int:
    # A file may hold the same offer twice.
    firsts = breaches.filter(seller=seller_id).order_by("fingerprint", "position").distinct("fingerprint")
    results = check.results.filter(pk__in=firsts.values("pk")).select_related("unit").iterator(BATCH)
    count, units, quoted = 0, set(), list[str]()
    while batch := list(islice(results, BATCH)):
        findings = Finding.objects.bulk_create(_finding(check, result, seller_id) for result in batch)
        count += len(findings)
        units |= {result.unit for result in batch if result.unit}
        quoted += [finding.detail for finding in findings[: QUOTED - len(quoted)]]
    if count:
        summary = f"{check.organisation} recorded {words.count(count, 'finding')} on cost-based offers"
        names = words.listed(sorted(unit.name for unit in units), 5)
        log(act, "offers.findings_recorded", f"{summary} of {names}.", seller=seller_id, about=units)
        rest = [f"The list of findings has the other {count - QUOTED:,}."] if count > QUOTED else []
        notify(act, [seller_id], Item(summary, "\n\n".join(quoted + rest), reverse("findings")), compliance_too=True)
    return count


def _finding(check: OfferCheck, result: CheckedOffer, seller_id: int) -> Finding:
    assert result.day and result.from_he and result.to_he
    fuel = f" on {fuel_name(result.fuel)}" if result.fuel else ""
    figures = [
        f"{line.label}: {words.dollars(line.offered)} offered, {words.dollars(line.allowed)} allowed."
        for comparison in result.comparisons
        for line in comparison.over
        if line.allowed is not None
    ]
    detail = [
        f"{result.unit}{fuel}, {words.day(result.day)}, {hours_ending(result.from_he, result.to_he)}.",
        result.message,
        *figures,
        f"Checked by {check.organisation} on prices as known on {words.day(clock.day_of(check.at))}.",
    ]
    return Finding(
        kind=FindingKind.OFFER_FALLS if result.verdict == Verdict.FALLS else FindingKind.OFFER_OVER,
        seller_id=seller_id,
        unit_id=result.unit_id,
        policy_id=result.policy_id,
        due_on=result.day,
        detail=" ".join(detail),
        offer=result.fingerprint,
    )
