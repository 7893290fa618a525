"""A plan with no inventory table sells the unsold time of the site's logs."""

import pytest
from sqlalchemy import text

from tests.builders import filler, spot
from tests.planning.evenings import CARD, DAY, MONDAY, WEEK, evening, keep_logs, kept, request, set_up
from tests.planning.invented import book, cancel
from traffic_opt import store
from traffic_opt.api import Site, TrafficOptError
from traffic_opt.model.order_lines import OrderLine
from traffic_opt.planning.avails_report import avails_report
from traffic_opt.planning.booking import BookingRefused
from traffic_opt.stewardship.order_lines import add_lines
from traffic_opt.stewardship.posting import record_day

QUIZ = "show,price\nQuiz,1000\n"


@pytest.fixture
def site(tmp_path):
    return set_up(Site(folder=tmp_path))


def planned(site, card=QUIZ, **terms):
    return kept(site, rate_card=card, request=request(**terms))


def unsold(site, show="Quiz", first=MONDAY):
    with store.reading(site) as session:
        return sum(one.unsold for one in avails_report(session, site, first, 1).avails if one.show == show)


def make_good(site, units):
    week = {"first_date": MONDAY, "last_date": MONDAY + 6 * DAY}
    line = OrderLine(
        deal="D", origin="make-good", source="offer 1", units=units, spot=spot("m", programs=["Quiz"]), **week
    )
    with store.writing(site) as session:
        add_lines(session, [line])


def test_logs_and_estimates_are_sold_until_they_run_out(tmp_path, database):
    site = set_up(Site(folder=tmp_path, database=database))
    first, result = planned(site, CARD, units=40, days=14)
    assert result.figures["sheet"]["unsold"] == {"Drama": [2, 2], "Quiz": [14, 14]}
    assert result.figures["units"] == 32
    assert [one["inventory_from"] for one in result.figures["filled"]] == ["logs", "estimate"] * 2
    late, _ = planned(site, client="Birch", category="Banks", first=MONDAY + WEEK)
    book(site, first)
    assert (unsold(site), unsold(site, first=MONDAY + WEEK), unsold(site, first=MONDAY + 30 * WEEK)) == (
        0,
        0,
        14,
    )
    with pytest.raises(
        BookingRefused, match="4 breaks for a :30 in Quiz in the week of 2026-08-17, which has 0"
    ):
        book(site, late)
    cancel(site, first)
    book(site, late)


@pytest.mark.parametrize("by_an_earlier_release", [False, True])
def test_a_booked_plan_counts_once_whether_or_not_its_spots_are_in_a_log(site, by_an_earlier_release):
    book(site, planned(site, units=8, days=14)[0])
    own = spot(
        "TO1-1", deal=f"Alder {MONDAY}", advertiser="Alder", origin=None if by_an_earlier_release else "plan"
    )
    with store.writing(site) as session:
        if by_an_earlier_release:
            session.execute(text("DELETE FROM order_lines"))
    assert unsold(site) == 10
    keep_logs(site, evening(MONDAY, own))
    assert (unsold(site), unsold(site, first=MONDAY + WEEK)) == (10, 10)
    assert planned(site, client="Birch", category="Banks")[1].figures["sheet"]["unsold"] == {"Quiz": [10]}


def test_a_log_that_has_filled_since_the_plan_was_made_refuses_it(site):
    number, _ = planned(site, units=14)
    keep_logs(site, evening(MONDAY, category="autos"))
    with pytest.raises(BookingRefused, match="has 14 with the time left, of which 13 free of Autos"):
        book(site, number)
    assert planned(site, units=14)[1].figures["units"] == 13


def test_an_option_reuses_the_time_that_its_plan_holds(site):
    mine, _ = planned(site, units=10)
    book(site, mine)
    keep_logs(site, evening(MONDAY, spot("TO1-1", deal=f"Alder {MONDAY}", advertiser="Alder", origin="plan")))
    other, _ = planned(site, client="Birch", category="Banks", units=4)
    book(site, other)
    with pytest.raises(BookingRefused, match=r"needs 11 breaks .* which has 10 with"):
        book(site, mine, option="expand")
    book(site, mine, option="cut")
    assert unsold(site) == 1
    cancel(site, other)
    book(site, mine, option="expand")
    assert unsold(site) == 3


def test_only_the_open_days_of_the_flight_are_sold(site):
    with store.writing(site) as session:
        record_day(session, evening(MONDAY), evening(MONDAY))
    assert planned(site, units=14, days=3)[1].figures["units"] == 4  # Tuesday and Wednesday


def test_a_daypart_and_a_show_in_it_never_sell_one_break_twice(site):
    number, result = planned(site, "show,price\nPrime,2000\nDrama,4000\n", units=40)
    assert result.figures["sheet"]["unsold"] == {"Drama": [2], "Prime": [26]}
    book(site, number)
    assert [unsold(site, show) for show in ("Quiz", "Movie", "Drama")] == [0, 0, 0]


def test_a_gap_that_is_too_short_for_the_commercial_is_not_sold(site):
    keep_logs(site, evening(MONDAY, spot("short", 15)))
    assert planned(site, units=14)[1].figures["units"] == 13


@pytest.mark.parametrize("may_drop", [False, True])
def test_promo_time_is_sold_only_where_promos_may_make_way(tmp_path, may_drop):
    site = set_up(Site(folder=tmp_path, allow={"filler_drops": may_drop}))
    keep_logs(site, evening(MONDAY, filler("promo")))
    assert unsold(site) == planned(site, units=14)[1].figures["units"] == 13 + may_drop


def test_hours_of_the_card_are_booked_in_the_breaks_that_they_hold(site):
    book(site, planned(site, "show,price,days,time\nLate film,2000,Sat-Sun,9-10p\n", units=9)[0])
    assert (unsold(site), unsold(site, "Movie")) == (14, 8)


def test_make_goods_take_the_avails_and_a_table_of_inventory(site):
    tables = {
        "rate_card": QUIZ,
        "inventory": f"show,week,units\nQuiz,{MONDAY},12\n",
        "request": request(units=12),
    }
    number, _ = kept(site, **tables)
    make_good(site, 3)
    assert unsold(site) == 11
    assert kept(site, **tables)[1].figures["units"] == 9
    with pytest.raises(BookingRefused, match=r"needs 12 units in Quiz .* 9 of 12 left"):
        book(site, number)


def test_a_card_that_meets_no_break_says_what_the_logs_have(site):
    with pytest.raises(
        TrafficOptError, match=r"rate-card\.csv: .*no break for its shows.*Drama; Movie; Quiz"
    ):
        planned(site, "show,price\nCartoons,5\n")
