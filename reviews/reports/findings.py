"""Every finding of the period, with its owner's response."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from fcp.accounts.models import User
from reviews.findings.models import Finding
from reviews.reports.base import Filters, Linked, Result, Sheet, report
from reviews.reports.policy_filters import chosen_scopes, policy_link
from units.registry.models import Specification

HEADER = ("Day", "Finding", "Market Seller", "Policy", "Unit ID", "Unit", "Detail", "Owner", "Answered", "Response")


@report("findings", "Findings", "What was missed or found, and what did its owner answer?", days_ahead=7)
def findings(user: User, filters: Filters, today: date) -> Result:
    found = list(_chosen(user, filters).select_related("seller", "policy", "unit").prefetch_related("responses__by"))
    sheets = [
        Sheet("All findings", HEADER, [_row(finding) for finding in found]),
        Sheet("Unanswered", HEADER[:-2], [_row(finding)[:-2] for finding in found if not finding.answered_on]),
    ]
    figures = [(sheet.title, Linked(len(sheet.rows), sheet.anchor)) for sheet in sheets]
    kinds = Counter(finding.get_kind_display() for finding in found).most_common()
    figures += [(kind, Linked(count, sheets[0].anchor)) for kind, count in kinds]
    return Result(sheets, figures, Sheet("Findings by kind", ("Finding", "Findings"), list(kinds)) if found else None)


def _chosen(user: User, filters: Filters) -> QuerySet[Finding]:
    rows = Finding.objects.visible_to(user).filter(due_on__range=(filters.first_day, filters.last_day))
    if filters.seller:
        rows = rows.filter(seller=filters.seller)
    if not (filters.unit or filters.fuel):
        return rows
    # An overdue review concerns all that its policy names. The others concern one unit, as it was on their day.
    of_review = Q(Exists(chosen_scopes(user, filters).filter(policy=OuterRef("policy"))), unit=None)
    if not filters.fuel:  # a cost filing names a unit, and no fuel
        of_review |= Q(policy__filing__unit=filters.unit) if filters.unit else Q(policy__filing__isnull=False)
    of_unit = Q(unit=filters.unit) if filters.unit else Q()
    if filters.fuel:
        then = Specification.objects.filter(unit=OuterRef("unit"), since__lte=OuterRef("due_on")).order_by("-pk")
        rows = rows.alias(fuels=Coalesce(Subquery(then.values("fuels")[:1]), "unit__latest__fuels"))
        of_unit &= Q(fuels__contains=[filters.fuel])
    return rows.filter(of_review | of_unit)


def _row(finding: Finding) -> Sequence[object]:
    policy, unit = finding.policy, finding.unit
    return (
        *(finding.due_on, Linked(finding.get_kind_display(), finding.get_absolute_url()), finding.seller.name),
        *(policy and policy_link(policy), unit and unit.code, unit and Linked(unit.name, unit.get_absolute_url())),
        *(finding.detail, finding.owner_name, finding.answered_on, finding.response),
    )
