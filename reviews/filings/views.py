"""Reading cost filings."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Party
from fcp.pages.lists import ListPage
from reviews.filings import rules
from reviews.filings.adders import amount
from reviews.filings.deadlines import ENDINGS
from reviews.filings.models import Filing
from reviews.policies.menu import Choice
from reviews.policies.models import Filed, Kind, Policy, State
from reviews.policies.views import AboutPolicy, PolicyFilter, PolicyTable, ReviewPage, with_review_due
from units.worksheets.downloads import download


class FilingTable(PolicyTable):
    number = tables.Column("Filing", linkify=True, order_by="pk", attrs={"td": {"class": "text-nowrap"}})
    kind = tables.Column()
    amount = tables.Column(accessor="filing", orderable=False, verbose_name="Amount")

    class Meta:
        sequence = ("number", "title", "kind", "amount", "...")

    def render_amount(self, value: Filing) -> str:
        return amount(value)


class FilingFilter(PolicyFilter):
    text = django_filters.CharFilter(label="Title, number or unit", method="search")
    kind = django_filters.ChoiceFilter(choices=Kind.choices[1:], empty_label="Any", label="Kind")

    def matches(self, text: str) -> Q:
        return super().matches(text) | Q(filing__unit__name__icontains=text) | Q(filing__unit__code__iexact=text)


class Filings(ListPage):
    title = "Cost filings"
    lead = "Adders, emissions calculations, black start requirements and exceptions."
    template_name = "filings/list.html"
    table_class = FilingTable
    filter_class = FilingFilter
    empty = "Nothing is filed yet. A Market Seller fills in a worksheet, and then files it."
    export_header = (
        *("Filing", "Title", "Kind", "Unit ID", "Amount", "Market Seller"),
        *("State", "Review due", "Effective", "Expires"),
    )

    def rows(self) -> QuerySet[Any]:
        filings = Policy.with_filings.visible_to(self.user).exclude(kind=Kind.POLICY)
        return with_review_due(filings.select_related("seller", "filing__unit").order_by("-pk"))

    def export_row(self, row: Any) -> Sequence[object]:
        what = (row.number, row.title, row.get_kind_display(), row.filing.unit.code, amount(row.filing))
        return (*what, row.seller.name, row.get_state_display(), row.review_due, row.effective_on, row.expires_on)


class AboutFiling(AboutPolicy):
    @cached_property
    def filing(self) -> Filing:
        filings = Filing.objects.visible_to(self.user)
        related = ("policy__seller", "policy__latest", "unit", "ownership")
        return get_object_or_404(filings.select_related(*related), pk=self.kwargs["pk"])

    @cached_property
    def policy(self) -> Policy:
        return self.filing.policy


class FilingPage(AboutFiling, ReviewPage):
    template_name = "filings/filing.html"

    def context(self) -> dict[str, Any]:
        filing = self.filing
        return super().context() | {
            "filing": filing,
            "steps": self.steps(),
            "turn": self.turn(),
            "menu": list(self.menu()),
            "period_change": rules.period_change(filing),
            "earliest": rules.earliest_effect(filing, self.today) if self.policy.under_review else None,
        }

    def comparisons(self, filed: Filed) -> dict[str, tuple[str, Filed]]:
        found = super().comparisons(filed)
        if before := rules.earlier(self.filing).last():
            found[before.policy.number] = (f"Against {before.policy.number}, the one before", before.policy.revision)
        return found

    def steps(self) -> list[tuple[str, str]]:
        policy, path = self.policy, ["Submitted", "MMU advice", "PJM decision", "Approved", "In effect"]
        if policy.under_review:
            at = 1 if policy.open_clock(Party.MMU) else 2
        elif policy.state == State.APPROVED:
            at = 4 if self.filing.counts_on(self.today) else 3
        else:
            at = 5 if policy.effective_on else 3 if policy.state == State.REJECTED else 1
            path[at:] = [policy.get_state_display()]
        return [(step, "done" if n < at else "now" if n == at else "ahead") for n, step in enumerate(path)]

    def turn(self) -> str:
        policy = self.policy
        if policy.under_review:
            advising = "The MMU's turn: advise, with a pass or a fail. PJM's time is running too."
            return advising if policy.open_clock(Party.MMU) else "PJM's turn: approve or reject."
        if not (policy.effective_on and policy.expires_on):
            return "Nothing more will happen to this filing. The seller can file its worksheet again."
        end, why = self.filing.end()
        dates = f"Approved from {words.day(policy.effective_on)} to {words.day(policy.expires_on)}."
        if end <= self.today:
            return f"{dates} {ENDINGS[why]}"
        return dates if why == "expired" else f"{dates} It stops counting on {words.day(end)}, when it is {why}."

    def menu(self) -> Iterator[Choice]:
        user, policy = self.user, self.policy
        assert self.revision
        read = f"?revision={self.revision.number}"

        def to(name: str) -> str:
            return reverse(name, args=[policy.pk])

        if user.is_seller:
            yield Choice("Revise" if policy.under_review else "File the next", to("filing_reopen"), policy.under_review)
            yield from [Choice("Withdraw", to("policy_withdraw"))] if policy.under_review else []
        elif user.is_mmu and policy.open_clock(Party.MMU):
            yield Choice("Advise", to("policy_determine") + read, True)
        elif user.is_pjm and (clock := policy.open_clock(Party.PJM)):
            yield Choice("Approve", to("filing_approve") + read, True)
            yield Choice("Reject", to("policy_reject") + read)
            yield from [Choice("Record an agreed date", to("policy_agree"))] if clock.revised else []


class FrozenDownload(AboutFiling):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        policy, revision = self.policy, self.revision
        if not (revision and revision.content.worksheet):
            raise Http404
        about = f"{policy.get_kind_display()}, {self.filing.unit}, {policy.seller}"
        subtitle = f"{about}. Revision {revision.number}, filed {words.cell(revision.at)}."
        title = f"{policy.number} {revision.content.title}"
        return download(revision.content.worksheet.sheet, kwargs["suffix"], title, subtitle)
