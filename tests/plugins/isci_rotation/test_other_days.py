"""Copy over a flight whose days are rotated in any order, or are not on record. All data is invented."""

import datetime as dt
from collections import Counter

import pytest

from tests.builders import plugins
from tests.plugins.isci_rotation.harbor import aired, day, harbor, rotated
from traffic_opt import store
from traffic_opt.api import Airing, AsRun
from traffic_opt.stewardship import posting
from traffic_opt.stewardship.aired_copy import with_aired_copy

COLUMNS = "count,percent,first_date,last_date,aired"
FOUR_DAYS = "2027-03-01,2027-03-04"
COUNTED = f"A,4,,{FOUR_DAYS},", f"C,,100,{FOUR_DAYS},"


@pytest.fixture
def run(ordered, tmp_path):
    site = plugins(folder=tmp_path).site

    def one_day(date, rows=COUNTED, *, record=True, codes="CCC", channel="TEST", as_runs=()):
        today = day(codes, dt.date(2027, 3, date)).replace(channel=channel)
        proposal = rotated(with_aired_copy(ordered(today, COLUMNS, *rows), site, as_runs))
        if record:
            with store.writing(site) as session:
                posting.record_day(session, proposal.original, proposal.result)
        return proposal

    return one_day


@pytest.mark.parametrize("record", [True, False])
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (COUNTED, {"A": 4, "C": 8}),
        ((f"A,3,,{FOUR_DAYS},", "B,2,,2027-03-02,2027-03-04,", COUNTED[1]), {"A": 3, "B": 2, "C": 7}),
        ((f"A,,17,{FOUR_DAYS},", f"C,,83,{FOUR_DAYS},"), {"A": 2, "C": 10}),
        (("A,4,,2027-03-01,,", "C,,100,2027-03-01,,"), {"A": 4, "C": 8}),
    ],
)
def test_figures_are_met_in_any_order_with_or_without_records(run, rows, expected, record):
    proposals = [run(date, rows, record=record) for date in (4, 2, 3, 1)]
    assert Counter("".join(aired(one.result) for one in proposals)) == expected
    assert not any(one.findings for one in proposals)


def test_a_day_that_is_not_on_record_is_named_and_one_with_no_spots_gets_no_part(run):
    rows = f"A,6,,{FOUR_DAYS},", COUNTED[1]
    run(1, rows, codes="")
    run(2, rows)
    proposal = run(4, rows)
    assert aired(proposal.result).count("A") == 2
    assert "No copy is on record for 2027-03-03." in str(proposal.assumptions)


def test_a_flight_that_began_long_before_the_records_keeps_its_pace(run):
    rows = "A,20,,2027-02-10,2027-03-01,", "C,,100,2027-02-10,2027-03-01,"
    assert aired(run(1, rows).result).count("A") == 1


def test_the_column_aired_or_an_as_run_file_stands_for_the_earlier_days(run):
    assert aired(run(4, (f"{COUNTED[0]}1", COUNTED[1]), record=False).result) == "AAA"
    monday = day(date=dt.date(2027, 3, 1)).day
    file = AsRun(channel="TEST", day=monday, airings=[Airing(spot=harbor("s"), start=monday.starts_at)])
    assert aired(run(4, as_runs=[file]).result) == "AAA"


def test_a_count_is_for_each_channel_and_a_second_channel_is_warned(run):
    assert not run(1).findings
    proposal = run(1, channel="Other")
    assert aired(proposal.result).count("A") == 1
    assert "has a count of 4 here, and 1 airing on TEST besides" in proposal.findings[0].message
