from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.text import slugify

from fcp.audit.verifying import snapshot
from fcp.pages.forms import DayField, Form
from fcp.pages.views import Page
from fcp.refusal import Refusal
from reviews.offers.unit_pages import AboutTimeline
from reviews.policies.views import AboutPolicy
from reviews.proof import contents
from reviews.proof.packing import pack


class PeriodForm(Form):
    first_day = DayField()
    last_day = DayField()


class PolicyPack(AboutPolicy):
    filings_too = True

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        try:
            return _download(self, self.policy.number, lambda: contents.of_policy(self.user, self.policy))
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(self.back())


class UnitPack(AboutTimeline):
    title = "Evidence pack"
    lead = "One ZIP of the unit's records for a period, with the whole of each policy that concerned it then."
    template_name = "proof/period.html"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        initial = {"first_day": self.seen_on.replace(month=1, day=1), "last_day": self.seen_on}
        form = PeriodForm(request.GET or None, initial=initial)
        if form.is_valid():
            first, last = form.cleaned_data["first_day"], form.cleaned_data["last_day"]
            name = f"{self.unit.code} {first} {last}"
            try:
                return _download(self, name, lambda: contents.of_unit(self.user, self.unit, first, last))
            except Refusal as refusal:
                form.refuse(refusal)
        return self.show(form=form)


def _download(page: Page, name: str, choose: Callable[[], contents.Contents]) -> FileResponse:
    with snapshot():
        file = pack(page.user, page.now, choose())
    return FileResponse(file, as_attachment=True, filename=f"evidence-{slugify(name)}.zip")
