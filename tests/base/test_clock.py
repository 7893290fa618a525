import datetime as dt

import pytest

from traffic_opt.api import HOUR, MINUTE, SECOND, BroadcastDay, format_clock, parse_clock


def new_york(month, day):
    return BroadcastDay(date=dt.date(2026, month, day), time_zone="America/New_York")


def test_every_frame_rate_is_a_whole_number_of_ticks():
    assert all(SECOND % rate == 0 for rate in (24, 25, 30, 50, 60, 1000))


def test_hours_run_past_midnight():
    assert format_clock(parse_clock("25:30")) == "25:30:00"
    with pytest.raises(ValueError, match="not a time"):
        parse_clock("25:61")


@pytest.mark.parametrize(("day", "hours"), [((3, 7), 23), ((3, 8), 24), ((10, 31), 25), ((11, 1), 24)])
def test_a_clock_change_belongs_to_the_broadcast_day_before(day, hours):
    assert new_york(*day).elapsed(30 * HOUR) - new_york(*day).elapsed(6 * HOUR) == hours * HOUR


def test_the_repeated_hour_has_two_passes():
    day, reading = new_york(10, 31), 25 * HOUR + 30 * MINUTE + SECOND // 30
    first, second = day.elapsed(reading), day.elapsed(reading, second_pass=True)
    assert second - first == HOUR
    assert day.clock(first) == day.clock(second) == reading


def test_the_date_is_that_of_the_broadcast_day():
    day = new_york(10, 31)
    assert day.date_at(30 * HOUR + 30 * MINUTE) == dt.date(2026, 10, 31)  # 05:30 after the clocks went back
    assert day.date_at(31 * HOUR) == dt.date(2026, 11, 1)
