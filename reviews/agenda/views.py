import re
from datetime import date
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_safe

from fcp import clock
from fcp.calendar.business_days import month_end
from fcp.clock import DAY
from fcp.pages.forms import LAST_DAY
from fcp.pages.views import Page
from reviews.agenda import feed
from reviews.agenda.events import Event, Kind, events
from reviews.agenda.models import Feed

YEARS = range(2000, LAST_DAY.year + 1)


class Month(Page):
    title = "Calendar"
    template_name = "agenda/month.html"

    def context(self) -> dict[str, Any]:
        first = self._first_day()
        last = month_end(first)
        days: dict[date, list[tuple[Kind, list[Event]]]] = {first + n * DAY: [] for n in range(last.day)}
        for (day, kind), alike in groupby(events(self.user, first, last), lambda event: (event.day, event.kind)):
            days[day].append((kind, list(alike)))
        before, after = (day if day.year in YEARS else None for day in (first - DAY, last + DAY))
        return {
            "month": first,
            "before": before,
            "after": after,
            "blanks": range(first.isoweekday() % 7),
            "days": days.items(),
            "empty": not any(days.values()),
        }

    def _first_day(self) -> date:
        if asked := self.request.GET.get("month", "").strip():
            if (match := re.fullmatch(r"(\d{4})-(0?[1-9]|1[0-2])", asked)) and int(match[1]) in YEARS:
                return date(int(match[1]), int(match[2]), 1)
            advice = f"Give a month from {YEARS[0]} to {YEARS[-1]}, written like {self.today:%Y-%m}."
            messages.warning(self.request, f"{advice} This is the present one.")
        return self.today.replace(day=1)


class FeedPage(Page):
    title = "Calendar feed"
    lead = "Your deadlines, in your own calendar program."
    template_name = "agenda/feed.html"

    def subject(self) -> str:
        return "Calendar"

    def back(self) -> str:
        return reverse("calendar")

    def context(self) -> dict[str, Any]:
        return {"feed": Feed.objects.filter(user=self.user).first()}

    def post(self, request: HttpRequest) -> HttpResponse:
        if "revoke" in request.POST:
            feed.revoke_feed(self.user, self.now)
            messages.success(request, "The feed is revoked. Its address no longer works.")
            return redirect("calendar_feed")
        # No redirect: carrying the address to another page would mean storing it.
        return self.show(address=feed.open_feed(self.user, self.now))


@login_not_required
@require_safe
def subscription(request: HttpRequest, token: str) -> HttpResponse:
    if not (user := feed.owner_of(token)):
        raise Http404
    return HttpResponse(feed.write_feed(user, clock.now()), content_type="text/calendar; charset=utf-8")
