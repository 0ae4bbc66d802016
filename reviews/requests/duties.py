"""Open requests and notices, for the to-do lists."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from fcp import words
from fcp.accounts.models import User
from reviews.evidence.models import EvidenceRequest
from reviews.home.duties import NOW, Duty
from reviews.policies.queries import days_left
from reviews.requests.models import Kind, UpdateRequest


def request_duties(user: User, today: date) -> list[Duty]:
    return [*_filings(user, today), *_evidence(user, today)]


def _filings(user: User, today: date) -> Iterator[Duty]:
    requests = UpdateRequest.objects.visible_to(user).open().select_related("seller")
    for request in requests.prefetch_related("awaited__unit"):
        waiting = words.listed((part for part in request.awaited.all() if part.outstanding), 3)
        if user.sees_market:
            detail, action, url = f"{request.seller} is to file for {waiting}.", "See it", ""
        else:
            cause = "PJM asks you to" if request.kind == Kind.REQUEST else "You gave notice that you would"
            detail, action, url = (
                f"{cause} file for {waiting}.",
                "Start the filing",
                reverse("update_request_start", args=[request.pk]),
            )
        left = days_left(request.due_on, today)
        yield Duty(request, request.get_absolute_url(), detail, action, url, request.due_on, left)


def _evidence(user: User, today: date) -> Iterator[Duty]:
    requests = EvidenceRequest.objects.visible_to(user).open().select_related("seller", "unit", "requester")
    for request in requests.filter(requester=user.organisation_id) if user.sees_market else requests:
        if user.sees_market:
            detail, action, url, left = f"Waiting for {request.seller}.", "See it", "", None
        else:
            detail, action = f"{request.requester} asks for the records behind your costs.", "Answer"
            url, left = reverse("evidence_answer", args=[request.pk]), NOW
        left = days_left(request.due_on, today) if request.due_on else left
        yield Duty(request, request.get_absolute_url(), detail, action, url, request.due_on, left)
