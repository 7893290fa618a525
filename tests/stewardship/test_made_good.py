"""Approved make-goods in a deal's projection, in the daily run, and once they have aired."""

import datetime as dt

import pytest

from tests.builders import optimized
from tests.stewardship.short_deal import (
    DEAL,
    NEXT_MONDAY,
    NEXT_TUESDAY,
    TUESDAY,
    air,
    day,
    own_spot,
    run_the_flight,
)
from tests.stewardship.test_make_goods import approve, offered
from traffic_opt import store
from traffic_opt.api import Site
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship import with_deal_values
from traffic_opt.stewardship.coming_logs import keep_coming_log
from traffic_opt.stewardship.deal_report import deal_report
from traffic_opt.stewardship.morning import morning
from traffic_opt.stewardship.order_lines import lines_of
from traffic_opt.stewardship.posting import record_day

TWO_SHORT = DEAL.replace(guarantee=6400)
"""By two units of News, and 400 impressions."""
RUNNING = DEAL.replace(last_date=dt.date(2026, 8, 31), units=4, guarantee=10_400)
"""It is heading for 8,000."""


@pytest.fixture
def site(tmp_path):
    return Site(folder=tmp_path)


def with_two_approved(site, deal):
    """Gives their spots, which are for News on the next Monday and Tuesday."""
    run_the_flight(site, deal=deal, terms={"barred_programs": ["Drama"]})
    approve(site, *offered(site).offers)
    with store.reading(site) as session:
        [kept] = lines_of(session, origin="make-good")
    return [kept.as_spot(spot) for spot in kept.spots]


def standing(site):
    with store.reading(site) as session:
        return deal_report(session, site, "D").standing


@pytest.mark.parametrize(("deal", "projected"), [(TWO_SHORT, 6000), (RUNNING, 10_000)])
def test_an_approved_unit_counts_once_wherever_it_is(site, deal, projected):
    first, _ = with_two_approved(site, deal)
    in_the_bin, placed = day(NEXT_MONDAY, deal=deal, bin=[first]), day(NEXT_MONDAY, deal=deal, extra=[first])
    for step in (
        lambda session: None,
        lambda session: keep_coming_log(session, in_the_bin),
        lambda session: keep_coming_log(session, placed),
        lambda session: record_day(session, placed, placed),
    ):
        with store.writing(site) as session:
            step(session)
        assert (standing(site).projected, standing(site).guarantee_state) == (projected, "making good")
    air(site, placed)
    found = standing(site)
    assert (found.projected, found.make_goods_approved, found.make_goods_aired) == (projected, 2, 1)
    assert not offered(site, NEXT_MONDAY).offers


@pytest.mark.parametrize("recorded", [True, False])
def test_units_deliver_after_the_flight_and_settle_the_guarantee(site, recorded):
    spots = with_two_approved(site, TWO_SHORT)
    spots = spots if recorded else map(own_spot, "xy")  # the traffic system gave them numbers of its own
    for date, spot in zip((NEXT_MONDAY, NEXT_TUESDAY), spots, strict=True):
        assert not air(site, day(date, deal=TWO_SHORT, extra=[spot]), recorded=recorded).outside_flight
    with store.reading(site) as session:
        assert not morning(session, NEXT_TUESDAY).days[0].discrepancies
        assert all(spot.counts for spot in deal_report(session, site, "D").spots)
    found = standing(site)
    assert (found.delivered, found.make_goods_aired) == (6000, 2)
    assert (found.guarantee_state, found.remainder) == ("settled", 400)
    assert not offered(site, NEXT_TUESDAY).not_offered


def test_a_spot_after_the_flight_that_no_offer_covers_still_delivers_nothing(site):
    with_two_approved(site, TWO_SHORT)
    assert air(site, day(dt.date(2026, 8, 13), own_spot("stray"), deal=TWO_SHORT)).outside_flight == 1
    assert standing(site).delivered == 4000


def test_units_that_never_aired_are_owed_again(site):
    with_two_approved(site, TWO_SHORT)
    air(site, day(later := dt.date(2026, 8, 31), deal=TWO_SHORT))
    assert standing(site).guarantee_state == "short"
    assert offered(site, later).liability_cleared == 20


def test_a_renewal_under_the_same_name_starts_with_no_make_goods(site):
    with_two_approved(site, TWO_SHORT)
    renewed = DEAL.replace(first_date=TUESDAY + dt.timedelta(days=1), last_date=dt.date(2026, 9, 30))
    air(site, day(renewed.first_date, own_spot("new"), deal=renewed))
    assert (standing(site).make_goods_approved, standing(site).projected) == (0, 4000)


def test_the_daily_run_values_and_places_a_unit_after_the_flight(site):
    first, _ = with_two_approved(site, TWO_SHORT)
    log = with_deal_values(day(NEXT_MONDAY, deal=TWO_SHORT, bin=[first]), Plugins(site))
    assert not [finding for finding in log.findings if "outside its flight" in finding.message]
    # The other unit is still to come, so this log's is needed for all of its 1,000 impressions.
    assert log.deal_by_id["D"].short_with(0) == 1400
    assert optimized(log).result.place_of[first.id] == "18:10"
