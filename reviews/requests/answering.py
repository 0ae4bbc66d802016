"""Finding which filings answer a seller's requests and notices."""

from collections.abc import Sequence

from django.db.models import Exists, Min, OuterRef, Q, QuerySet

from fcp import clock, words
from fcp.acts import Act
from fcp.sql.prepared import prepared
from reviews.policies.content import Reason
from reviews.policies.models import Policy, ReviewClock, Scope, State
from reviews.requests.events import announce, watch
from reviews.requests.models import Awaited, Status, UpdateRequest
from units.registry.models import Unit


def reconcile(act: Act, seller_id: int, changed: Policy | None = None) -> None:
    """Bring the open ones, and those that `changed` had answered, into line with what is filed."""
    if not (ids := _to_follow(seller_id, changed.pk if changed else 0)):
        return
    found = UpdateRequest.objects.filter(pk__in=ids).order_by("pk")
    requests = list(found.select_related("seller", "policy").prefetch_related("awaited__unit"))
    parts = [part for request in requests for part in request.awaited.all()]
    before = {part.pk: (part.answer_id, part.lapsed) for part in parts}
    filed = _filed_since(seller_id, min(request.after_revision for request in requests))
    held = set(Unit.objects.fileable_by(seller_id, act.day).values_list("pk", flat=True))
    for part in parts:
        part.answer = _choose(part, [scope for scope in filed if _may_answer(scope, part) and _names(scope, part)])
        part.lapsed = bool(part.unit_id and not part.answer and part.unit_id not in held)
    _match_a_renamed_resource(parts, filed, before)
    moved = [part for part in parts if before[part.pk] != (part.answer_id, part.lapsed)]
    Awaited.objects.bulk_update(moved, ["answer", "lapsed"])
    for request in dict.fromkeys(part.request for part in moved):
        _conclude(act, request, lost=any(part.outstanding for part in moved if part.request == request))


@prepared
def _to_follow(seller_id: int, policy_id: int) -> QuerySet[UpdateRequest, int]:
    answered = Q(pk__in=Awaited.objects.filter(answer=policy_id).values("request")) & ~Q(status=Status.CALLED_OFF)
    return UpdateRequest.objects.filter(Q(status=Status.OPEN) | answered, seller=seller_id).values_list("pk", flat=True)


def _filed_since(seller_id: int, revision_id: int) -> list[Scope]:
    # An affirmed or imported policy was never reviewed here, and is no filing.
    reviewed = Exists(ReviewClock.objects.filter(policy=OuterRef("policy")))
    scopes = Scope.objects.filter(reviewed, policy__seller=seller_id, policy__latest__gt=revision_id)
    scopes = scopes.exclude(policy__state__in=[State.WITHDRAWN, State.REJECTED])
    entered = scopes.annotate(entered_on=Min("unit__specifications__since"))
    return list(entered.select_related("policy", "unit").order_by("pk"))


def _may_answer(scope: Scope, part: Awaited) -> bool:
    return (scope.policy.latest_id or 0) > part.request.after_revision and part.fuel in ("", scope.fuel)


def _names(scope: Scope, part: Awaited) -> bool:
    if part.unit_id:
        return scope.unit_id == part.unit_id
    names = [scope.unit.name, scope.unit.code, scope.unit.plant if _is_new(scope, part) else ""]
    return part.resource.casefold() in map(str.casefold, names)


def _is_new(scope: Scope, part: Awaited) -> bool:
    return scope.entered_on >= clock.day_of(part.request.at)  # type: ignore[attr-defined]


def _choose(part: Awaited, scopes: Sequence[Scope]) -> Policy | None:
    """The filing that already answers it keeps its place."""
    return min((scope.policy for scope in scopes), key=lambda policy: policy.pk != part.answer_id, default=None)


def _match_a_renamed_resource(
    parts: list[Awaited], filed: list[Scope], before: dict[int, tuple[int | None, bool]]
) -> None:
    """A resource may be entered under another name. With only one awaited, a new resource's filing must be for it."""
    unnamed = [part for part in parts if part.resource and not part.answer]
    others = Awaited.objects.filter(answer__in={scope.policy_id for scope in filed}, unit=None)
    taken = {part.answer_id for part in parts if part.resource}
    taken |= set(others.exclude(pk__in=before).values_list("answer", flat=True))
    for part in unnamed:
        former = before[part.pk][0]
        for scope in filed:
            sure = scope.policy_id == former or (len(unnamed) == 1 and scope.policy_id not in taken)
            if (
                sure
                and scope.policy.reason == Reason.NEW_RESOURCE
                and _is_new(scope, part)
                and _may_answer(scope, part)
            ):
                part.answer = scope.policy
                break


def _conclude(act: Act, request: UpdateRequest, *, lost: bool) -> None:
    parts = list(request.awaited.all())
    waiting = [part for part in parts if part.outstanding]
    answers = words.listed(sorted({part.answer.number for part in parts if part.answer}))
    if waiting:
        request.status, request.answered_at = Status.OPEN, None
        action, headline = ("reopened", "Open again") if lost else ("narrowed", "Still open in part")
        text = f"Still awaited by {words.day(request.due_on)}: {words.listed(waiting, 10)}."
        if lost:
            text = f"The filing that answered it was withdrawn, rejected or narrowed. {text}"
        watch(act, request)
    elif answers:
        request.status, request.answered_at = Status.ANSWERED, request.answered_at or act.at
        action, headline, text = "answered", "Answered", f"It is answered by {answers}."
    else:
        request.status, request.answered_at = Status.LAPSED, act.at
        action, headline, text = "lapsed", "Lapsed", "The seller no longer has any of its units in service."
    request.save()
    # A filing has just told everyone of itself, so only what is unexpected needs a message.
    announce(act, request, action, headline, text, tell=action in ("reopened", "lapsed"))
