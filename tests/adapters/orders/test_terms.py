import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.adapters.orders.day import applied, day, sold
from tests.builders import FIXTURES, brk, log
from traffic_opt.api import HOUR, FixedItem, InputError, Link, Separation, Window
from traffic_opt_adapters.orders.positions import parse_positions


def test_the_fixtures():
    result = applied(FIXTURES / "orders")
    spots = result.spot_by_id
    assert [finding.kind for finding in result.findings] == ["assumption"]
    assert [one.items for one in result.breaks] == [one.items for one in day().breaks]
    assert [spots[id].deal for id in ("A1", "A2", "B-901")] == ["HARBOR-NEWS", "HARBOR-Q3", "CAFE"]
    news = result.deal_by_id["HARBOR-NEWS"]
    assert (news.demo, news.cpm, news.weight, news.extra) == ("F25-54", 31, 1.5, {"agency": "Northlight"})
    assert not result.deal_by_id["CAFE"].guaranteed
    assert result.breaks_open_to(spots["A1"]) == {"20:10", "20:40", "25:30"}
    assert {window.last_date for window in spots["A1"].windows} == {dt.date(2026, 8, 30)}
    assert spots["A1"].barred_programs == ("Crime, Inc.", "Night Desk")
    assert (spots["A1"].positions, spots["A1"].no_rival_adjacent) == ({1, 2, 3}, True)
    assert (spots["A2"].locked, spots["A2"].positions) == (True, set())
    assert (spots["F1"].advertiser, spots["F1"].rate) == ("Café Olé", 4200.5)
    assert [item.id for item in result.fillers] == ["F2"]
    assert result.bin == ("B-901", "B-902")
    assert Link(kind="bookend", first="C1", second="C2") in result.links
    assert (
        Separation(by="advertiser", between=("Café Olé", "Harbor Motors"), minutes=7.5) in result.separations
    )
    assert result.break_by_id["25:30"].audience == {"P18-49": 98000}


def test_a_position_that_no_rule_can_name_freezes_its_spots_alone(tmp_path):
    base = log(brk("20:00", sold("A", "1", "1"), sold("B", "2", "1")))
    result = applied(tmp_path, base, lines="contract,position\n1,99\n3,99\n")
    (doubt,) = (one for one in result.findings if "goes past 62" in one.message)
    assert "lines.csv, row 2" in doubt.message and doubt.items == ("A",)
    assert not result.spot_by_id["A"].positions


def test_flight_dates_do_not_lift_the_logs_times(tmp_path):
    windows = [Window(start=20 * HOUR, end=22 * HOUR), Window(start=21 * HOUR, end=22 * HOUR, excluded=True)]
    base = log(brk("10:00"), brk("20:00", sold("A", "1", "1", windows=windows)), brk("21:00"))
    result = applied(tmp_path, base, lines="contract,last date\n1,8/30/2026\n")
    assert result.breaks_open_to(result.spots[0]) == {"20:00"}


def test_a_window_with_no_end_runs_to_the_end_of_the_broadcast_day(tmp_path):
    result = applied(tmp_path, spots="spot,start\nA1,8:30p\n")
    assert result.breaks_open_to(result.spot_by_id["A1"]) == {"20:40", "25:30"}


def test_a_filler_is_promoted_through_its_contract(tmp_path):
    result = applied(tmp_path, spots="id,contract,Buyer\nF2,9,Lee\n", deals="contract,cpm\n9,12\n")
    assert (result.spot_by_id["F2"].deal, result.spot_by_id["F2"].extra) == ("9", {"Buyer": "Lee"})


def test_a_locked_filler_is_fixed_and_a_fixed_item_is_never_promoted(tmp_path):
    result = applied(tmp_path, spots="spot,deal,locked\nF2,,yes\nID,D,\n")
    assert [type(result.item_by_id[id]) for id in ("F2", "ID")] == [FixedItem, FixedItem]
    assert ["fixed item" in finding.message for finding in result.findings] == [True]


def test_lost_zeros_match_unless_the_log_has_both(tmp_path):
    assert applied(tmp_path, lines="contract,line,rate\n4410,07,5\n").spot_by_id["A3"].rate == 5
    with pytest.raises(InputError, match="may mean"):
        applied(tmp_path, log(brk("10:00", sold("A", "04410", "7"), sold("B", "004410", "7"))))


@pytest.mark.parametrize("id", ["A3", "88120"])
def test_a_placed_bin_spot_is_not_doubled(tmp_path, id):
    result = applied(tmp_path, bin=f"spot,length,position\n{id},:30,last\n")
    assert (result.bin, len(result.spots), result.findings) == ((), len(day().spots), ())
    assert result.spot_by_id["A3"].positions == {-1}


def test_spot_numbers_that_restart_in_each_line_need_the_contract(tmp_path):
    base = log(brk("10:00", sold("A", "1", "1", reference="1"), sold("B", "2", "1", reference="1")))
    assert [s.locked for s in applied(tmp_path, base, spots="spot,contract,lock\n1,2,y\n").spots] == [
        False,
        True,
    ]
    with pytest.raises(InputError, match="several contract lines"):
        applied(tmp_path, base, spots="spot,lock\n1,y\n")


def test_a_guaranteed_deal_with_no_cpm_is_frozen(tmp_path):
    (finding,) = applied(tmp_path, deals="contract,demo,cpm\n4502,HH,\n").findings
    assert (finding.kind, finding.items) == ("fault", ("C1", "C2"))


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("deals", "deal,contract,cpm\nD,4520,1"),
        ("lines", "contract,line\n4502,9"),
        ("spots", "house number\nX"),
        ("pairs", "kind,first,second\nsandwich,X,Y"),
        ("audiences", "break,HH\nX,5\n20:10,5"),
    ],
)
def test_a_row_that_matches_nothing_is_a_warning(tmp_path, table, text):
    (finding,) = applied(tmp_path, **{table: text}).findings
    assert finding.kind == "warning"
    assert finding.message.startswith(f"{table}.csv, row 2: nothing")


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("deals", "deal,cpm\nD,1\nd,2", "row 3, column 'cpm': '2' disagrees with deals.csv, row 2"),
        ("deals", "deal,contract\nD,4502\nE,4502", "'E' disagrees"),
        ("deals", "deal,cpm\nD,-1", "not between 0"),
        ("lines", "contract,position\n4502,middle", "'middle' is not a position"),
        ("lines", "contract,first date,last date\n1,2026-02-02,2026-01-01", "before the first"),
        ("bin", "spot,length\nB,30\nB,15", "also in row 2"),
        ("bin", "spot,length\nB,", "column 'length': the cell is empty"),
        ("pairs", "kind,first,second\npiggyback,A1,A1", "same spot"),
        ("separations", "by,name,minutes\nagency,X,5", "not one of"),
    ],
)
def test_bad_rows_are_refused(tmp_path, table, text, message):
    with pytest.raises(InputError, match=message):
        applied(tmp_path, **{table: text})


@pytest.mark.parametrize(
    ("text", "places"),
    [("First", {1}), ("last two", {-1, -2}), (2.0, {2}), ("first or last", {1, -1}), ("2-4", {2, 3, 4}),
     ("2nd", {2}), ("second last", {-2}), ("-1", {-1}), ("any", set()), ("first 3", {1, 2, 3})],
)  # fmt: skip
def test_positions(text, places):
    assert parse_positions(text) == places


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(["first", "last", "two", "0", "3", "-", " ", ",", " or ", "²"])).map("".join))
def test_positions_are_read_or_refused(text):
    try:
        assert 0 not in parse_positions(text)
    except ValueError as error:
        assert "is not a position" in str(error)


@pytest.mark.parametrize("contract", ["4410", "4410.0", '"4,410"'])
def test_a_bin_spots_contract_is_the_logs_however_a_spreadsheet_spelt_it(tmp_path, contract):
    bin = f"spot,length,contract,line\nB,30,{contract},07\n"
    result = applied(tmp_path, bin=bin, lines="contract,line,rate\n4410,7,5\n")
    assert [spot.id for spot in result.spots if spot.rate == 5] == ["A1", "A3", "B"]


def test_a_row_of_totals_is_no_spot(tmp_path):
    result = applied(tmp_path, bin="spot,length,rate\nB,30,600\nTotal,30,600\n")
    assert (result.bin, [finding.kind for finding in result.findings]) == (("B",), ["warning"])


def test_not_in_or_next_to_bars_the_neighboring_break_too(tmp_path):
    result = applied(tmp_path, lines="contract,line,Not In or Adjacent To\n4410,,film\n4410,1,Opera\n")
    assert result.breaks_open_to(result.spot_by_id["A1"]) == {"20:10"}
    assert result.spot_by_id["A2"].not_in_or_next_to == ("film", "Opera")
    assert len(result.breaks_open_to(result.spot_by_id["C1"])) == 3
