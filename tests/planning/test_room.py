"""Real plans are booked for as long as they fit, whoever was first."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.planning.evenings import kept
from tests.planning.invented import book, cancel, taken
from traffic_opt.api import Site
from traffic_opt.planning.booking import BookingRefused

TO_TUESDAY, FROM_WEDNESDAY = "last date,2027-01-05\n", "first date,2027-01-06\n"


@pytest.fixture
def site(tmp_path):
    site = Site(folder=tmp_path)
    site.file.touch()
    return site


def planned(site, client, category, units, more=""):
    """From 25 units in 15 breaks, which air from Monday to Friday."""
    tables = {
        "rate-card": "show,price,A25-54,days\nDaytime,400,60000,M-F\n",
        "inventory": "show,week,units,breaks\nDaytime,2027-01-04,25,15\n",
        "request": f"field,value\nclient,{client}\ncategory,{category}\ndemo,A25-54\nunits,{units}\n{more}",
    }
    return kept(site, **tables)[0]


def test_plans_are_booked_until_the_units_or_the_breaks_run_out(site):
    first, bank, rival, late = (
        planned(site, *one, 10) for one in [("A", "Autos"), ("B", "Banks"), ("C", "autos"), ("D", "Soap")]
    )
    book(site, first)
    where = "in Daytime in the week of 2027-01-04, which has"
    with pytest.raises(BookingRefused, match=f"Plan 3 needs 10 breaks free of autos {where} 5 of 15 left"):
        book(site, rival)
    book(site, bank)
    with pytest.raises(BookingRefused, match=f"Plan 4 needs 10 units {where} 5 of 25 left"):
        book(site, late)
    cancel(site, first)
    book(site, rival)
    assert [one.client for one in taken(site)] == ["B", "C"]


def test_of_three_planners_at_once_the_two_that_fit_are_booked(tmp_path, database):
    site = Site(folder=tmp_path, database=database)
    site.file.touch()
    numbers = [planned(site, name, name, 10) for name in "ABC"]
    with ThreadPoolExecutor(3) as threads:
        refusals = [one.exception() for one in [threads.submit(book, site, number) for number in numbers]]
    assert [type(one) for one in refusals if one] == [BookingRefused]
    assert sum(one.units for one in taken(site)) == 20


def test_parts_of_a_week_have_only_their_own_days(site):
    early, also_early = (planned(site, name, name, 6, TO_TUESDAY) for name in "AB")
    later = planned(site, "C", "C", 9, FROM_WEDNESDAY)
    book(site, early)
    with pytest.raises(BookingRefused, match=r"6 units in Daytime from Monday to Tuesday .* 4 of 10 left"):
        book(site, also_early)
    book(site, later)
    book(site, planned(site, "D", "D", 6, TO_TUESDAY))
    assert [one.units for one in taken(site)] == [6, 9, 4]


def test_plans_under_uncertain_audiences_are_booked_while_breaks_are_left(site):
    breaks = "show,date,break,units,rate,mean,sd\n" + "".join(
        f"Quiz,2027-01-04,{label},3,100,1000,1\n" for label in "123"
    )
    first, bank, rival = (
        kept(site, breaks=breaks, clients=f"client,category,target,service\n{client},1900,90%\n")[0]
        for client in ("A,Autos", "B,Banks", "C,Autos")
    )
    book(site, first)
    book(site, bank)
    with pytest.raises(BookingRefused, match=r"2 breaks free of Autos in Quiz .* 1 of 3 left"):
        book(site, rival)
