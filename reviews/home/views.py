from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet

from fcp.accounts.models import Organisation, Party, User
from fcp.audit.models import Verification
from fcp.calendar.models import load_calendar
from fcp.pages.lists import PAGE_SIZE
from fcp.pages.views import Page
from fcp.sql.prepared import prepared
from reviews.assignment.queries import QueueView, queue_counts, queue_rows
from reviews.filings.duties import filing_duties
from reviews.findings.models import Finding
from reviews.home import exposure
from reviews.home.duties import FEW, most_urgent_first
from reviews.home.overview import overview
from reviews.home.reviewer import pjm_duties, queue_duties
from reviews.home.seller import seller_duties, under_review
from reviews.offers.standing import Standing
from reviews.requests.duties import request_duties


class Home(Page):
    template_name = "home/home.html"

    def context(self) -> dict[str, Any]:
        user, today = self.user, self.today
        market = overview(user, self.now) if user.sees_market else None
        counts = market.standings if market else dict(exposure.standings(user, today))
        page: dict[str, Any] = {
            "standings": [(s, counts.get(s, 0)) for s in Standing if s != Standing.RETIRED],
            "counted_at": market.at if market and market.pk else None,
            "has_units": bool(counts),
        }
        if user.is_compliance:
            return page | self.for_compliance()
        if market:
            page |= self.queue()
            page["no_sellers"] = user.administers_market and not counts and not Organisation.objects.sellers().exists()
            duties = list(pjm_duties(user, today, market)) if user.is_pjm else []
        else:
            page["waiting"] = under_review(user)
            duties = [*seller_duties(user, today, page["waiting"]), *filing_duties(user, today)]
        return page | {"duties": most_urgent_first([*duties, *request_duties(user, today)], today)}

    def queue(self) -> dict[str, Any]:
        user, wanted = self.user, self.request.GET.get("queue", "")
        chosen, counts = QueueView(wanted if wanted in QueueView.values else "all"), queue_counts(user, self.today)
        page = Paginator(range(counts[chosen]), PAGE_SIZE).get_page(self.request.GET.get("page"))
        party, skipped = Party(user.organisation.party), (page.number - 1) * PAGE_SIZE
        clocks = queue_rows(user, party, chosen, self.today, skipped, PAGE_SIZE)
        return {
            "queue": list(queue_duties(user, clocks, self.today, load_calendar())),
            "queue_page": page,
            "queue_view": chosen,
            "queue_views": [(view.value, view.label, count) for view, count in counts.items()],
        }

    def for_compliance(self) -> dict[str, Any]:
        user, calendar, clocks = self.user, load_calendar(), []
        for heading, party in (("With the MMU", Party.MMU), ("With PJM", Party.PJM)):
            rows = queue_rows(user, party, QueueView.ALL, self.today, 0, FEW + 1)
            clocks.append((heading, list(queue_duties(user, rows[:FEW], self.today, calendar)), len(rows) > FEW))
        return {"findings": _latest_findings(user), "verification": next(iter(_last_check()), None), "clocks": clocks}


@prepared
def _latest_findings(user: User) -> QuerySet[Finding]:
    return Finding.objects.visible_to(user).select_related("policy", "unit", "seller")[:FEW]


@prepared
def _last_check() -> QuerySet[Verification]:
    return Verification.objects.all()[:1]
