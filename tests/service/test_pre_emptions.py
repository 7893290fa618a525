"""A spot that was bumped or did not air is followed until it airs or is credited."""

import pytest

from tests.service.fortnight import Fortnight, as_csv, date_of
from tests.service.ordered_day import write
from tests.web.visitor import Visitor
from traffic_opt import store
from traffic_opt.stewardship.follow_up import NotSettled
from traffic_opt.stewardship.make_goods.needs import needs


def cedars(row):
    return row["Advertiser"] == "Cedar"


def after_a_miss(kinv, day=0):
    """Cedar's spot at 20:10 does not air."""
    kinv.export(day)
    kinv.approve(day)
    kinv.air(day, cedars)
    return kinv


@pytest.fixture
def kinv(tmp_path):
    return Fortnight(tmp_path)


def told(kinv):
    return [(one.cause, one.state, one.date and (one.date - date_of(0)).days) for one in kinv.pre_emptions()]


def test_it_is_offered_the_next_open_day_until_it_airs(tmp_path, database):
    kinv = Fortnight(tmp_path, database)
    kinv.export(1)
    kinv.approve(1)
    after_a_miss(kinv)
    assert told(kinv) == [("missed", "unplaced", 2)]
    kinv.export(2, 3)
    assert (len(kinv.offered(2)), len(kinv.offered(3))) == (1, 0)
    kinv.approve(2)
    assert kinv.count("Cedar", [2], "Fire") == [2] and told(kinv) == [("missed", "placed", 2)]
    kinv.air(2, lambda row: row["Id"].startswith("TO"))
    kinv.approve(3, renumber=True)
    kinv.export(3)
    assert not kinv.offered(3)
    kinv.approve(3)
    kinv.air(3)
    assert kinv.count("Cedar")[:5] == [1, 1, 2, 2, 1] and told(kinv) == [("missed", "aired", 3)]


def test_no_make_good_is_offered_for_a_spot_that_has_another_day(kinv):
    flight = f"{date_of(0)},{date_of(1)}"
    write(
        kinv.station,
        deals=f"deal,contract,demo,cpm,guarantee,first_date,last_date\nCedar,Cedar,P,20,200000,{flight}\n",
    )
    kinv.export(1)
    after_a_miss(kinv)

    def owed():
        with store.reading(kinv.site) as session:
            return [need.owed for need in needs(session, kinv.site)]

    assert owed() == []
    kinv.mark("TO1-1", "credited")
    assert owed() == [pytest.approx(100_000)]


def test_its_orders_days_are_kept(kinv):
    write(kinv.station, lines="contract,days\nCedar,Mon; Thu\n")
    assert told(after_a_miss(kinv)) == [("missed", "unplaced", 3)]


def test_with_no_flight_it_is_good_only_for_its_own_week(kinv):
    write(kinv.station, deals="deal,contract,demo,cpm\nCedar,Cedar,P,20\n")
    assert told(after_a_miss(kinv, 6)) == [("missed", "lapsed", None)]


def test_a_locked_spot_is_left_to_staff(kinv):
    write(kinv.station, lines="contract,locked\nCedar,yes\n")
    (one,) = after_a_miss(kinv).pre_emptions()
    assert one.state == "lapsed" and "fixed to its place" in one.detail


def test_posting_again_makes_no_second_and_a_correction_takes_it_back(kinv):
    after_a_miss(kinv).air(0, cedars)
    assert len(kinv.pre_emptions()) == 1
    kinv.air(0)
    assert not kinv.pre_emptions()


def test_the_traffic_systems_own_rebooking_is_known_by_its_number(kinv):
    (one,) = after_a_miss(kinv).pre_emptions()
    kinv.put(2, "21:10", "Cedar", "Cedar", one.traffic_spot)
    kinv.export(2, 1)
    kinv.approve(1, 2)
    assert kinv.count("Cedar")[1:3] == [1, 2] and told(kinv) == [("missed", "placed", 2)]


@pytest.mark.parametrize(("lost", "has_aired"), [(0, False), (6, True)])
def test_a_rebooking_of_a_spot_that_is_placed_already_is_warned_of(kinv, lost, has_aired):
    (one,) = after_a_miss(kinv, lost).pre_emptions()
    kinv.export(lost + 1)
    kinv.approve(lost + 1)
    if has_aired:
        kinv.air(lost + 1)
    kinv.put(lost + 2, "21:10", "Cedar", "Cedar", one.traffic_spot)
    kinv.export(lost + 2)
    warnings = [one.message for one in kinv.proposal(lost + 2).original.findings if one.kind == "warning"]
    assert f"is spot TO1-1, which the log of {date_of(lost + 1)} has too" in " ".join(warnings)


def test_a_rebooking_that_was_approved_before_the_miss_was_posted_is_found(kinv):
    (row,) = filter(cedars, kinv.logs[0])
    kinv.put(2, "21:10", "Cedar", "Cedar", row["Id"])
    kinv.export(2)
    kinv.approve(2)
    assert told(after_a_miss(kinv)) == [("missed", "placed", 2)]


def test_numbers_that_only_count_rows_identify_no_spot(kinv):
    for rows in kinv.logs.values():
        for number, row in enumerate(rows):
            row["Id"] = str(number)
    after_a_miss(kinv).export(1)
    assert len(kinv.offered(1)) == 1


def test_a_credited_spot_leaves_a_waiting_proposal(kinv):
    after_a_miss(kinv).export(1)
    (spot,) = kinv.offered(1)
    kinv.mark(spot.id, "credited")
    kinv.approve(1)
    assert kinv.count("Cedar", [1]) == [1] and told(kinv) == [("missed", "credited", None)]


def test_a_spot_that_is_in_a_log_cannot_be_credited(kinv):
    after_a_miss(kinv).export(1)
    kinv.approve(1)
    with pytest.raises(NotSettled, match="in the log for 2026-08-11"):
        kinv.mark("TO1-1", "credited")


def lose_the_late_break(kinv):
    write(kinv.station, lines="contract,programs\nFir,Late\n")
    kinv.export(0)
    entry = kinv.entry(0)
    kinv.station.reviews.lose_breaks(
        entry.id, entry.version, [kinv.proposal(0).original.breaks[-1].id], "ann"
    )
    kinv.approve(0)


def test_a_bumped_spot_stays_owed_when_its_day_is_exported_without_it(kinv):
    lose_the_late_break(kinv)
    kinv.export(0)
    kinv.approve(0)
    kinv.air(0)
    assert told(kinv) == [("bumped", "unplaced", 1)]


def test_a_rollback_puts_a_bumped_spot_back(kinv):
    lose_the_late_break(kinv)
    kinv.do("rollback", 0)
    assert not kinv.pre_emptions()


def test_a_day_with_no_log_on_record_goes_by_its_statuses(kinv):
    kinv.air(0, cedars)
    kinv.export(1)
    kinv.approve(1)
    assert kinv.count("Cedar", [1], "Fire") == [2]


def test_another_advertisers_post_log_releases_no_spot(kinv):
    kinv.book(("Fire", 0, 1, {"weekdays": (0, 1)}))
    kinv.put(0, "21:10")
    kinv.export(0)
    (kinv.site.folder / "aired/cedar.csv").write_bytes(as_csv(list(filter(cedars, kinv.logs[0]))))
    kinv.export(1)
    assert kinv.states() == ["placed"]


def test_a_file_of_part_of_the_day_loses_no_spot_of_the_rest(kinv):
    kinv.export(0)
    kinv.approve(0)
    early = [row for row in kinv.logs[0] if row["Time"] < "21" and not cedars(row)]
    (kinv.site.folder / "aired/early.csv").write_bytes(as_csv(early))
    kinv.settle()
    assert [one.advertiser for one in kinv.pre_emptions()] == ["Cedar"]


def test_a_channel_that_approves_by_policy_is_offered_none_unless_it_asks(tmp_path):
    for name, settings, offered in (("a", {}, 0), ("b", {"offer_pre_emptions": True}, 1)):
        (tmp_path / name).mkdir()
        kinv = Fortnight(
            tmp_path / name, site={"order_lines": settings}, auto_approve={"min_gain": 1e9, "max_moves": 1}
        )
        after_a_miss(kinv).export(1)
        assert len(kinv.offered(1)) == offered


def test_staff_close_and_reopen_a_spot_on_the_page(kinv):
    visitor = Visitor(after_a_miss(kinv).station).open("/pre-emptions")
    assert "Its next legal day is 2026-08-11" in visitor.text
    visitor.press("Credited", mark="credited", note="<b>By phone</b>")
    assert "No pre-empted spot" in visitor.text
    assert "approver marked it as credited. <b>By phone</b>" in visitor.follow("Show the closed").text
    assert "Waiting for a log" in visitor.press("Reopen", mark="none").text
    assert visitor.client.get("/api/pre-emptions").json()[0]["state"] == "unplaced"
    assert "Credited" not in Visitor(kinv.station, "viewer").open("/pre-emptions").text
