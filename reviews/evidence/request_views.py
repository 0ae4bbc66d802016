"""Asking for evidence, and answering."""

from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from fcp.accounts.models import User
from fcp.audit.models import Entry
from fcp.documents.models import Document
from fcp.documents.storing import download
from fcp.pages.views import ActionPage, RecordPage
from reviews.evidence import actions, forms
from reviews.evidence.models import Answer, Evidence, EvidenceRequest, Kind
from reviews.policies.queries import days_left
from reviews.requests.forms import CallOffForm
from reviews.requests.models import Status
from units.registry.views import AboutUnit


class RequestEvidence(AboutUnit, ActionPage):
    title = button = "Request evidence"
    form_class = forms.RequestForm
    consequence = "It goes to whoever owned the unit on those days. PJM and the MMU both see it, and its answer."
    done = "Evidence requested."

    def allows(self, user: User) -> bool:
        return bool(self.unit) and (user.is_pjm or user.is_mmu)

    def perform(self, data: dict[str, Any]) -> str:
        made = actions.request_evidence(self.user, self.now, self.unit, **data)
        return made[0].get_absolute_url() if len(made) == 1 else reverse("requests")


class AboutRequest(RecordPage):
    model = EvidenceRequest


class RequestPage(AboutRequest):
    template_name = "evidence/request.html"

    def context(self) -> dict[str, Any]:
        record = self.record
        is_open = record.status == Status.OPEN
        given = Evidence.objects.visible_to(self.user).filter(disclosures__answer__request=record)
        return {
            "record": record,
            "left": is_open and record.due_on and days_left(record.due_on, self.today),
            "may_answer": is_open and self.user.is_seller,
            "may_call_off": is_open and record.is_author(self.user),
            "disclosed": given.select_related("unit").prefetch_related("documents").order_by("day", "pk"),
            "history": Entry.objects.visible_to(self.user).about(record),
        }


class AnswerFile(AboutRequest):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        documents: QuerySet[Document] = get_object_or_404(Answer, request=self.record).documents.all()
        return download(get_object_or_404(documents, pk=kwargs["document"]))


class GiveAnswer(AboutRequest, ActionPage):
    title = "Answer"
    button = "Disclose and answer"
    form_class = forms.AnswerForm
    consequence = "PJM and the MMU will see what is ticked, these files and the note. That cannot be taken back."
    done = "Request answered."

    @property
    def lead(self) -> str:  # type: ignore[override]
        return f"{self.record.requester} asks: {self.record.reason}"

    def allows(self, user: User) -> bool:
        return user.files_for(self.record.seller_id)

    def kept(self, *, lasting_too: bool) -> QuerySet[Evidence]:
        wanted = Q(day__range=(self.record.first_day, self.record.last_day))
        if lasting_too:
            wanted |= Q(kind__in=[Kind.CONTRACT, Kind.JUDGEMENT])
        return Evidence.objects.visible_to(self.user).filter(wanted, unit=self.record.unit_id).order_by("day", "pk")

    def initial(self) -> dict[str, Any]:
        return {"evidence": list(self.kept(lasting_too=False).values_list("pk", flat=True))}

    def form_arguments(self) -> dict[str, Any]:
        return {"evidence": self.kept(lasting_too=True).prefetch_related("documents")}

    def perform(self, data: dict[str, Any]) -> None:
        actions.answer(self.user, self.now, self.record, **data)


class CallOff(AboutRequest, ActionPage):
    title = button = "Call off"
    form_class = CallOffForm
    consequence = "The seller is told that no answer is needed."
    done = "Called off."
    grave = True

    def allows(self, user: User) -> bool:
        return self.record.is_author(user)

    def perform(self, data: dict[str, Any]) -> None:
        actions.call_off(self.user, self.now, self.record, **data)
