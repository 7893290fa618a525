"""An invented day with a break of two spots in each hour from 06:10 to 23:10, posted in parts."""

import datetime as dt
from itertools import count

import pytest

from tests.builders import brk, log, spot
from traffic_opt import store
from traffic_opt.api import HOUR, MINUTE, SECOND, Deal, Site
from traffic_opt.model.as_run import aired_as_written
from traffic_opt.stewardship.as_run import AsRunFile
from traffic_opt.stewardship.morning import morning
from traffic_opt.stewardship.order_lines import lines_of
from traffic_opt.stewardship.posting import post_files, record_day

DAY = dt.date(2026, 8, 11)
CLIENTS = ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir"]


def sold(hour, place):
    client = CLIENTS[(2 * hour + place) % len(CLIENTS)]
    return spot(f"{hour}-{place}", deal=client, advertiser=client)


LOG = log(
    *(brk(f"{hour:02}:10", sold(hour, 0), sold(hour, 1)) for hour in range(6, 24)),
    deals=[Deal(id=name, guaranteed=False) for name in CLIENTS],
)
WRITTEN = aired_as_written(LOG)


def hours(first=6, last=24, without=()):
    airings = (one for one in WRITTEN.airings if first * HOUR <= LOG.day.clock(one.start) < last * HOUR)
    return [one for one in airings if one.spot.id not in without]


def only(*ids):
    return [one for one in WRITTEN.airings if one.spot.id in ids]


def by_row(airings):
    return [one.replace(spot=one.spot.replace(id=str(at))) for at, one in enumerate(airings)]


class Records:
    def __init__(self, session):
        self.session, self.files = session, count()

    def post(self, airings, name=None, *, partial=False):
        digest, as_run = str(next(self.files)), WRITTEN.replace(airings=airings, partial=partial)
        (self.posting,) = post_files(self.session, [AsRunFile([(as_run, None)], name or digest, digest)], {})
        (day,) = morning(self.session, DAY).days
        missed = [one.spot for one in day.discrepancies if one.kind == "missed"]
        assert (self.posting.missed_in_day, self.posting.waiting) == (len(missed), day.waiting)
        return day.aired, day.waiting, missed

    def placed_again(self):
        return [kept.line.spot.id for kept in lines_of(self.session)]


@pytest.fixture
def records(tmp_path):
    with store.writing(Site(folder=tmp_path)) as session:
        record_day(session, LOG, LOG)
        yield Records(session)


@pytest.mark.parametrize("form", [{}, {"partial": True}, {"name": "today.csv"}])
@pytest.mark.parametrize(
    "parts", [[(6, 22), (22, 24)], [(22, 24), (6, 22)], [(6, 24), (20, 23)], [(6, 24), (12, 24)]]
)
def test_parts_of_a_day_lose_no_spot(records, parts, form):
    for part in parts:
        aired, waiting, _ = records.post(by_row(hours(*part)), **form)
        assert not records.placed_again()
    assert (aired, waiting, records.posting.missed_in_day) == (36, 0, 0)


def test_the_rest_of_the_day_waits_for_its_file(records):
    assert records.post(hours(6, 20, without=["9-0"])) == (27, 8, ["9-0"])
    assert (records.posting.missed, records.placed_again()) == (1, ["9-0"])


def test_a_missing_last_break_is_reported_but_may_be_in_a_file_to_come(records):
    assert records.post(hours(6, 23)) == (34, 0, ["23-0", "23-1"])
    assert not records.placed_again()
    assert "not offered again" in morning(records.session, DAY).days[0].discrepancies[0].detail
    assert records.post(only("23-0")) == (35, 0, ["23-1"])
    assert records.placed_again() == ["23-1"]


def test_neither_a_cut_in_a_break_nor_a_late_day_places_a_spot_again(records):
    records.post(hours(6, 21, without=["20-1"]))
    assert not records.placed_again()
    records.post([one.replace(start=one.start + 61 * MINUTE) for one in hours(6, 21)])
    assert not records.placed_again()


@pytest.mark.parametrize("partial", [True, False])
@pytest.mark.parametrize("fixed", [["6-0"], ["6-0", "21-0"]])
def test_a_short_correction_changes_only_its_own_spots(records, fixed, partial):
    day = [one.replace(aired=one.spot.id not in [*fixed, "12-0"]) for one in hours()]
    records.post(day, partial=partial)
    assert records.post(only(*fixed), partial=partial) == (35, 0, ["12-0"])
    assert (records.posting.missed, records.placed_again()) == (0, ["12-0"])


@pytest.mark.parametrize(("late", "ids"), [(40 * SECOND, by_row), (30 * MINUTE, list)])
def test_a_corrected_time_counts_once(records, late, ids):
    records.post(hours())
    moved = ids([one.replace(start=one.start + late) for one in only("9-0")])
    assert records.post(moved, partial=True) == (36, 0, [])


@pytest.mark.parametrize("later", [0, 10 * MINUTE])
def test_a_post_log_does_not_overrule_the_stations_log_by_silence(records, later):
    records.post(hours())
    first, last = by_row(only("6-0", "12-0"))
    assert records.post([first, last.replace(start=last.start + later)], partial=True) == (36, 0, [])
    assert records.posting.only_corrects


def test_an_advertisers_post_log_in_two_parts_adds_up(records):
    records.post(by_row(only("6-0", "9-0", "12-0")), partial=True)
    assert records.post(by_row(only("15-0", "18-0", "21-0")), partial=True) == (6, 30, [])


def test_a_full_list_takes_back_what_it_lacks_within_its_hours(records):
    records.post(hours())
    assert records.post(hours(12, 24, without=["15-1"])) == (35, 0, ["15-1"])
    assert records.placed_again() == ["15-1"]


def test_only_a_new_version_takes_back_the_last_break_and_that_places_nothing(records):
    records.post(hours(), "day.csv")
    assert records.post(hours(6, 23), "day.csv") == (34, 0, ["23-0", "23-1"])
    assert not records.placed_again()
    records.post(hours(), "day.csv")
    assert records.post(hours(6, 23), "other.csv") == (36, 0, [])


@pytest.mark.parametrize("together", [False, True])
def test_a_spot_that_is_skipped_and_airs_later_is_not_placed_again(records, together):
    (skipped,) = only("20-0")
    later = [*hours(21), skipped.replace(start=skipped.start + 102 * MINUTE)]
    earlier = [*hours(last=21, without=["20-0"]), skipped.replace(aired=False, status="Preempted")]
    for airings in [earlier + later] if together else [later, earlier]:
        records.post(sorted(airings, key=lambda one: one.start))
    assert records.placed_again() == []
