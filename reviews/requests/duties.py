"""Open requests and notices, for the to-do lists."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.db.models import QuerySet
from django.urls import reverse

from fcp import words
from fcp.accounts.models import User
from fcp.sql.prepared import prepared
from reviews.evidence.models import EvidenceRequest
from reviews.home.duties import FEW, NOW, Duty
from reviews.policies.queries import days_left
from reviews.requests.models import Awaited, Kind, UpdateRequest


def request_duties(user: User, today: date) -> list[Duty]:
    return [*_filings(user, today), *_evidence(user, today)]


def _filings(user: User, today: date) -> Iterator[Duty]:
    requests, awaited = _open(user), defaultdict(list)
    for part in _awaited([request.pk for request in requests]) if requests else ():
        awaited[part.request_id].append(part)
    if user.sees_market and len(requests) > FEW:
        del requests[FEW:]
        yield Duty("More awaited filings", reverse("requests"), "They are due later.", "See them")
    for request in requests:
        waiting = words.listed(awaited[request.pk], 3)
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
    requests = _open_for_evidence(user)
    if user.sees_market and len(requests) > FEW:
        del requests[FEW:]
        yield Duty("More requests for evidence", reverse("requests"), "They are due later.", "See them")
    for request in requests:
        if user.sees_market:
            detail, action, url, left = f"Waiting for {request.seller}.", "See it", "", None
        else:
            detail, action = f"{request.requester} asks for the records behind your costs.", "Answer"
            url, left = reverse("evidence_answer", args=[request.pk]), NOW
        left = days_left(request.due_on, today) if request.due_on else left
        yield Duty(request, request.get_absolute_url(), detail, action, url, request.due_on, left)


@prepared
def _open(user: User) -> QuerySet[UpdateRequest]:
    requests = UpdateRequest.objects.visible_to(user).open().select_related("seller").order_by("due_on", "pk")
    return requests[: FEW + 1] if user.sees_market else requests


@prepared
def _awaited(request_ids: list[int]) -> QuerySet[Awaited]:
    return Awaited.objects.filter(request__in=request_ids, answer=None, lapsed=False).select_related("unit")


@prepared
def _open_for_evidence(user: User) -> QuerySet[EvidenceRequest]:
    requests = EvidenceRequest.objects.visible_to(user).open().select_related("seller", "unit", "requester")
    own = requests.filter(requester=user.organisation_id).order_by("due_on", "pk")
    return own[: FEW + 1] if user.sees_market else requests
