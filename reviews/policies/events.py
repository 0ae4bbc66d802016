"""What every act on a policy shares: its lock, its log entry and its notices."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime

from django.db.models import QuerySet

from fcp.accounts.models import Party, User
from fcp.acts import Act
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.notices.outbox import Item, Recipient, notify
from fcp.refusal import Refusal
from fcp.sql.prepared import prepared
from reviews.letters.issuing import issue_letter
from reviews.policies.models import Policy, State

LAST_YEAR = 2999


@contextmanager
def acting_on(actor: User, now: datetime, policy: Policy, *, in_review: bool = False) -> Iterator[Act]:
    """A buyer's affirmed copy follows its original (X2), so buyers are locked too. A policy `in_review` has none."""
    try:
        with acting(actor, now, policy.seller_id, *([] if in_review else _affirming_sellers(policy.pk))) as act:
            if not _reload(policy):
                raise Refusal("This draft has been discarded.")
            yield act
    except Refusal:
        _reload(policy)  # the caller goes on to show it, and must not see a step that was rolled back
        raise


@prepared
def _affirming_sellers(policy_id: int) -> QuerySet[Policy, int]:
    return Policy.objects.filter(affirms=policy_id).order_by().values_list("seller", flat=True)


@prepared
def _stored(policy_id: int) -> QuerySet[Policy]:
    return Policy.with_filings.filter(pk=policy_id).select_related("seller")


def _reload(policy: Policy) -> bool:
    """As `refresh_from_db`, but a revision never changes, so one that is loaded is kept."""
    for fresh in _stored(policy.pk):
        latest = policy._state.fields_cache.get("latest")
        vars(policy).update(vars(fresh), _prefetched_objects_cache={})
        if latest and latest.pk == policy.latest_id and not latest._state.adding:
            latest._state.fields_cache.pop("determination", None)
            policy.latest = latest
        return True
    return False


def require_in_reach(day: date | None, field: str) -> None:
    """Later days are counted from this one, so it must stay clear of the end of the calendar."""
    if day and day.year > LAST_YEAR:
        raise Refusal(f"Check the year: a date cannot be later than {LAST_YEAR}.", field=field)


def require_state(policy: Policy, states: Collection[State], deed: str, rule: str) -> None:
    if policy.state not in states:
        raise Refusal(f"{policy.number} cannot be {deed}: it is {policy.state_phrase}.", rule)


def everyone(policy: Policy) -> list[Recipient]:
    return [policy.seller_id, Party.MMU, Party.PJM]


def log_policy(
    act: Act, policy: Policy, action: str, summary: str, details: Mapping[str, object] | None = None
) -> None:
    """The entry belongs to the history of the policy and of each of its units."""
    units = [f"unit:{unit.id}" for unit in policy.revision.content.units]
    log(
        act,
        action,
        f"{policy.number}: {summary}",
        seller=policy.seller_id,
        about=[policy, *units],
        revision=policy.revision.number,
        details={"state": policy.state, "expires_on": policy.expires_on, **(details or {})},
    )


def item_about(policy: Policy, headline: str, body: str) -> Item:
    return Item(f"{policy.number}: {headline}", f"{policy.seller}, “{policy.title}”\n{body}", policy.get_absolute_url())


def announce(
    act: Act,
    policy: Policy,
    action: str,
    headline: str,
    body: str,
    details: Mapping[str, object] | None = None,
    *,
    routine: bool = False,
    letter: str = "",
) -> None:
    """Log an event, and tell all three parties in writing. `letter` is the title of a PDF to issue with it."""
    if letter:
        issued = issue_letter(act, policy, letter, f"{headline}.\n{body}")
        details = {**(details or {}), "letter_sha256": issued.sha256}
    notify(act, everyone(policy), item_about(policy, headline, body), routine=routine)
    log_policy(act, policy, action, f"{headline}. {body}", details)


def sentences(*parts: str) -> str:
    return "\n".join(filter(None, parts))


def labelled(label: str, text: str) -> str:
    return f"{label}: {text.strip()}" if text.strip() else ""
