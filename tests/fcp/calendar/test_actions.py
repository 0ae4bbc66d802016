from datetime import date

import pytest

from fcp.accounts.models import Party
from fcp.calendar.actions import add_holiday, remove_holiday
from fcp.refusal import Refusal


def test_a_holiday_moves_open_clocks_and_says_so_but_leaves_closed_ones(market):
    policy = market.submit()
    market.determine(policy)
    add_holiday(market.pjm, market.now, day=date(2026, 3, 10), name="Founders' Day")
    assert dict(policy.clocks.values_list("party", "due_on")) == {"mmu": date(2026, 3, 16), "pjm": date(2026, 3, 31)}
    (notice,) = market.told(market.seller(), "deadline moved")
    assert all(part in notice.body for part in ("Founders' Day", "31 Mar 2026", "30 Mar 2026"))
    remove_holiday(market.pjm, market.now, day=date(2026, 3, 10))
    assert policy.open_clock(Party.PJM).due_on == date(2026, 3, 30)


def test_edits_that_make_no_sense_are_refused_with_the_cause(market):
    for day, cause in [("2026-03-02", "future"), ("2026-03-07", "a Saturday"), ("2026-05-25", "Memorial Day")]:
        with pytest.raises(Refusal, match=cause):
            add_holiday(market.pjm, market.now, day=date.fromisoformat(day), name="Closed")
    for day, cause in [("2025-11-28", "future"), ("2026-03-10", "not a PJM"), ("2026-05-25", "not a PJM")]:
        with pytest.raises(Refusal, match=cause):
            remove_holiday(market.pjm, market.now, day=date.fromisoformat(day))
    for user in (market.mmu, market.compliance, market.seller()):
        with pytest.raises(Refusal, match="Only PJM"):
            add_holiday(user, market.now, day=date(2026, 3, 10), name="Closed")
