"""What the calendar does as a policy nears and passes its end."""

from collections import defaultdict
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet
from django.dispatch import receiver
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Organisation, Party
from fcp.acts import Act
from fcp.audit.log import log
from fcp.calendar.actions import calendar_changed
from fcp.clock import DAY
from fcp.deadlines.settling import deadline
from fcp.notices.outbox import Item, notify, notify_once
from fcp.sql.prepared import prepared
from reviews import periods
from reviews.expiry import make_whole, windows
from reviews.expiry.models import ExpirationNotice, Rebuttal, RebuttalState
from reviews.expiry.queries import expiring, unreplaced
from reviews.offers.standing import FALLEN_BACK, DayStanding, timeline_of, timelines
from reviews.policies.coverage import Claim, Span, coverage_changed
from reviews.policies.events import announce, item_about, log_policy, sentences
from reviews.policies.models import Coverage, Policy, Scope, State
from units.registry.actions import specification_changed
from units.registry.models import Unit

END, NOTICE, FALL_BACK = "policy.ends", "policy.expiring", "unit.falls_back"
NOTICE_DAYS = (periods.EXPIRATION_NOTICE_DAYS, *periods.EXPIRATION_REMINDER_DAYS)


@receiver(coverage_changed)
def schedule(act: Act, claims: list[Claim], spans: set[Span], ends: set[date], **kwargs: Any) -> dict[str, set[date]]:
    live = [claim for claim in claims if claim.state == State.APPROVED]
    covered = defaultdict(list)
    for span in spans:
        covered[span.unit, span.fuel].append(span)
    # One whose every unit and fuel has a successor needs no notice. If that changes, this runs again.
    exposed = {
        c.expires_on for c in live if not any(s.start <= c.expires_on + DAY < s.end for s in covered[c.unit, c.fuel])
    }
    days = {
        END: {day for claim in live for day in (claim.expires_on + DAY, claim.replaced_on, claim.left_on) if day},
        NOTICE: {day - before * DAY for day in exposed for before in NOTICE_DAYS},
        FALL_BACK: ends,
    }
    if _upheld(claims[0].seller):
        days[make_whole.MAKE_WHOLE] = {act.day} | {claim.left_on for claim in claims if claim.left_on}
    return days


@prepared
def _upheld(seller_id: int) -> QuerySet[Rebuttal, int]:
    return Rebuttal.objects.filter(policy__seller=seller_id, state=RebuttalState.UPHELD).values_list("pk", flat=True)[
        :1
    ]


def _approved(seller: Organisation) -> QuerySet[Policy]:
    return seller.policies.filter(state=State.APPROVED).select_related("latest").order_by("pk")


def _rebuttals() -> QuerySet[Rebuttal]:
    return Rebuttal.objects.select_related("expiry", "policy__seller", "policy__latest")


@deadline(END, rank=15)
def end(act: Act, seller: Organisation) -> None:
    """E2, R12 and X3."""
    over = _approved(seller).annotate(needed=unreplaced(act.day)).filter(Q(needed=False) | Q(expires_on__lt=act.day))
    items = []
    for policy in over:
        if policy.needed:
            policy.expire()
            text = f"Its last day was {words.day(act.day - DAY)}. An ordinary expiry cannot be rebutted (§2.2.1.2)."
        elif left := _left_without_a_successor(policy, act.day):
            policy.expire()
            text = f"From {words.day(act.day)} it has nothing to cover, without {words.listed(left, 3)} (§2.2.1.2(b))."
        else:
            policy.supersede()
            text = f"From {words.day(act.day)}, later policies have replaced it for every unit and fuel (§2.2.1.1)."
        policy.save()
        log_policy(act, policy, f"policy.{policy.state}", f"{policy.get_state_display()}. {text}")
        items.append(item_about(policy, policy.get_state_display(), text))
    subject = f"{len(items)} policies of {seller} have ended"
    notify_once(act, [seller.pk, Party.MMU, Party.PJM], items, subject, reverse("policies"))


def _left_without_a_successor(policy: Policy, day: date) -> list[Unit]:
    """The units that it lost last by sale or retirement, unless their buyer holds an approved policy for them."""
    scopes = list(policy.scope.select_related("unit"))
    ends = {scope: min(filter(None, [scope.replaced_on, scope.left_on])) for scope in scopes}
    last = [scope for scope in scopes if scope.left_on == ends[scope] == max(ends.values()) != scope.replaced_on]
    buyers = Scope.objects.filter(
        policy__state=State.APPROVED, ownership__first_day=day, unit__in=[s.unit for s in last]
    )
    held = set(buyers.values_list("unit", flat=True))
    return list(dict.fromkeys(scope.unit for scope in last if scope.unit_id not in held))


@deadline(NOTICE, rank=40)
def give_notice(act: Act, seller: Organisation) -> None:
    """E1. The notice is formal, and its reminders are routine."""
    items, formal = [], False
    for policy in expiring(_approved(seller), act.day).prefetch_related("expiration_notices"):
        assert policy.expires_on
        before = _notice_owed(act, policy, policy.expires_on)
        if before is None:
            continue
        ExpirationNotice.objects.create(
            policy=policy, expires_on=policy.expires_on, days_before=before, issued_on=act.day, recorded_at=act.now
        )
        is_notice = before == periods.EXPIRATION_NOTICE_DAYS
        formal |= is_notice
        headline = f"{'Expiration notice' if is_notice else 'Reminder'}: its last day is {words.day(policy.expires_on)}"
        text = (
            "Before then the seller must file an update or confirm that the policy still complies (§2.2.1). "
            "Without an approved update or PJM's extension, its units fall back to the temporary offer or to zero."
        )
        log_policy(act, policy, "policy.expiration_notice" if is_notice else "policy.expiration_reminder", headline)
        items.append(item_about(policy, headline, text))
    notify_once(
        act,
        [seller.pk, Party.MMU],
        items,
        f"{len(items)} policies of {seller} are expiring",
        reverse("policies"),
        routine=not formal,
    )


def _notice_owed(act: Act, policy: Policy, expires_on: date) -> int | None:
    issued = [notice.issued_on for notice in policy.expiration_notices.all() if notice.expires_on == expires_on]
    if not issued:
        return periods.EXPIRATION_NOTICE_DAYS
    # After an outage only the latest reminder goes, and none once the day has passed.
    reached = [days for days in periods.EXPIRATION_REMINDER_DAYS if expires_on - days * DAY <= act.actual_day]
    if reached and act.actual_day <= expires_on and max(issued) < expires_on - min(reached) * DAY <= act.day:
        return min(reached)
    return None


@deadline(FALL_BACK, rank=25)
def fall_back(act: Act, seller: Organisation) -> None:
    """S2. Standing is a query and has already changed; this records it and tells everyone."""
    ended = Coverage.objects.filter(policy__seller=seller, end_announced=False, during__endswith__lte=act.day)
    items = []
    for timeline in timelines(seller.units.filter(pk__in=ended.values("unit"))):
        unit, today = timeline.unit, timeline.on(act.day)
        lost = any(fuel.cover is None and timeline.cover(fuel.fuel, act.day - DAY) for fuel in today.fuels)
        if lost and today.standing in FALLEN_BACK:
            items.append(note_fall_back(act, unit, today))
    ended.update(end_announced=True)
    subject = f"{len(items)} units of {seller} have no policy"
    notify_once(act, [seller.pk, Party.MMU, Party.PJM], items, subject, reverse("units"))


def note_fall_back(act: Act, unit: Unit, today: DayStanding) -> Item:
    headline = f"{unit} has fallen back to {today.standing.label.lower()}"
    text = f"From {words.day(act.day)}: {today.why}"
    log(act, "unit.fell_back", f"{headline}. {text}", seller=unit.seller_id, about=[unit])
    return Item(headline, text, unit.get_absolute_url())


@receiver(specification_changed)
def follow_new_fuel(act: Act, unit: Unit, **kwargs: Any) -> None:
    timeline = timeline_of(unit)
    today, before = timeline.on(act.day), timeline.specifications[-2]
    was_free = before.regulation_only or all(timeline.cover(fuel, act.day) for fuel in before.fuels)
    if was_free and today.standing in FALLEN_BACK:
        notify(act, [unit.seller_id, Party.MMU, Party.PJM], note_fall_back(act, unit, today))


@deadline(windows.REBUTTAL_WINDOW, rank=30)
def watch_rebuttals(act: Act, seller: Organisation) -> None:
    """E6: a reminder on the last day, and the lapse after it."""
    lapsed, reminders = [], []
    for rebuttal in _rebuttals().filter(policy__seller=seller, state=RebuttalState.OPEN, due_on__lte=act.day):
        if rebuttal.due_on < act.day:
            rebuttal.state = RebuttalState.LAPSED
            text = f"No rebuttal was filed by {words.day(rebuttal.due_on)}, so the expiry stands (§2.2.1.2(e))."
            log_policy(act, rebuttal.policy, "rebuttal.lapsed", text)
            lapsed.append(item_about(rebuttal.policy, "The rebuttal window has closed", text))
        elif rebuttal.due_on == act.actual_day != rebuttal.reminded_for:
            rebuttal.reminded_for = rebuttal.due_on
            reminders.append(item_about(rebuttal.policy, "Today is the last day to rebut its expiry", rebuttal.why))
        rebuttal.save()
    subject = f"{len(lapsed)} rebuttal windows of {seller} have closed"
    notify_once(act, [seller.pk, Party.MMU, Party.PJM], lapsed, subject, reverse("policies"))
    notify_once(
        act, [seller.pk], reminders, f"Today is the last day to rebut {len(reminders)} expiries", reverse("home")
    )


@deadline(make_whole.MAKE_WHOLE, rank=35)
def follow_make_whole(act: Act, seller: Organisation) -> None:
    for rebuttal in _rebuttals().filter(policy__seller=seller, state=RebuttalState.UPHELD):
        if lines := make_whole.update(act, rebuttal):
            announce(act, rebuttal.policy, "rebuttal.make_whole", "A make-whole period changed", sentences(*lines))


@receiver(calendar_changed)
def recount(act: Act, cause: str, **kwargs: Any) -> None:
    """T4: an open rebuttal window, and cover that is waiting for the next Business Day, follow a holiday edit."""
    running = _rebuttals().filter(Q(state=RebuttalState.OPEN) | Q(policy__terms__last_day__gte=act.day))
    for rebuttal in running.exclude(ruling__reinstated=True).distinct():
        policy, former, moves = rebuttal.policy, rebuttal.due_on, []
        term = policy.terms.filter(last_day__gte=act.day).first()
        if term and (last_day := windows.cut_cover(act, rebuttal.expiry)) and last_day != term.last_day:
            moves.append(f"The policy now covers its units through {words.day(last_day)}.")
        if rebuttal.state == RebuttalState.OPEN:
            windows.count_window(act, rebuttal)
            if rebuttal.due_on != former:
                moves.append(f"The seller may now rebut until the end of {words.day(rebuttal.due_on)}.")
        if moves:
            announce(act, policy, "rebuttal.moved", "A date moved after its expiry", sentences(f"{cause}.", *moves))
