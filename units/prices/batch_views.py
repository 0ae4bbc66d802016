"""The pages that take a file of quotes or deliveries from upload, through its preview, to import."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from fcp.accounts.models import User
from fcp.pages.lists import csv_download
from fcp.refusal import Refusal
from units.prices import batching, changes
from units.prices.batches import Batch, header_for
from units.prices.forms import DeliveriesUploadForm, QuotesUploadForm
from units.prices.models import PriceUpload, SeriesKind
from units.prices.views import SeriesAction

MOST_SHOWN = 200


class BatchAction(SeriesAction):
    def allows(self, user: User) -> bool:
        if self.series.kind == SeriesKind.INDEX:
            raise Http404
        return super().allows(user)


class UploadBatch(BatchAction):
    title = "Import a file"
    lead = "You will see what the file holds, and what would change, before anything is saved."
    template_name = "prices/batch_upload.html"
    button = "Upload and preview"

    @property
    def form_class(self) -> Any:  # type: ignore[override]
        return QuotesUploadForm if self.series.kind == SeriesKind.QUOTES else DeliveriesUploadForm

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if request.GET.get("format") == "csv":
            return csv_download(f"{self.series} template", header_for(self.series), [])
        return super().get(request, **kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        upload = batching.upload_batch(self.user, self.now, self.series, **data)
        return reverse("batch_preview", args=[self.series.pk, upload.pk])


class PreviewBatch(BatchAction):
    title = "Check and import"
    template_name = "prices/batch_preview.html"
    button = "Import"

    @cached_property
    def upload(self) -> PriceUpload:
        uploads = PriceUpload.objects.visible_to(self.user).filter(series=self.series)
        return get_object_or_404(uploads, pk=self.kwargs["upload"])

    @cached_property
    def batch(self) -> Batch:
        return batching.read_upload(self.upload, self.today)

    def context(self) -> dict[str, Any]:
        compare = changes.to_quotes if self.series.kind == SeriesKind.QUOTES else changes.to_deliveries
        found = compare(self.series, self.batch.rows)
        corrections = [(str(changes.as_row(old)), str(new)) for old, new in found.corrected.values()]
        return {
            "changes": found,
            "effect": found.effect(self.series),
            "new": list(found.new.values())[:MOST_SHOWN],
            "corrections": corrections[:MOST_SHOWN],
            "problems": self.batch.problems[:MOST_SHOWN],
        }

    def perform(self, data: dict[str, Any]) -> None:
        done = batching.import_batch(self.user, self.now, self.upload)
        if done.corrected and done.effect(self.series) != self.request.POST.get("shown"):
            raise Refusal(f"{self.series} has changed since the preview. Check the corrections, then import again.")
        messages.success(self.request, f"{self.series}: {done}.")
