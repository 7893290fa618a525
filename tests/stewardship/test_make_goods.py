"""Which make-goods are offered, and how they are approved."""

import datetime as dt
import io

import pytest
from openpyxl import load_workbook
from sqlalchemy import select, text

from tests.builders import filler, plugin, spot
from tests.stewardship.short_deal import (
    DEAL,
    MONDAY,
    NEXT_MONDAY,
    NEXT_TUESDAY,
    TUESDAY,
    air,
    day,
    own_spot,
    run_the_flight,
)
from traffic_opt import store
from traffic_opt.api import HOUR, Site, Window
from traffic_opt.base.errors import PluginError
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.coming_logs import keep_coming_log
from traffic_opt.stewardship.make_goods import approval
from traffic_opt.stewardship.make_goods.approval import OfferRefused
from traffic_opt.stewardship.make_goods.rounds import make_goods
from traffic_opt.stewardship.make_goods.workbook import agency_workbook
from traffic_opt.stewardship.order_lines import lines_of
from traffic_opt.stewardship.posting import record_deals
from traffic_opt.store.tables.service import EventRow


@pytest.fixture
def site(tmp_path):
    return Site(folder=tmp_path)


def offered(site, today=TUESDAY, extra=None, **settings):
    site = site.model_copy(update={"make_goods": site.make_goods.replace(**settings)})
    return make_goods(Plugins(site, extra), today)


def places(found):
    return [(offer.show, offer.week, offer.units) for offer in found.offers]


def approve(site, *offers, today=TUESDAY):
    with store.writing(site) as session:
        return approval.approve(session, Plugins(site), [offer.id for offer in offers], "ann", today)


def test_the_cheapest_time_clears_all_that_whole_units_can(tmp_path, database):
    run_the_flight(site := Site(folder=tmp_path, database=database))
    found = offered(site)
    # Three of News clear $30 for $30. One of News and one of Drama would clear the same for $70.
    assert places(found) == [("News", NEXT_MONDAY, 2), ("News", NEXT_MONDAY + dt.timedelta(days=7), 1)]
    assert (found.liability, found.liability_cleared, found.saleable_value) == (35, 30, 30)
    assert approve(site, *found.offers)[0].spots == {"unplaced": 2}


@pytest.mark.parametrize(
    ("terms", "shows", "weekdays"),
    [
        ({"programs": ["Drama", "Film"]}, {"Drama"}, {0, 1}),
        ({"barred_programs": ["news"]}, {"Drama"}, {0, 1}),
        ({"windows": [Window(start=20 * HOUR, end=23 * HOUR, last_date=TUESDAY)]}, {"Drama"}, {0, 1}),
        ({"windows": [Window(start=17 * HOUR, end=19 * HOUR, excluded=True)]}, {"Drama"}, {0, 1}),
        ({"windows": [Window(start=18 * HOUR, end=23 * HOUR, weekdays={1})]}, {"News"}, {1}),
        ({"windows": []}, {"Drama"}, {0, 1}),  # a silent order keeps to prime, where it has aired
    ],
)
def test_offers_keep_the_deals_terms(site, terms, shows, weekdays):
    run_the_flight(site, terms=terms)
    found = offered(site)
    assert {offer.show for offer in found.offers} == shows
    approve(site, found.offers[0])
    with store.reading(site) as session:
        wanted = [window for window in lines_of(session)[0].line.spot.windows if not window.excluded]
    assert {weekday for window in wanted for weekday in window.weekdays} == weekdays


def test_a_break_next_to_a_barred_program_is_not_offered(site):
    run_the_flight(site, terms={"not_in_or_next_to": ["Drama"]})
    assert "No coming break is within its terms" in offered(site).not_offered[0].reason


def test_the_terms_of_a_deal_that_an_earlier_release_recorded_come_from_its_logs(site):
    run_the_flight(site, terms={"barred_programs": ["News"]})
    with store.writing(site) as session:
        session.execute(text("DELETE FROM sold_terms"))
    assert places(offered(site)) == [("Drama", NEXT_MONDAY, 1)]


def test_no_offer_goes_beside_a_competitor_or_into_gaps_that_are_too_short(site):
    run_the_flight(site, extra=[spot("rival", deal="C", category="banks")])
    assert places(offered(site)) == [("Drama", NEXT_MONDAY, 1)]
    run_the_flight(site, unsold=(15, 15))
    assert "sold out: :30" in offered(site).not_offered[0].reason


def test_promo_time_is_used_only_where_allowed_and_after_unsold_time(site):
    run_the_flight(site, unsold=(0, 30), extra=[filler("promo")])
    assert places(offered(site, weeks_ahead=1)) == [("Drama", NEXT_MONDAY, 1)]
    found = offered(site, weeks_ahead=1, use_promo_time=True)
    assert {offer.show: offer.promo_seconds for offer in found.offers} == {"Drama": 0, "News": 30}


@pytest.mark.parametrize(
    ("deal", "today", "reason"),
    [
        (DEAL, dt.date(2027, 8, 10), "had to air by 2027-08-10"),
        (DEAL.replace(cpm=0), TUESDAY, "no CPM"),
        (DEAL.replace(guarantee=4900), TUESDAY, "owed 900 impressions, and one unit would give it more"),
    ],
)
def test_a_deal_that_gets_nothing_is_named_with_the_reason(site, deal, today, reason):
    run_the_flight(site, deal=deal)
    found = offered(site, today)
    assert not found.offers and reason in found.not_offered[0].reason


def test_a_plugin_cannot_give_more_than_is_owed(site):
    run_the_flight(site)
    generous = plugin(choose_make_goods=lambda problem: dict.fromkeys(range(len(problem.choices)), 1))
    with pytest.raises(PluginError, match="more than it is owed"):
        offered(site, extra={"generous": generous})


def test_an_offer_gives_its_units_once_until_it_is_withdrawn(site):
    run_the_flight(site)
    first, second = offered(site).offers
    approve(site, first)
    with pytest.raises(OfferRefused, match="approved already, by ann"):
        approve(site, second, first)
    assert [offer.id for offer in make_goods(Plugins(site), TUESDAY, afresh=True).offers] == [second.id]
    with store.writing(site) as session:
        assert [kept.line.units for kept in lines_of(session, origin="make-good")] == [2]
        approval.withdraw(session, [first.id], "bob")
        assert not lines_of(session, origin="make-good")
        trail = session.execute(select(EventRow.who, EventRow.action).order_by(EventRow.id)).all()
    assert trail == [("ann", "make_good_approved"), ("bob", "make_good_withdrawn")]
    assert offered(site).liability_cleared == 30


def test_an_offer_that_the_records_have_overtaken_is_refused(site):
    run_the_flight(site)
    first = offered(site).offers[0]
    with pytest.raises(OfferRefused, match="have passed"):
        approve(site, first, today=NEXT_TUESDAY)
    with store.writing(site) as session:
        keep_coming_log(session, day(NEXT_MONDAY, unsold=(0, 0)))
    with pytest.raises(OfferRefused, match="no longer free"):
        approve(site, first)
    with store.writing(site) as session:
        record_deals(session, [DEAL.replace(guarantee=5500)], NEXT_MONDAY)
    with pytest.raises(OfferRefused, match="owed only 1,500"):
        approve(site, first)
    offered(site)
    with pytest.raises(OfferRefused, match="replaced"):
        approve(site, first)


def test_an_offer_that_has_aired_cannot_be_withdrawn(site):
    run_the_flight(site)
    [first] = approve(site, offered(site).offers[0])
    air(site, day(NEXT_MONDAY, extra=[own_spot("77")]), recorded=False)
    with store.writing(site) as session, pytest.raises(OfferRefused, match="in a log already"):
        approval.withdraw(session, [first.id], "bob")


def test_the_agencys_workbook_has_the_approved_units_at_no_charge(site):
    run_the_flight(site, terms={"advertiser": "=Alder()"})
    approve(site, offered(site).offers[0])
    with store.reading(site) as session:
        book = load_workbook(io.BytesIO(agency_workbook(session, site, "d")))
    [units] = (
        dict(zip(header, row, strict=True)) for header, *rows in [book["Units"].values] for row in rows
    )
    assert [units[name] for name in ("Status", "Show", "Units", "Rate")] == ["Approved", "News", 2, 0]
    summary = dict(book["Summary"].values)
    assert (summary["Projected to remain owed"], book["Summary"]["B2"].data_type) == (1500, "s")
    assert summary["First date of the flight"].date() == MONDAY
