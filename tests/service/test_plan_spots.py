"""A booked plan's spots get into the logs, each exactly once."""

import random
from itertools import product

import pytest

from tests.planning import invented
from tests.service.fortnight import Fortnight, as_csv
from tests.service.ordered_day import write
from tests.service.station import refused
from traffic_opt import store
from traffic_opt.api import HOUR
from traffic_opt.model.problem import Budget
from traffic_opt.pipeline.file_run import run_file
from traffic_opt.pipeline.outputs import Outputs
from traffic_opt.plugins.manager import Plugins
from traffic_opt.service.errors import Refused
from traffic_opt.stewardship.posting import record_day
from traffic_opt.stewardship.queries import standings

WEEK = range(7)


@pytest.fixture
def kinv(tmp_path):
    return Fortnight(tmp_path)


def test_a_weeks_spots_are_spread_over_its_logs_in_their_shows(tmp_path, database):
    kinv = Fortnight(tmp_path, database)
    kinv.book(("Fire", 0, 10), ("Quiz", 0, 4), ("Fire", 1, 3))
    kinv.export(*WEEK)
    for day in (3, 0, 6, 1, 5, 2, 4):  # no approval changes another day's orders
        kinv.do("approve", day)
        kinv.take(day)
    fire, quiz = kinv.count(show="Fire"), kinv.count(show="Quiz")
    assert (sum(fire), set(fire), sum(quiz), max(quiz), sum(kinv.count())) == (10, {1, 2}, 4, 1, 14)
    assert kinv.states() == ["placed"] * 14 + ["unplaced"] * 3


def test_spots_that_wait_in_the_bins_of_coming_logs_are_still_to_come(kinv):
    kinv.book(("Fire", 0, 7), ("Fire", 1, 7))
    kinv.export(*WEEK)
    kinv.approve(0)
    with store.reading(kinv.site) as session:
        (harbor,) = (one for one in standings(session) if one.deal.id == "HARBOR")
    assert harbor.projected == pytest.approx(14 * 100_000)


def test_a_plan_that_is_booked_into_logs_that_have_come_is_not_short(kinv):
    kinv.export(0, 1)
    kinv.book(("Fire", 0, 4), last_day=1)
    with store.reading(kinv.site) as session:
        (harbor,) = (one for one in standings(session) if one.deal.id == "HARBOR")
    assert (harbor.units_left, harbor.liability) == (4, None)


def test_a_line_leaves_its_days_to_one_that_has_no_other(kinv):
    for day in (0, 1):
        kinv.put(day, "19:10", "Fir", "Fir")
    kinv.book(("Quiz", 0, 1, {"weekdays": (0, 1)}), ("Quiz", 0, 1, {"weekdays": (1,)}))
    kinv.export(0, 1)
    kinv.approve(0, 1)
    assert kinv.count()[:2] == [1, 1]


def test_days_that_are_sold_out_leave_their_spots_to_the_others(kinv):
    for day, time in product((5, 6), ("19:10", "19:40")):
        kinv.put(day, time, "Fir", "Fir")
    kinv.book(("Quiz", 0, 7))
    kinv.export(*WEEK)
    kinv.approve(*WEEK)
    assert kinv.count() == [1, 1, 1, 2, 2, 0, 0]


def test_a_show_of_one_night_gets_all_its_spots_then(kinv):
    kinv.book(("Fire", 0, 3, {"weekdays": (2,)}))
    for day in WEEK:
        kinv.export(day)
        kinv.approve(day)
    assert kinv.count() == [0, 0, 3, 0, 0, 0, 0]


def test_the_nights_of_a_show_are_learned_from_the_logs(kinv):
    for day in (day for day in range(14) if day % 7 not in (0, 3)):
        kinv.logs[day] = [row | {"Program": row["Program"].replace("Fire", "Film")} for row in kinv.logs[day]]
    kinv.export(*WEEK)
    kinv.book(("Fire", 1, 4))
    for day in range(7, 14):
        kinv.export(day)
        kinv.approve(day)
    assert kinv.count(days=range(7, 14), show="Fire") == [2, 0, 0, 2, 0, 0, 0]


@pytest.mark.parametrize("sold_as", [("Late Fringe", {}), ("Night owls", {"hours": (23 * HOUR, 24 * HOUR)})])
def test_a_show_that_no_log_names_is_a_daypart_or_its_hours(tmp_path, sold_as):
    kinv = Fortnight(tmp_path, site={"dayparts": {"Late Fringe": "23:00-02:00"}})
    kinv.book((sold_as[0], 0, 7, sold_as[1]))
    kinv.export(0)
    kinv.approve(0)
    assert kinv.count(days=[0]) == kinv.count(days=[0], show="Late") == [1]


def test_a_show_that_cannot_be_found_takes_no_other_place(kinv):
    kinv.book(("Opera", 0, 7))
    kinv.export(0)
    assert not kinv.offered(0)
    assert "no break is in Opera" in " ".join(kinv.proposal(0).assumptions)


@pytest.mark.parametrize("undoing", ["reject", "rollback"])
def test_the_spots_of_a_log_that_does_not_air_go_to_the_next_day(kinv, undoing):
    kinv.book(("Fire", 0, 7))
    kinv.export(*WEEK)
    if undoing == "rollback":
        kinv.approve(0)
    kinv.do(undoing, 0)
    if undoing == "rollback":
        kinv.take(0)
    with refused("orders_changed", "is new"):
        kinv.do("approve", 1)
    kinv.approve(*range(1, 7))
    assert kinv.count() == [0, 2, 1, 1, 1, 1, 1]


def test_a_day_that_is_run_again_takes_its_spot_back(kinv):
    kinv.book(("Fire", 0, 7))
    kinv.export(0)
    kinv.do("reject", 0)
    kinv.export(1)
    kinv.do("run_again", 0)
    kinv.settle()
    assert (len(kinv.offered(0)), len(kinv.offered(1))) == (1, 2)
    kinv.approve(1, 0)
    assert kinv.count()[:2] == [1, 1]


def test_two_approvals_at_once_cannot_both_place_a_spot(kinv, monkeypatch):
    kinv.book(("Fire", 0, 7))
    kinv.export(0)
    kinv.do("reject", 0)
    kinv.export(1)
    kinv.do("run_again", 0)
    kinv.settle()
    monkeypatch.setattr(
        "traffic_opt.service.orders.StoredOrders.changes", lambda self: []
    )  # read just before
    kinv.approve(1)
    with refused("orders_changed", "already in the log for 2026-08-11"):
        kinv.do("approve", 0)


@pytest.mark.parametrize("renumber", [False, True])
def test_a_spot_that_comes_back_in_an_export_is_not_placed_again(kinv, renumber):
    kinv.book(("Fire", 0, 7))
    kinv.export(0)
    kinv.approve(0, renumber=renumber)
    kinv.export(0, 1)
    assert (len(kinv.offered(0)), len(kinv.offered(1))) == (0, 1)
    assert [one.rule for one in kinv.proposal(0).findings] == ["copy"]


@pytest.mark.parametrize("withdrawn", [False, True])
def test_an_export_that_lacks_the_approved_spot_is_offered_it_again(kinv, withdrawn):
    kinv.book(("Fire", 0, 7))
    kinv.export(0)
    (spot,) = kinv.offered(0)
    kinv.do("approve", 0)
    if not withdrawn:
        kinv.station.take()
    kinv.put(0, "23:10", "Alder", "Alder")
    kinv.export(0)
    kinv.export(1)
    assert [one.id for one in kinv.offered(0)] == [spot.id]
    assert spot.id not in [one.id for one in kinv.offered(1)]


def test_spots_that_the_traffic_system_placed_count_toward_the_line(kinv):
    write(kinv.station, deals=(kinv.site.folder / "orders/deals.csv").read_text() + "HARBOR,88120,,,\n")
    kinv.book(("Fire", 0, 7))
    for time in ("20:10", "20:40", "21:10"):
        kinv.put(4, time, contract="88120")
    kinv.export(*WEEK)
    kinv.approve(*WEEK)
    assert kinv.count() == [1, 1, 1, 0, 3, 0, 1]


def test_more_spots_than_were_ordered_are_a_warning(kinv):
    kinv.book(("Fire", 0, 1, {"weekdays": (0,)}))
    kinv.export(0)
    kinv.approve(0)
    kinv.put(1, "20:10")
    kinv.export(1)
    assert "1 spot of HARBOR more than it is owed" in kinv.proposal(1).findings[0].message
    kinv.put(2, "20:10")
    kinv.export(2)
    assert "2 spots of HARBOR more" in kinv.proposal(2).findings[0].message


def test_a_spot_in_a_show_that_was_not_sold_is_a_warning(kinv):
    kinv.book(("Fire", 0, 1))
    kinv.put(0, "19:10")
    kinv.export(0)
    assert "is in Quiz, where no unit is left" in kinv.proposal(0).findings[0].message


def test_a_waiting_proposal_follows_the_spots_that_come_to_its_day(kinv):
    kinv.book(("Fire", 0, 7))
    kinv.export(0, 1)
    kinv.do("reject", 0)
    for _ in range(2):  # one proposal a tick
        kinv.station.tick()
    assert len(kinv.offered(1)) == 2 and "(plan spot TO1-1) is new" in kinv.entry(1).message


def test_a_waiting_proposal_follows_a_day_that_a_command_records(kinv):
    kinv.book(("Fire", 0, 7))
    kinv.export(0, 1)
    for _ in range(2):
        kinv.station.tick()
    monday = kinv.proposal(0).original
    with store.writing(kinv.site) as session:
        record_day(session, monday, monday)
    for _ in range(2):
        kinv.station.tick()
    assert len(kinv.offered(1)) == 2


def harbors(row):
    return row["Contract"] == "HARBOR"


def with_monday_missed(kinv, units=7):
    number = kinv.book(("Fire", 0, units))
    kinv.export(0)
    kinv.approve(0)
    kinv.air(0, harbors)
    return number


def test_a_rebooked_spots_replacement_takes_no_other_spots_place(kinv):
    with_monday_missed(kinv)
    kinv.mark("TO1-1", "rebooked")
    kinv.put(1, "20:10")
    kinv.export(1)
    assert [spot.id for spot in kinv.offered(1)] == ["TO1-2"]


def test_a_new_version_of_a_plan_keeps_its_credits(kinv):
    first = with_monday_missed(kinv)
    kinv.mark("TO1-1", "credited")
    invented.cancel(kinv.site, first)
    kinv.book(("Fire", 0, 5))
    assert kinv.states() == ["credited", *["unplaced"] * 4]


def test_staff_are_told_when_a_spot_that_was_placed_again_had_aired_after_all(kinv):
    kinv.book(("Fire", 0, 2, {"weekdays": (0, 1)}))
    kinv.export(0, 1)
    kinv.approve(0)
    kinv.air(0, harbors)
    kinv.approve(1)
    kinv.air(0)
    alerts = [one.detail for one in kinv.station.reviews.audit() if one.action == "extra spots"]
    assert len(alerts) == 1 and "1 spot of HARBOR more than it is owed" in alerts[0]
    assert not kinv.pre_emptions()


def test_a_cancelled_booking_is_offered_no_more_and_a_new_one_counts_what_is_placed(kinv):
    first = kinv.book(("Fire", 0, 7))
    kinv.export(*WEEK)
    kinv.approve(0, 1)
    kinv.air(0)
    invented.cancel(kinv.site, first)
    kinv.approve(2)
    kinv.book(("Fire", 0, 6))
    kinv.export(1)
    kinv.approve(1, 3, 4, 5, 6)
    assert kinv.count()[:3] == [1, 1, 0] and sum(kinv.count()) == 6
    assert kinv.states(cancelled=True) == ["aired", *["cancelled"] * 7, *["placed"] * 5]


def test_a_bin_table_of_our_own_spots_adds_none(kinv):
    kinv.book(("Fire", 0, 7))
    write(kinv.station, bin="spot,length,deal\n" + "".join(f"TO1-{n},30,HARBOR\n" for n in range(1, 8)))
    kinv.export(0, 1)
    kinv.approve(0, 1)
    assert kinv.count()[:2] == [1, 1]


def test_a_site_can_leave_the_placing_to_its_traffic_system(tmp_path):
    kinv = Fortnight(tmp_path, site={"order_lines": {"place_spots": False}})
    kinv.book(("Fire", 0, 7))
    kinv.put(0, "20:10")
    kinv.export(0, 1)
    assert not kinv.offered(1)
    assert kinv.states() == ["placed", *["unplaced"] * 6]


def test_no_paid_spot_is_bumped_for_one_that_is_owed(tmp_path):
    kinv = Fortnight(tmp_path, site={"allow": {"binning": True}})
    kinv.book(("Fire", 0, 7))
    kinv.export(0)
    assert kinv.proposal(0).result.bin == ("TO1-1",)


def test_the_command_claims_the_spots_that_it_writes(kinv, tmp_path):
    plugins = Plugins(kinv.site.for_channel("KINV"))

    def written(day):
        (tmp_path / f"{day}.csv").write_bytes(as_csv(kinv.logs[day]))
        outputs = Outputs(tmp_path / f"out-{day}.csv")
        result = run_file(tmp_path / f"{day}.csv", outputs, plugins, Budget(work=2000)).proposal.result
        return [spot.id for spot in result.spots if spot.origin and spot.id not in result.bin]

    kinv.book(("Fire", 0, 7))
    assert [written(day) for day in (0, 1, 0)] == [["TO1-1"], ["TO1-2"], ["TO1-1"]]
    assert kinv.states() == ["placed"] * 2 + ["unplaced"] * 5


def test_whatever_staff_do_each_spot_airs_once(kinv, seed=0):
    chance = random.Random(seed)
    kinv.book(("Fire", 0, 6), ("Quiz", 0, 3), ("Fire", 1, 2))
    for today in range(14):
        kinv.export(*(day for day in range(today, min(today + 3, 14)) if day > today + 1 or not today))
        for _ in range(3 if today < 8 else 0):
            day, action = (
                today + chance.randrange(3),
                chance.choice(["approve", "reject", "rollback", "run_again", "export"]),
            )
            if action == "export":
                kinv.export(day)
                continue
            try:
                kinv.do(action, day)
            except Refused:
                continue
            if action in ("approve", "rollback"):
                kinv.take(day, renumber=chance.random() < 0.5)
            kinv.settle()
        if kinv.entry(today).status == "ready":
            kinv.approve(today)
        risk = 0.2 if today < 8 else 0
        kinv.air(today, lambda row, risk=risk: row["Contract"] == "HARBOR" and chance.random() < risk)
    aired = [row["Program"] for rows in kinv.aired.values() for row in rows if row["Contract"] == "HARBOR"]
    assert sorted(aired) == ["Fire"] * 8 + ["Quiz"] * 3
    assert kinv.states() == ["aired"] * 11
