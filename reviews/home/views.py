from typing import Any

from django.db.models import Count

from fcp.accounts.models import Organisation, Party
from fcp.audit.models import Verification
from fcp.pages.views import Page
from reviews.assignment.queries import queue_views, queue_with_assignees
from reviews.filings.duties import filing_duties
from reviews.findings.models import Finding
from reviews.home.duties import Duties, most_urgent_first
from reviews.offers.standing import Standing, with_standing
from reviews.requests.duties import request_duties


class Home(Page):
    template_name = "home/home.html"

    def context(self) -> dict[str, Any]:
        user, duties = self.user, Duties(self.user, self.today)
        counted = with_standing(duties.units, self.today).order_by().values_list("standing").annotate(Count("pk"))
        counts = dict(counted)
        page: dict[str, Any] = {
            "standings": [(s, counts.get(s, 0)) for s in Standing if s != Standing.RETIRED],
            "has_units": bool(counts),
        }
        if user.is_seller:
            page["duties"] = most_urgent_first([*duties.for_seller(), *filing_duties(user, self.today)], self.today)
            page["waiting"] = duties.under_review()
        elif user.is_compliance:
            page["findings"] = Finding.objects.visible_to(user).select_related("policy", "unit", "seller")[:10]
            page["verification"] = Verification.objects.first()
            page["clocks"] = {"With the MMU": list(duties.queue(Party.MMU)), "With PJM": list(duties.queue(Party.PJM))}
        else:
            page |= self.queue(duties)
            page["duties"] = most_urgent_first(list(duties.for_pjm()), self.today) if user.is_pjm else []
            page["no_sellers"] = user.administers_market and not Organisation.objects.sellers().exists()
        if not user.is_compliance:
            page["duties"] = most_urgent_first([*page["duties"], *request_duties(user, self.today)], self.today)
        return page

    def queue(self, duties: Duties) -> dict[str, Any]:
        party, views = Party(self.user.organisation.party), queue_views(self.user, self.today)
        wanted, clocks = self.request.GET.get("queue", ""), queue_with_assignees(self.user, party)
        chosen = wanted if wanted in views else "all"
        return {
            "queue": list(duties.queue(party, views[chosen][1])),
            "queue_view": chosen,
            "queue_views": [(key, label, clocks.filter(view).count()) for key, (label, view) in views.items()],
        }
