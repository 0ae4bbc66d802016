from typing import Any

from django.db.models import Count

from fcp.accounts.models import Organisation, Party
from fcp.pages.views import Page
from reviews.findings.models import Finding
from reviews.home.duties import Duties, most_urgent_first
from reviews.offers.standing import Standing, with_standing
from reviews.policies.models import UNDER_REVIEW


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
            page["duties"] = most_urgent_first(list(duties.for_seller()), self.today)
            page["waiting"] = duties.policies.filter(state__in=UNDER_REVIEW)
        elif user.is_compliance:
            page["findings"] = Finding.objects.visible_to(user).select_related("policy", "unit", "seller")[:10]
            page["clocks"] = {"With the MMU": list(duties.queue(Party.MMU)), "With PJM": list(duties.queue(Party.PJM))}
        else:
            page["queue"] = list(duties.queue(Party(user.organisation.party)))
            page["duties"] = most_urgent_first(list(duties.for_pjm()), self.today) if user.is_pjm else []
            page["no_sellers"] = user.administers_market and not Organisation.objects.sellers().exists()
        return page
