"""A spot that did not air is placed again or made good, and never both."""

import pytest

from tests.stewardship.short_deal import DEAL, MONDAY, TUESDAY, day, own_spot, ratings
from traffic_opt import store
from traffic_opt.api import Site
from traffic_opt.model.as_run import aired_as_written
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship import follow_up
from traffic_opt.stewardship.coming_logs import keep_coming_log
from traffic_opt.stewardship.make_goods import approval
from traffic_opt.stewardship.make_goods.needs import needs
from traffic_opt.stewardship.make_goods.rounds import make_goods
from traffic_opt.stewardship.posting import post, record_day


def miss_monday(site, guarantee, *, units=None, on_tuesday=(), recorded=True):
    """The deal's only spot of Monday would have drawn 2,000."""
    deal = DEAL.replace(guarantee=guarantee, units=units)
    monday = day(MONDAY, own_spot("a"), deal=deal)
    written = aired_as_written(monday)
    airings = [one.replace(aired=one.spot.id != "a") for one in written.airings]
    with store.writing(site) as session:
        if recorded:
            record_day(session, monday, monday)
        keep_coming_log(session, day(TUESDAY, extra=on_tuesday, deal=deal))
        post(session, written.replace(airings=airings), ratings(MONDAY), monday)


@pytest.mark.parametrize(
    ("guarantee", "case", "owed"),
    [
        (2000, {}, []),
        (3000, {}, [1000]),
        (2000, {"recorded": False}, []),
        (3000, {"on_tuesday": [own_spot("b")]}, []),
        (3000, {"on_tuesday": [own_spot("b")], "units": 2}, []),
    ],
)
def test_a_waiting_spot_counts_at_the_audience_that_it_lost(tmp_path, guarantee, case, owed):
    miss_monday(site := Site(folder=tmp_path), guarantee, **case)
    with store.reading(site) as session:
        assert [need.owed for need in needs(session, site)] == owed


def test_an_offer_is_refused_once_its_spot_waits_again(tmp_path):
    miss_monday(site := Site(folder=tmp_path), 2000)
    with store.writing(site) as session:
        follow_up.settle(session, "TO1-1", "credited", "ann", "")
    offers = [offer.id for offer in make_goods(Plugins(site), MONDAY).offers]
    with store.writing(site) as session:
        follow_up.reopen(session, "TO1-1", "ann")
        with pytest.raises(approval.OfferRefused, match="owed only 0"):
            approval.approve(session, Plugins(site), offers, "ann", MONDAY)
