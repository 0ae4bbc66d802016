"""What the calendar does to an approved filing: warnings ahead of its end, and the end itself."""

from datetime import date

from django.db.models import Exists, OuterRef
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Organisation, Party
from fcp.acts import Act
from fcp.clock import DAY
from fcp.deadlines.settling import deadline, wake
from fcp.notices.outbox import Item, notify_once
from reviews import periods
from reviews.filings import rules
from reviews.filings.models import Filing, FilingQuerySet
from reviews.policies.events import item_about, log_policy
from reviews.policies.models import ADDERS, Kind, State

DATES = "filing.dates"
ENDINGS = {
    "replaced": "A later approval has taken its place.",
    "expired": "It has expired.",
    "sold": "The unit is not the seller's, and a filing does not pass to a buyer.",
    "retired": "The unit has retired.",
}


def in_force_or_coming() -> FilingQuerySet:
    """Each with `followed`: whether the next of its kind has been filed."""
    later = Filing.objects.not_dropped().filter(
        ownership=OuterRef("ownership"), policy__kind=OuterRef("policy__kind"), pk__gt=OuterRef("pk")
    )
    approved = Filing.objects.filter(policy__state=State.APPROVED).annotate(followed=Exists(later))
    return approved.select_related("policy__seller", "unit", "ownership")


def renewal_due(filing: Filing) -> date | None:
    """The day by which to file the next, if none is filed and this one will simply expire."""
    first_day, last_day = filing.policy.effective_on, filing.policy.expires_on
    assert first_day and last_day
    if filing.followed or filing.end()[1] != "expired" or filing.kind in (Kind.EMISSIONS, Kind.EXCEPTION):  # type: ignore[attr-defined]
        return None
    due = rules.filing_due(last_day)
    return due if filing.kind in ADDERS and first_day <= due < last_day else last_day


def recheck(act: Act, seller_id: int) -> None:
    """Call after an approval, and after any change to who owns a unit."""
    if Filing.objects.filter(policy__seller=seller_id, policy__state=State.APPROVED).exists():
        wake(act, seller_id, {DATES: [act.day]})


@deadline(DATES, rank=45)
def settle(act: Act, seller: Organisation) -> None:
    ended, warned, coming = [], [], set()
    for filing in in_force_or_coming().filter(policy__seller=seller).select_related("policy__latest"):
        end, why = filing.end()
        if end <= act.day:
            ended.append(_end(act, filing, why))
            continue
        marks = _warnings(filing)
        coming |= {end, *(day for day in marks if day > act.day)}
        # After an outage only the latest warning goes, and none once it is too late.
        latest = max((day for day in marks if day <= act.actual_day), default=date.max)
        if why == "expired" and (filing.warned_for or date.min) < latest <= act.day and act.actual_day < end:
            filing.warned_for = latest
            filing.save(update_fields=["warned_for"])
            warned += [item_about(filing.policy, *marks[latest])] if marks[latest][0] else []
    link = reverse("filings")
    notify_once(act, [seller.pk, Party.MMU, Party.PJM], ended, f"{len(ended)} filings of {seller} have ended", link)
    notify_once(act, [seller.pk], warned, f"{len(warned)} of your filings need renewing", link)
    wake(act, seller.pk, {DATES: coming})


def _end(act: Act, filing: Filing, why: str) -> Item:
    policy = filing.policy
    policy.supersede() if why == "replaced" else policy.expire()
    policy.save()
    zero = f" From {words.day(act.day)} it counts as zero in {filing.unit}'s cost."
    text = ENDINGS[why] + (zero if filing.kind in ADDERS and why == "expired" else "")
    log_policy(act, policy, f"policy.{policy.state}", f"{policy.get_state_display()}. {text}")
    return item_about(policy, policy.get_state_display(), text)


def _warnings(filing: Filing) -> dict[date, tuple[str, str]]:
    """By day, a headline and a text. A blank headline sends nothing."""
    last_day, first_day = filing.policy.expires_on, filing.policy.effective_on
    assert last_day and first_day
    if filing.kind == Kind.EMISSIONS:
        return {}  # its year runs from the calculation: see emissions.py
    name = f"The {filing.kind.label.lower()} for {filing.unit}"
    then = "After that it counts as zero in the unit's cost and offers." if filing.kind in ADDERS else ""
    expiring = (f"Expires on {words.day(last_day)}", f"{name} is approved until {words.day(last_day)}. {then}".strip())
    ahead = (periods.EXPIRATION_NOTICE_DAYS, *periods.EXPIRATION_REMINDER_DAYS)
    marks = {last_day - days * DAY: expiring for days in ahead}
    due = rules.filing_due(last_day)
    if filing.kind in ADDERS and first_day <= due < last_day:
        text = (
            f"{name} expires on {words.day(last_day)}. The filing day for the next is {words.day(due)} "
            f"({rules.SOURCE})."
        )
        wanted = not filing.followed  # type: ignore[attr-defined]
        soon = (f"File the next adder by {words.day(due)}" if wanted else "", text)
        missed = ("The next adder is overdue" if wanted else "", f"{text} A late filing is still reviewed.")
        marks = {due - days * DAY: soon for days in periods.ADDER_REMINDER_DAYS} | {due + DAY: missed} | marks
    return marks
