"""The pages that take a price file from upload, through its preview, to import."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from fcp.refusal import Refusal
from units.prices import actions
from units.prices.forms import ImportForm, UploadForm
from units.prices.keeping import owner_for
from units.prices.models import PriceUpload, Series, SeriesKind
from units.prices.reader import PriceFile
from units.prices.views import PriceAction


class Upload(PriceAction):
    title = "Import prices"
    lead = "You will see what the file holds, and what would change, before anything is saved."
    form_class = UploadForm
    button = "Upload and preview"

    def perform(self, data: dict[str, Any]) -> str:
        return reverse("prices_preview", args=[actions.upload_prices(self.user, self.now, **data).pk])


class Preview(PriceAction):
    title = "Check and import"
    template_name = "prices/preview.html"
    form_class = ImportForm
    button = "Import"

    @cached_property
    def upload(self) -> PriceUpload:
        return get_object_or_404(PriceUpload.objects.visible_to(self.user), series=None, pk=self.kwargs["pk"])

    @cached_property
    def file(self) -> PriceFile:
        return actions.read_upload(self.upload)

    def form_arguments(self) -> dict[str, Any]:
        return {"found": self.file.series, "filename": self.upload.document.name, "owner": owner_for(self.user)}

    def context(self) -> dict[str, Any]:
        known = Series.objects.visible_to(self.user).filter(owner=owner_for(self.user), kind=SeriesKind.INDEX)
        return {"problems": self.file.problems, "known": known}

    def show(self, **extra: Any) -> Any:
        rows = extra["form"].rows(self.today)
        return super().show(
            rows=rows, shown=[row.changes.effect(row.series) for row in rows if row.changes.corrected], **extra
        )

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if "preview" in request.POST:
            return self.show(form=self.make_form(request.POST))
        return super().post(request, **kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        done = actions.import_prices(self.user, self.now, self.upload, data["picks"])
        for series, changes in done.items():
            if changes.corrected and changes.effect(series) not in self.request.POST.getlist("shown"):
                raise Refusal(f"This would correct prices in {series}. Check the changes below, then import again.")
        for series, changes in done.items():
            messages.success(self.request, f"{series}: {changes}.")
        return next(iter(done)).get_absolute_url() if len(done) == 1 else self.back()
