"""A buyer takes over the seller's approved policy, as a copy of its own (X2)."""

from collections.abc import Sequence
from datetime import date, datetime

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party
from fcp.acts import Act
from fcp.clock import DAY
from fcp.deadlines.settling import acting
from fcp.refusal import Refusal
from reviews.methods.method import Method, SeriesName
from reviews.policies import coverage
from reviews.policies.content import Content, FiledUnit, Reason
from reviews.policies.events import announce
from reviews.policies.filing import fingerprint
from reviews.policies.models import Coverage, Decision, Policy, Revision, Scope, State, Term
from reviews.transfers.queries import transfer_of
from units.prices.models import Series
from units.registry.models import Ownership, Unit


def on_offer(transfer: Ownership) -> dict[Policy, Content]:
    """The policies that would cover the unit on the eve of its transfer and go on, each as its buyer may read it."""
    rows = Coverage.objects.filter(unit=transfer.unit, during__contains=transfer.first_day - DAY)
    rows = rows.filter(policy__state=State.APPROVED, policy__expires_on__gte=transfer.first_day)
    taken = Policy.objects.filter(state=State.APPROVED, scope__ownership=transfer).exclude(affirms=None)
    fuels: dict[Policy, list[str]] = {}
    for row in rows.exclude(policy__in=taken.values("affirms")).select_related("policy__latest").order_by("policy_id"):
        fuels.setdefault(row.policy, []).append(row.fuel)
    return {policy: _approved_text(policy, transfer.unit, covered) for policy, covered in fuels.items()}


def affirm(actor: User, now: datetime, units: Sequence[Unit]) -> list[Policy]:
    require_party(actor, Party.SELLER, "affirm a policy", "rule X2")
    with acting(actor, now, whole_market=True) as act:
        copies = []
        for unit in units:
            if not unit.owners.pending(act.day).filter(seller=actor.organisation).exists():
                raise Refusal("Only a unit's buyer can affirm its policy, and only before the transfer day.", "rule X2")
            transfer = transfer_of(unit, act.day)
            if not (texts := on_offer(transfer)):
                message = f"{unit} has no policy left to affirm that runs past the eve of its transfer."
                raise Refusal(message, "§2.2.1.2(b), rule X2")
            copies += [_copy(act, transfer, original, text) for original, text in texts.items()]
        return copies


def follow(act: Act, original: Policy) -> None:
    """Until the transfer day, a copy expires, changes its date or is reinstated with its original."""
    for copy in original.affirmations.filter(scope__ownership__first_day__gt=act.day).distinct():
        assert original.expires_on and copy.effective_on
        lives = original.state == State.APPROVED
        # A copy that PJM expired by itself is no longer the original's to revive.
        if copy.immediate_expiries.exists() or (copy.state, copy.expires_on) == (original.state, original.expires_on):
            continue
        if copy.state == State.EXPIRED and lives:
            copy.reinstate(original.expires_on)
        elif copy.state != State.APPROVED:
            continue
        elif not lives:
            copy.expire()
        copy.expires_on = original.expires_on
        copy.save()
        copy.terms.update(last_day=copy.expires_on)
        coverage.rebuild(act, copy)
        headline = (
            "Its date moved with the policy that it affirms" if lives else "Expired with the policy that it affirms"
        )
        text = (
            f"Its last day is now {words.day(copy.expires_on)}."
            if lives
            else "It will not take effect. File a policy of your own."
        )
        announce(act, copy, "policy.followed_original", headline, text)


def _approved_text(policy: Policy, unit: Unit, fuels: list[str]) -> Content:
    """No other units, and nothing that leads to the seller's own prices, notes or files."""
    text = policy.revision.content
    fuels = [fuel for fuel in text.fuels if fuel in fuels]
    return Content(
        title=f"Affirmed policy for {unit}"[:200],
        reason=Reason.TRANSFER.value,
        units=[FiledUnit(id=unit.pk, code=unit.code, name=unit.name, fuels=unit.current.fuels)],
        fuels=fuels,
        answers={fuel: text.answers[fuel] for fuel in fuels},
        methods={fuel: _without_private_series(method) for fuel, method in text.methods.items() if fuel in fuels},
    )


def _without_private_series(method: Method) -> Method:
    """Such a source stays in the text, and is passed over from then on."""
    method, public = method.model_copy(deep=True), set(Series.objects.public().values_list("pk", flat=True))
    for _, row in method.rows():
        if (series := getattr(row, "series", None)) and series.id not in public:
            hidden = SeriesName(id=0, name="the former owner's own series", unit=series.unit, origin="not passed on")
            setattr(row, "series", hidden)  # noqa: B010
    return method


def _copy(act: Act, transfer: Ownership, original: Policy, text: Content) -> Policy:
    assert act.actor and original.expires_on
    dates: dict[str, date] = {"effective_on": transfer.first_day, "expires_on": original.expires_on}
    copy = Policy.objects.create(
        seller=transfer.seller, title=text.title, reason=text.reason, state=State.APPROVED, affirms=original, **dates
    )
    signed = {"by": act.actor, "at": act.at}
    copy.latest = Revision.objects.create(policy=copy, number=1, stored=text.model_dump(mode="json"), **signed)
    copy.save()
    Decision.objects.create(policy=copy, revision=copy.latest, approved=True, **dates, **signed)
    Scope.objects.bulk_create(
        Scope(policy=copy, unit=transfer.unit, ownership=transfer, fuel=s.fuel, method=s.method, under_review=False)
        for s in original.scope.filter(unit=transfer.unit, fuel__in=text.fuels)
    )
    Term.objects.create(policy=copy, first_day=transfer.first_day, last_day=original.expires_on)
    coverage.rebuild(act, copy)
    body = (
        f"It covers {transfer.unit} from {words.day(transfer.first_day)} to {words.day(original.expires_on)} "
        "(§2.2.1.2(b))."
    )
    announce(act, copy, "policy.affirmed", "Affirmed by the buyer", body, {"revision_sha256": fingerprint(copy.latest)})
    return copy
