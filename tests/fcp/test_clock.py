from datetime import UTC, date, datetime

import pytest

from fcp import clock


@pytest.mark.parametrize(
    ("day", "utc_hour"), [("2026-03-08", 5), ("2026-03-09", 4), ("2026-11-01", 4), ("2026-11-02", 5)]
)
def test_a_day_begins_at_midnight_in_new_york(day, utc_hour):
    day = date.fromisoformat(day)
    midnight = datetime(day.year, day.month, day.day, utc_hour, tzinfo=UTC)
    assert clock.start_of(day) == midnight
    assert clock.day_of(midnight) == day
    assert clock.day_of(midnight - datetime.resolution) == day - clock.DAY


@pytest.fixture
def demo(settings):
    settings.DEMO = True
    yield
    settings.DATA_DIR.demo_clock.unlink(missing_ok=True)


@pytest.mark.parametrize("start", [date(2026, 3, 7), date(2026, 10, 31)])
def test_the_demo_keeps_its_time_of_day_across_a_change_of_clocks(demo, settings, time_machine, start):
    evening = clock.start_of(start).replace(hour=23, minute=30)
    time_machine.move_to(evening.timestamp(), tick=False)
    clock.advance_demo(1)
    clock.advance_demo(2)
    assert clock.now() == evening + 3 * clock.DAY
    with pytest.raises(ValueError, match="only forward"):
        clock.advance_demo(-1)
    settings.DEMO = False
    assert clock.now() == evening
    with pytest.raises(ValueError, match="Only the demo"):
        clock.advance_demo(1)
