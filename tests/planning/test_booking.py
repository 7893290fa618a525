import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from sqlalchemy import select

from tests.planning.invented import WEEK, book, cancel, made, offer, taken
from traffic_opt import store
from traffic_opt.api import Deal, Site, TrafficOptError
from traffic_opt.planning import booking, stored_results
from traffic_opt.planning.booking import BookingRefused
from traffic_opt.stewardship.posting import record_deals
from traffic_opt.stewardship.queries import known_deals
from traffic_opt.store.tables.service import EventRow


@pytest.fixture
def site(tmp_path):
    return Site(folder=tmp_path)


def deals(site):
    with store.reading(site) as session:
        return list(known_deals(session).values())


@pytest.mark.parametrize("same_plan", [True, False])
def test_of_planners_who_book_together_one_gets_the_last_units(tmp_path, database, same_plan, monkeypatch):
    site = Site(folder=tmp_path, database=database)
    numbers = [made(site)] * 3 if same_plan else [made(site, name) for name in "ABC"]
    start, checked, real = threading.Barrier(3), threading.Barrier(3), booking.obstacle

    def lingering(*arguments):
        """If they did not take turns, all would pass the check here before any wrote."""
        found = real(*arguments)
        with suppress(threading.BrokenBarrierError):
            checked.wait(0.3)
        return found

    def attempt(number):
        start.wait()
        try:
            return book(site, number)[0].name
        except BookingRefused:
            return None

    monkeypatch.setattr(booking, "obstacle", lingering)
    with ThreadPoolExecutor(3) as threads:
        (winner,) = filter(None, threads.map(attempt, numbers))
    assert taken(site) == offer(winner).holdings
    assert deals(site) == [offer(winner).deal]


def test_a_cancelled_plan_gives_back_its_units_and_both_are_audited(tmp_path, database):
    site = Site(folder=tmp_path, database=database)
    first, rival = made(site), made(site, "Rival")
    book(site, first)
    with pytest.raises(BookingRefused, match=r"Harbor \(plan 1\) has taken inventory in Quiz in the week of"):
        book(site, rival)
    with pytest.raises(BookingRefused, match="nothing to book"):  # a new plan finds no units left
        book(site, made(site, "Late"))
    cancel(site, first)
    assert (taken(site), deals(site)) == ([], [])
    with pytest.raises(BookingRefused, match="no booking to cancel"):
        cancel(site, first)
    book(site, rival)
    with store.reading(site) as session:
        events = [
            (e.who, e.action, e.detail) for e in session.scalars(select(EventRow).order_by(EventRow.id))
        ]
    assert events == [
        ("planner", "plan_booked", "Harbor (plan 1): 10 units, $1,000"),
        ("manager", "booking_cancelled", "Harbor (plan 1): 10 units, $1,000"),
        ("planner", "plan_booked", "Rival (plan 2): 10 units, $1,000"),
    ]


def test_a_plan_with_no_limits_gives_way_to_any_later_booking_in_its_show_and_week(site):
    quiz, news, shouted = made(site), made(site, "News", show="News"), made(site, "Loud", show=" QUIZ")
    book(site, quiz)
    book(site, news)
    with pytest.raises(BookingRefused, match="Make the plan again"):
        book(site, shouted)


def test_a_plan_may_share_a_week_with_bookings_that_it_allowed_for_but_not_with_their_return(site):
    both = made(site, "A", "B")
    book(site, both)
    cancel(site, both, "b")
    rest = made(site, "C")
    cancel(site, both)
    book(site, both)  # A and B again, so the five units that C wants are gone
    with pytest.raises(BookingRefused, match="has taken inventory"):
        book(site, rest)
    cancel(site, both, "B")
    book(site, made(site, "C"))
    assert [(one.client, one.units) for one in taken(site)] == [("A", 5), ("C", 5)]


def test_a_deal_name_that_is_taken_stops_the_whole_plan(site):
    book(site, made(site, "Harbor"))
    with pytest.raises(BookingRefused, match="already booked, as plan 1"):
        book(site, made(site, "New", "HARBOR", show="News"))
    with store.writing(site) as session:
        record_deals(session, [Deal(id="Old")], WEEK)
    with pytest.raises(BookingRefused, match="A deal named old already exists"):
        book(site, made(site, "old", show="News"))
    assert taken(site) == offer("Harbor").holdings
    with pytest.raises(TrafficOptError, match="no plan 99"):
        book(site, 99)


def test_format_1_still_opens_and_a_newer_one_is_refused():
    holding = {"client": "A", "category": "Autos", "show": "Quiz", "week": "2026-08-10", "seconds": 30}
    offers = [{"deal": {"id": "A"}, "holdings": [holding | {"units": 10, "dollars": 1000.0}]}]
    tables = [{"title": "T", "header": ["a"], "rows": [[1]], "heat": None, "note": ""}]
    content = {"title": "Plan", "lines": [], "figures": {}, "tables": tables, "offers": offers}
    assert (
        stored_results.decode(json.dumps({"format": 1, "content": content})).offers[0].holdings
        == offer("A").holdings
    )
    with pytest.raises(TrafficOptError, match="newer"):
        stored_results.decode(json.dumps({"format": stored_results.FORMAT + 1}))


def test_a_cutback_takes_the_place_of_the_plan_whatever_was_booked_since(site):
    mine, other = made(site, options=True), made(site, "Other", show="News")
    book(site, mine)
    book(site, other)
    (row,) = book(site, mine, option="cut-back")
    assert (row.option, [one.units for one in taken(site)]) == ("Cut back 20%", [10, 8])
    assert {deal.id: deal.units for deal in deals(site)} == {"Harbor": 8, "Other": 10}
    with pytest.raises(BookingRefused, match="already booked"):
        book(site, mine, option="cut")
    with pytest.raises(BookingRefused, match=r"no option 'expand'. It has: Cut back 20%"):
        book(site, mine, option="expand")
    book(site, made(site, "Late"))  # it takes the two units that were given back
    with pytest.raises(BookingRefused, match=r"Late .* has taken inventory"):
        book(site, mine)
