"""An invented two-day flight: D has one 30 a day, which the optimizer moves from 09:00 to 21:00."""

import datetime as dt
import subprocess
import sys

import pandas as pd
import pytest
from sqlalchemy import text

from tests.builders import brk, log, plugins, spot
from traffic_opt import store
from traffic_opt.api import HOUR, SECOND, Airing, AsRun, Deal, Ratings, Site, Spot, TrafficOptError
from traffic_opt.stewardship import with_deal_values
from traffic_opt.stewardship.airtime import Airtime
from traffic_opt.stewardship.as_run import AsRunFile
from traffic_opt.stewardship.delivery import Delivery
from traffic_opt.stewardship.lift import lift
from traffic_opt.stewardship.pattern import whole_week
from traffic_opt.stewardship.posting import post, post_files, record_day, restate
from traffic_opt.stewardship.queries import deliveries, lifts, standings
from traffic_opt.stewardship.standing import standing
from traffic_opt.stewardship.stored_weights import clear_override, look_ahead, set_override, weights_on

DAY, NEXT = dt.date(2026, 8, 11), dt.date(2026, 8, 12)
DEAL = Deal(id="D", demo="P18-49", cpm=10, guarantee=10_000, first_date=DAY, last_date=NEXT, units=2)
ORIGINAL = log(
    brk("09:00", spot("a", house_number="H1"), audience=1000),
    brk("21:00", spot("b", deal="DR"), audience=5000),
    deals=[DEAL, Deal(id="DR", guaranteed=False)],
)
RISK = {"deal_weights": {"method": "risk"}}
RESULT = ORIGINAL.with_lineup({"09:00": ["b"], "21:00": ["a"]})


def ratings(**by_hour):
    labels = {"station": "TEST", "market": "", "stream": "", "program": "", "demo": "P18-49"}
    rows = [
        labels | {"date": pd.Timestamp(DAY), "start": start, "end": start + HOUR, "value": value}
        for name, value in by_hour.items()
        for start in [int(name[1:]) * HOUR]
    ]
    return Ratings(pd.DataFrame(rows), "impressions")


def as_run(id="a", house_number="", **airing):
    aired = Airing(spot=Spot(id=id, length=30 * SECOND, house_number=house_number), start=21 * HOUR, **airing)
    return AsRun(channel="test", day=ORIGINAL.day, airings=[aired])


@pytest.fixture
def session(tmp_path, database):
    with store.writing(Site(folder=tmp_path, database=database)) as session:
        record_day(session, ORIGINAL, RESULT)
        yield session


def test_the_kept_totals_follow_every_change_of_the_airings(session):
    deals = [DEAL, Deal(id="DR", guaranteed=False)]
    for change in (
        lambda: post(session, as_run(), None),
        lambda: restate(session, "TEST", ratings(h21=6000)),
        lambda: post(session, as_run(aired=False), None),
        lambda: record_day(session, ORIGINAL, ORIGINAL),
        lambda: session.execute(text("UPDATE days SET totals = NULL")),
    ):
        change()
        assert deliveries(session, deals)["D"] == deliveries(session, [DEAL])["D"]


def test_posting_twice_counts_once_and_restated_ratings_replace_the_old(session):
    assert not post(session, as_run(), ratings(h9=2000, h21=4000)).replaced
    assert post(session, as_run(), None).replaced
    [deal] = standings(session)
    assert (deal.delivered, deal.pace, deal.projected, deal.liability, deal.wasted) == (
        4000,
        0.8,
        8000,
        20,
        0,
    )
    assert restate(session, "TEST", ratings(h9=2000, h21=6000)) == 1
    [deal] = standings(session)
    assert (deal.delivered, deal.liability, deal.wasted) == (6000, 0, 20)
    [day] = lifts(session)
    assert (day.forecast.dollars, day.realised.dollars, day.realised.share) == (40, 40, 2)


def test_a_spot_with_no_rating_is_pending_at_its_forecast(session):
    assert post(session, as_run(), ratings(h9=2000)).pending == 1
    [deal] = standings(session)
    assert (deal.delivered, deal.pending, deal.liability) == (0, 5000, 0)
    assert lifts(session)[0].realised is None


def test_a_missed_spot_delivers_nothing_and_a_clipped_one_its_share(session):
    post(session, as_run(aired=False), ratings(h21=4000))
    assert (standings(session)[0].delivered, standings(session)[0].missed_units) == (0, 1)
    post(session, as_run(aired_length=15 * SECOND), ratings(h21=4000))
    assert standings(session)[0].delivered == 2000


def test_a_spot_finds_its_deal_by_house_number_when_its_id_is_new(session):
    assert post(session, as_run("x", "H1"), None).without_deal == ()
    assert post(session, as_run("x", "H2"), None).without_deal == ("x",)


def test_a_day_that_the_first_release_posted_is_corrected_and_not_doubled(session):
    post(session, as_run(), ratings(h21=4000))
    session.execute(text("update days set covers = null"))
    session.execute(text("update airings set file = null, advertiser = null, zone = null"))
    session.expire_all()
    moved = as_run().replace(airings=[as_run().airings[0].replace(start=9 * HOUR)], partial=True)
    [day] = post_files(session, [AsRunFile([(moved, None)], "new.csv", "1")], {"test": ratings(h9=1500)})
    assert (day.replaced, day.waiting, standings(session)[0].delivered) == (True, 0, 1500)


def test_an_opening_balance_does_not_count_its_days_again(session):
    opened = ORIGINAL.replace(deals=[DEAL.replace(delivered=4100, delivered_through=DAY, units_aired=1)])
    record_day(session, opened, opened)
    post(session, as_run(), ratings(h21=4000))
    assert (standings(session)[0].delivered, standings(session)[0].projected) == (4100, 8200)


def test_a_day_that_was_never_posted_is_not_taken_for_an_empty_one():
    delivery = Delivery(5000, 1, days=[NEXT], by_day={("tv", NEXT): Airtime(5000, 1)}, logs={"tv": [NEXT]})
    assert standing(DEAL.replace(units=None), delivery, NEXT).projected == 10_000


def test_lift_ignores_weights():
    heavy = [one.replace(deals=[DEAL.replace(weight=3)]) for one in (ORIGINAL, RESULT)]
    assert lift(*heavy, ratings(h9=3000, h21=2000)).realised.dollars == -10


def test_weights_are_worked_out_without_making_a_database(tmp_path):
    deal = with_deal_values(ORIGINAL, plugins(folder=tmp_path, plugins=RISK)).deals[0]
    assert deal.weight > 0.5 and "chance of a make-good" in deal.weight_reason
    assert not deal.projection.steers
    assert not list(tmp_path.iterdir())


def test_a_weights_reason_names_the_days_weighed_and_gives_no_second_finish(session, tmp_path):
    post(session, as_run(), ratings(h21=4000))
    big_day = ORIGINAL.replace(
        day=Site(folder=tmp_path).broadcast_day(NEXT),
        breaks=[one.replace(audience={"P18-49": 9000}) for one in ORIGINAL.breaks],
    )
    reason = look_ahead(session, [big_day], plugins(plugins=RISK))["D"].reason
    assert standings(session)[0].projected == 13_000
    assert "impressions" not in reason and reason.endswith("Weighed on Wed 12 Aug alone.")
    reason = look_ahead(session, [big_day, ORIGINAL], plugins(plugins=RISK))["D"].reason
    assert reason.endswith("Weighed on 2 days, Tue 11 Aug to Wed 12 Aug.")


def test_last_weeks_logs_stand_in_for_the_days_that_have_none(session, tmp_path):
    def on(date, deal):
        return ORIGINAL.replace(day=Site(folder=tmp_path).broadcast_day(date), deals=[deal])

    long = DEAL.replace(first_date=dt.date(2026, 8, 1), last_date=dt.date(2026, 9, 30), units=None)
    for recorded in (on(dt.date(2026, 8, 11), long), on(dt.date(2026, 8, 13), long)):
        record_day(session, recorded, recorded)
    week = whole_week(session, [on(dt.date(2026, 8, 16), long.replace(last_date=dt.date(2026, 8, 19)))])
    assert [(one.day.date.day, len(one.deals)) for one in week] == [(16, 1), (18, 1), (20, 0)]
    reason = look_ahead(session, [on(dt.date(2026, 8, 16), long)], plugins(plugins=RISK))["D"].reason
    assert reason.endswith("Weighed on 3 days, Sun 16 Aug to Thu 20 Aug.")


def test_an_override_beats_the_weekly_weight_which_lapses_with_its_terms(tmp_path, database):
    site = plugins(folder=tmp_path, database=database, plugins=RISK)
    with store.writing(site.site) as session:
        weekly = look_ahead(session, [ORIGINAL], site)["D"].value
    easy = ORIGINAL.replace(breaks=[one.replace(audience={"P18-49": 1e6}) for one in ORIGINAL.breaks])
    kept = [file.read_bytes() for file in tmp_path.iterdir()]
    assert with_deal_values(easy, site).deals[0].weight == weekly > 0.5
    assert with_deal_values(easy.replace(deals=[DEAL.replace(guarantee=9)]), site).deals[0].weight == 0.05
    assert (
        with_deal_values(easy.replace(day=site.site.broadcast_day(dt.date(2026, 8, 18))), site)
        .deals[0]
        .weight
        < 0.5
    )
    assert [file.read_bytes() for file in tmp_path.iterdir()] == kept
    with store.writing(site.site) as session:
        set_override(session, "d", 2, "traffic", "renewal")
        with pytest.raises(TrafficOptError, match="between 0 and"):
            set_override(session, "d", float("nan"), "traffic")
    overridden = with_deal_values(easy, site)
    assert overridden.deals[0].weight == 2 and "renewal" in overridden.deals[0].weight_reason
    with store.writing(site.site) as session:
        record_day(session, overridden, overridden)
        clear_override(session, "D")
        assert [deal.weight for deal in weights_on(session)] == [weekly]


def test_a_log_with_no_guarantee_imports_nothing_heavy():
    code = (
        "import sys; from types import SimpleNamespace as N; from traffic_opt.model import Deal;"
        "from traffic_opt.stewardship import with_deal_values;"
        "with_deal_values(N(deals=[Deal(id='D')], breaks=[]), None);"
        "sys.exit(bool({'numpy', 'sqlalchemy', 'ortools'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_spot_of_the_evening_before_is_pending_once(session):
    lead_in = ORIGINAL.breaks[0].replace(start=-3 * HOUR)
    following = ORIGINAL.replace(day=Site().broadcast_day(NEXT), breaks=[lead_in, ORIGINAL.breaks[1]])
    record_day(session, following, following)
    assert standings(session)[0].pending_units == 1


@pytest.mark.parametrize(("first_date", "outside"), [(DAY, 0), (NEXT, 1)])
def test_a_posting_counts_the_spots_that_aired_outside_their_flight(session, first_date, outside):
    log = ORIGINAL.replace(deals=[DEAL.replace(first_date=first_date)])
    record_day(session, log, log)
    assert post(session, as_run(), ratings(h21=4000)).outside_flight == outside


def test_the_move_of_a_spot_that_did_not_air_saves_nothing(session):
    record_day(session, ORIGINAL, RESULT)
    saved = []
    for posted in (as_run(), as_run(aired=False), as_run(id="other", house_number="H1")):
        post(session, posted, ratings(h9=1000, h21=4000))
        saved.append(lifts(session)[0].realised_saved)
    assert saved == [30, 0, 30]
