"""Reading policies."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.http import Http404, HttpRequest, HttpResponseBase

from fcp.audit.models import Entry
from fcp.audit.views import Log
from fcp.calendar.business_days import Calendar
from fcp.calendar.models import load_calendar
from fcp.documents.storing import download
from fcp.pages.lists import ListPage, SellerFilter
from fcp.pages.views import Page, one_or_404
from fcp.pages.widgets import tag
from reviews.assignment.queries import own_reviews
from reviews.discussion.queries import counts_by_section
from reviews.expiry.models import Rebuttal
from reviews.methods.backtest import testable
from reviews.methods.example import Example
from reviews.policies import comparison, queries, records
from reviews.policies.checklist import checklist
from reviews.policies.eligibility import gaps_before_filing
from reviews.policies.menu import menu
from reviews.policies.models import Draft, Filed, Policy, ReviewClock, Revision, State
from units.registry.models import fuel_name


class PolicyTable(tables.Table):
    number = tables.Column("Policy", linkify=True, order_by="pk", attrs={"td": {"class": "text-nowrap"}})
    title = tables.Column(linkify=True, default="Untitled draft")
    seller = tables.Column(order_by="seller__name")
    state = tables.Column()
    review_due = tables.DateColumn(verbose_name="Review due")
    effective_on = tables.DateColumn()
    expires_on = tables.DateColumn()

    def render_state(self, record: Policy) -> str:
        return tag(record.state, record.get_state_display())


class PolicyFilter(SellerFilter):
    text = django_filters.CharFilter(label="Title or number", method="search")
    state = django_filters.ChoiceFilter(choices=State.choices, empty_label="Any", label="State")

    def search(self, policies: QuerySet[Policy], name: str, text: str) -> QuerySet[Policy]:
        return policies.filter(self.matches(text))

    def matches(self, text: str) -> Q:
        digits = text.upper().removeprefix("FCP-")
        by_number = Q(pk=int(digits)) if digits.isdecimal() and len(digits) < 15 else Q()
        return Q(title__icontains=text) | by_number


def with_review_due(policies: QuerySet[Policy]) -> QuerySet[Any]:
    running = ReviewClock.objects.filter(policy=OuterRef("pk"), closed_on=None).order_by("due_on")
    return policies.annotate(review_due=Subquery(running.values("due_on")[:1]))


class Policies(ListPage):
    title = "Policies"
    template_name = "policies/list.html"
    table_class = PolicyTable
    filter_class = PolicyFilter
    empty = "No policies yet. A Market Seller adds its units, and then writes a policy for them."
    export_header = ("Policy", "Title", "Market Seller", "State", "Review due", "Effective", "Expires")

    def rows(self) -> QuerySet[Any]:
        return with_review_due(Policy.objects.visible_to(self.user).select_related("seller").order_by("-pk"))

    def export_row(self, row: Any) -> Sequence[object]:
        return (
            row.number,
            row.title,
            row.seller.name,
            row.get_state_display(),
            row.review_due,
            row.effective_on,
            row.expires_on,
        )


class AboutPolicy(Page):
    filings_too = False

    @cached_property
    def policy(self) -> Policy:
        return one_or_404(records.policy(self.user, self.kwargs["pk"], self.filings_too))

    @cached_property
    def draft(self) -> Draft | None:
        return next(iter(records.draft(self.user, self.policy.pk)), None)

    @cached_property
    def revisions(self) -> list[Revision]:
        return records.with_documents(records.revisions(self.user, self.policy.pk))

    @cached_property
    def revision(self) -> Revision | None:
        """The one that the address names, or else the latest."""
        if "revision" not in self.request.GET:
            return self.revisions[-1] if self.revisions else None
        for revision in self.revisions:
            if str(revision.number) == self.request.GET["revision"]:
                return revision
        raise Http404

    @property
    def menu_path(self) -> str:
        """A filing shares some addresses with policies, but not their place in the menu."""
        return self.policy.get_absolute_url()

    def subject(self) -> object:
        return self.policy

    def back(self) -> str:
        return self.policy.get_absolute_url()


class ReviewPage(AboutPolicy):
    """What the page of a policy and that of a cost filing share."""

    @cached_property
    def calendar(self) -> Calendar:
        return load_calendar()

    def comparisons(self, filed: Filed) -> dict[str, tuple[str, Filed]]:
        if self.revision and (previous := self.revision.number - 1):
            return {"previous": (f"Changes since revision {previous}", self.revisions[previous - 1])}
        return {}

    def context(self) -> dict[str, Any]:
        policy, revision, calendar = self.policy, self.revision, self.calendar
        filed = revision or self.draft
        assert filed
        decision = None if policy.under_review else records.load_decision(policy)
        comparisons = self.comparisons(filed)
        compare = self.request.GET.get("compare", "")
        against = comparisons[compare][1] if compare in comparisons else None
        groups = comparison.layout(filed, against)
        comments = counts_by_section(self.user, policy)
        return {
            "policy": policy,
            "comments": comments.total(),
            "comment_counts": list(comments.items()),
            "requests": records.requests_for_change(self.user, policy.pk) if policy.under_review else [],
            "own_reviews": own_reviews(self.user, policy.pk) if policy.under_review else [],
            "revision": revision,
            "filed": filed,
            "clocks": [
                (clock, None if clock.closed_on else queries.business_days_left(clock.due_on, self.today, calendar))
                for clock in records.clocks(policy.pk)
            ],
            "comparisons": {key: label for key, (label, _) in comparisons.items()},
            "compare": compare if against else "",
            "groups": groups,
            "changes": sum(line.changed for _, lines in groups for line in lines),
            "letters": [] if policy.under_review else records.letters(policy.pk),
            "findings": records.findings(policy.pk),
            "decision": decision,
            "date_changes": records.date_changes(policy.pk) if policy.effective_on else [],
            "confirmations": records.confirmations(policy.pk) if policy.effective_on else [],
        }


class PolicyPage(ReviewPage):
    template_name = "policies/policy.html"

    def context(self) -> dict[str, Any]:
        page, policy, revision, calendar = super().context(), self.policy, self.revision, self.calendar
        filed = page["filed"]
        return page | {
            "steps": queries.progress(policy, self.today),
            "turn": queries.whose_turn(policy, self.today),
            "menu": menu(self.user, policy, revision.number if revision else None),
            "gaps": checklist(filed.content) if revision else gaps_before_filing(policy, filed.content, self.today),
            "rebuttals": [
                (rebuttal, queries.business_days_left(rebuttal.due_on, self.today, calendar))
                for rebuttal in (records.rebuttals(self.user, policy.pk) if policy.effective_on else [])
            ],
            "which": f"revision={revision.number}" if revision else "draft=1",
            "examples": [Example.model_validate(stored) for stored in revision.examples] if revision else [],
            "has_backtest": policy.under_review and bool(testable(filed.content)),
            "not_computed": [
                fuel_name(fuel) for fuel in filed.content.fuels if fuel not in filed.content.computed_fuels
            ],
            "coverage": records.coverage(policy.pk) if policy.effective_on else [],
        }

    def comparisons(self, filed: Filed) -> dict[str, tuple[str, Filed]]:
        found = super().comparisons(filed)
        pairs = {(unit.id, fuel) for unit, fuel in filed.content.pairs}
        for other, in_effect in queries.predecessors(self.user, self.policy, pairs, self.today).items():
            label = f"Against {other.number}, {'in effect' if in_effect else 'the one before'}"
            found[other.number] = (label, other.revision)
        return found


class PolicyHistory(AboutPolicy, Log):
    title = "History"
    filings_too = True

    def rows(self) -> QuerySet[Any]:
        return Entry.objects.visible_to(self.user).about(self.policy)


class PolicyFile(AboutPolicy):
    filings_too = True

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        rebuttals = Rebuttal.objects.visible_to(self.user).filter(policy=self.policy)
        for holder in filter(None, [*self.revisions, self.draft, *rebuttals]):
            if document := holder.documents.filter(pk=kwargs["document"]).first():
                return download(document)
        raise Http404
