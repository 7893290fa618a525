"""A site's dayparts, by name and by time."""

import datetime as dt

import pytest

from traffic_opt.api import HOUR, BroadcastDay, InputError, Site, Window, parse_clock
from traffic_opt.settings.site import load_site
from traffic_opt.web.pages.filters import daypart_labels

SATURDAY, SUNDAY = (BroadcastDay(date=dt.date(2026, 8, day)) for day in (15, 16))
OWN = Site(
    dayparts={
        "Day": "06:00-19:00",
        "Noon News": "12:00-12:30",
        "Prime": ["Mon-Sat 20:00-23:00", "Sun 19:00-23:00"],
        "Late": "Fri-Sat 23:00-02:00",
    }
)


@pytest.mark.parametrize(
    ("site", "day", "time", "name"),
    [
        (Site(), SUNDAY, "19:59:59", "Access"),
        (Site(), SUNDAY, "20:00", "Prime"),
        (Site(), SUNDAY, "24:30", "Late"),
        (Site(), SUNDAY, "28:00", "Overnight"),
        (OWN, SUNDAY, "12:10", "Noon News"),
        (OWN, SUNDAY, "19:30", "Prime"),
        (OWN, SATURDAY, "19:30", None),
        (OWN, SATURDAY, "25:30", "Late"),
        (OWN, SUNDAY, "25:30", None),
    ],
)
def test_the_daypart_at_a_time(site, day, time, name):
    assert site.daypart_at(day, parse_clock(time)) == name


def test_a_daypart_by_its_name():
    assert OWN.daypart_windows(" noon  NEWS") == (Window(start=12 * HOUR, end=25 * HOUR // 2),)
    assert OWN.daypart_windows("Fringe") == ()


def test_the_review_page_offers_the_sites_dayparts():
    assert list(daypart_labels(OWN)) == ["Day 06–19", "Noon News 12–12:30", "Prime", "Late Fri–Sat 23–02"]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ('Prime = "8-11"', "dayparts.Prime.*is not a period like"),
        ('Prime = "20:00-20:00"', "dayparts.Prime.*must last"),
        ("Prime = []", "dayparts.Prime.*needs a period"),
        ('Prime = "20:00-23:00"\nPRIME = "19:00-22:00"', "are the same name"),
        ("", "names no daypart"),
    ],
)
def test_a_daypart_that_cannot_be_read_stops_the_run(tmp_path, lines, cause):
    (tmp_path / "traffic-opt.toml").write_text(f"[dayparts]\n{lines}")
    with pytest.raises(InputError, match=f"traffic-opt.toml.*{cause}"):
        load_site(tmp_path)
