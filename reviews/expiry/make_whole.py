"""Make-whole periods (E7), derived from the gaps that an immediate expiry left in each unit's coverage."""

from collections import defaultdict
from datetime import date

from fcp import words
from fcp.acts import Act
from fcp.clock import DAY, day_of
from fcp.deadlines.settling import wake
from reviews.expiry.models import MakeWhole, Rebuttal
from reviews.policies.models import Coverage

MAKE_WHOLE = "rebuttal.make_whole"

Gap = tuple[date, date | None]


def first_gap(covered: list[Coverage], start: date) -> Gap:
    """The first run of uncovered days from `start`, given rows in date order. It has no end until cover follows."""
    for row in covered:
        if row.first_day > start:
            return start, row.first_day - DAY
        start = max(start, row.last_day + DAY)
    return start, None


def periods(rebuttal: Rebuttal, today: date) -> dict[int, Gap]:
    policy, former = rebuttal.policy, rebuttal.expiry.former_expires_on
    assert policy.effective_on
    start = max(rebuttal.expiry.day + DAY, policy.effective_on)
    ruling = rebuttal.ruling
    # A later expiry of the reinstated policy is another matter, with its own rebuttal.
    limit = min(former, day_of(ruling.at)) if ruling.reinstated else former
    covered = defaultdict(list)
    for row in Coverage.objects.filter(unit__in=policy.scope.values("unit")):
        covered[row.unit_id, row.fuel].append(row)
    gaps = defaultdict(list)
    for scope in policy.scope.all():
        first, last = first_gap(covered[scope.unit_id, scope.fuel], start)
        own_limit = min(limit, scope.left_on - DAY) if scope.left_on else limit
        if first <= own_limit and first < (scope.replaced_on or date.max):
            closed = last is not None or today > own_limit or ruling.reinstated
            gaps[scope.unit_id].append((first, min(last or own_limit, own_limit) if closed else None))
    return {
        unit: (
            min(first for first, _ in found),
            None if any(last is None for _, last in found) else max(last for _, last in found if last),
        )
        for unit, found in gaps.items()
    }


def begin(act: Act, rebuttal: Rebuttal) -> list[str]:
    leaving = filter(None, rebuttal.policy.scope.values_list("left_on", flat=True))
    wake(act, rebuttal.policy.seller_id, {MAKE_WHOLE: [rebuttal.expiry.former_expires_on + DAY, *leaving]})
    return update(act, rebuttal)


def update(act: Act, rebuttal: Rebuttal) -> list[str]:
    """Bring the rebuttal's periods up to date, and describe those that changed."""
    wanted = periods(rebuttal, act.day)
    stored = {row.unit_id: (row.first_day, row.last_day) for row in rebuttal.make_whole.all()}
    if wanted == stored:
        return []
    rebuttal.make_whole.all().delete()
    MakeWhole.objects.bulk_create(
        MakeWhole(rebuttal=rebuttal, unit_id=unit, first_day=first, last_day=last)
        for unit, (first, last) in wanted.items()
    )
    changed = [unit for unit in rebuttal.policy.units() if wanted.get(unit.pk) != stored.get(unit.pk)]
    return [f"Make-whole period for {unit}: {_describe(wanted.get(unit.pk))}." for unit in changed]


def _describe(gap: Gap | None) -> str:
    if gap is None:
        return "none, since it loses no cover"
    first, last = gap
    return f"{words.day(first)} to {words.day(last)}" if last else f"from {words.day(first)}, still open"
