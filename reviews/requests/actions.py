"""PJM asks for an updated policy, or a seller says that one is coming (§2.2.1). Neither moves any date (E4)."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db.models import Max

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party, require_seller
from fcp.acts import Act
from fcp.deadlines.settling import acting
from fcp.refusal import Refusal, require_text
from reviews import periods
from reviews.policies import drafting
from reviews.policies.content import Content, FiledUnit, Reason
from reviews.policies.events import acting_on, labelled, require_in_reach, require_state, sentences
from reviews.policies.models import Policy, Revision, State
from reviews.requests.events import announce, watch
from reviews.requests.models import Awaited, Kind, Status, UpdateRequest
from units.registry.models import Fuel, Unit, fuel_name


def request_update(actor: User, now: datetime, policy: Policy, *, due_on: date, reason: str) -> UpdateRequest:
    require_party(actor, Party.PJM, "request an updated policy", "§2.2.1")
    with acting_on(actor, now, policy) as act:
        require_state(policy, [State.APPROVED], "the subject of a request for an update", "§2.2.1")
        if policy.update_requests.filter(status=Status.OPEN).exists():
            raise Refusal(f"An update of {policy.number} is already requested. Call that off to ask again.")
        scopes = policy.scope.exclude(replaced_on__lte=act.day).exclude(left_on__lte=act.day)
        parts = [Awaited(unit=scope.unit, fuel=scope.fuel) for scope in scopes.select_related("unit").order_by("pk")]
        request = UpdateRequest(seller=policy.seller, kind=Kind.REQUEST, policy=policy, about=str(policy))
        return _open(act, request, parts, due_on, reason)


def request_filing(
    actor: User, now: datetime, units: Sequence[Unit], *, due_on: date, reason: str, fuel: str = ""
) -> UpdateRequest:
    require_party(actor, Party.PJM, "request an updated policy", "§2.2.1")
    if len({unit.seller_id for unit in units}) != 1:
        raise Refusal("Choose one or more units of one Market Seller.", field="units")
    seller = units[0].seller
    with acting(actor, now, seller.pk) as act:
        parts = _for_units(act, seller.pk, units, fuel)
        if idle := [unit for unit in units if fuel and fuel not in unit.current.fuels]:
            raise Refusal(f"{idle[0]} does not burn {fuel_name(fuel)}.", field="fuel")
        request = UpdateRequest(seller=seller, kind=Kind.REQUEST, about=words.listed(parts, 3))
        return _open(act, request, parts, due_on, reason)


def give_notice(
    actor: User,
    now: datetime,
    *,
    due_on: date,
    reason: str,
    units: Sequence[Unit] = (),
    resource: str = "",
    fuel: str = "",
) -> UpdateRequest:
    require_party(actor, Party.SELLER, "give advance notice of a filing", "§2.2.1")
    with acting(actor, now, actor.organisation_id) as act:
        parts = _for_units(act, actor.organisation_id, units, fuel)
        if resource := words.one_line(resource):
            parts.append(Awaited(resource=resource, fuel=fuel))
        request = UpdateRequest(seller=actor.organisation, kind=Kind.NOTICE, about=words.listed(parts, 3))
        return _open(act, request, parts, due_on, reason)


def start_filing(actor: User, now: datetime, request: UpdateRequest) -> Policy:
    """A draft for what is still awaited. A change that PJM asked for is a required one (R13), so it says so."""
    require_seller(actor, request.seller_id, "file for it", "rule R1")
    with acting(actor, now, request.seller_id):
        request.refresh_from_db()
        if request.status != Status.OPEN:
            raise Refusal(f"No filing is awaited: it is {request.get_status_display().lower()}.")
        parts = [part for part in request.awaited.select_related("unit__latest") if part.outstanding]
        units = list(dict.fromkeys(part.unit for part in parts if part.unit))
        fuels = {part.fuel for part in parts}
        if "" in fuels:
            fuels.update(fuel for unit in units for fuel in unit.current.fuels)
        changes: dict[str, object] = {
            "units": [FiledUnit(id=unit.pk) for unit in units],
            "fuels": [fuel for fuel in Fuel.values if fuel in fuels],
        }
        if request.kind == Kind.REQUEST:
            changes |= {"reason": Reason.PJM_REQUEST.value, "cause": request.reason}
        draft = drafting.start_draft(actor, now, Content(title=request.about[:200]), copy_of=request.policy)
        drafting.edit_draft(actor, now, draft, lambda text: text.model_copy(update=changes))
        return draft


def call_off(actor: User, now: datetime, request: UpdateRequest, *, note: str = "") -> None:
    if not request.is_author(actor):
        raise Refusal("Only the party that made it can call it off.")
    with acting(actor, now, request.seller_id) as act:
        request.refresh_from_db()
        if request.status != Status.OPEN:
            raise Refusal(f"It cannot be called off: it is {request.get_status_display().lower()}.")
        request.status, request.answered_at = Status.CALLED_OFF, now
        request.save()
        announce(act, request, "called_off", "Called off", sentences("No filing is awaited.", labelled("Note", note)))


def _for_units(act: Act, seller_id: int, units: Sequence[Unit], fuel: str) -> list[Awaited]:
    if fuel and fuel not in Fuel.values:
        raise Refusal("Choose a fuel from the list.", field="fuel")
    fileable = set(Unit.objects.fileable_by(seller_id, act.day))
    if not fileable.issuperset(units):
        raise Refusal(
            "Choose only units in service that the Market Seller owns or is buying.", "rule R1", field="units"
        )
    return [Awaited(unit=unit, fuel=fuel) for unit in dict.fromkeys(units)]


def _open(act: Act, request: UpdateRequest, parts: list[Awaited], due_on: date, reason: str) -> UpdateRequest:
    assert act.actor
    if not parts:
        raise Refusal("Choose at least one unit, or name a resource that is not yet entered.", field="units")
    require_in_reach(due_on, "due_on")
    if due_on < act.day:
        raise Refusal("That day has passed. Choose today or later.", field="due_on")
    request.reason = require_text(reason, "Say why a filing is needed.", "§2.2.1", field="reason")
    request.due_on, request.by, request.at = due_on, act.actor, act.at
    request.after_revision = Revision.objects.aggregate(last=Max("pk", default=0))["last"]
    request.reminded = (due_on - act.day).days <= periods.UPDATE_REMINDER_DAYS
    request.save()
    for part in parts:
        part.request = request
    Awaited.objects.bulk_create(parts)
    watch(act, request)
    headline = f"{'File by' if request.kind == Kind.REQUEST else 'Filing expected by'} {words.day(due_on)}"
    text = sentences(
        f"For {words.listed(parts, 10)}.", labelled("Reason", reason), "It moves no expiration date (§2.2.1)."
    )
    announce(act, request, "made" if request.kind == Kind.REQUEST else "notice_given", headline, text)
    return request
