"""An invented four-day flight of one 30 a day, which is guaranteed 20,000 impressions at $10 a thousand."""

import datetime as dt

import pandas as pd
import pytest

from tests.builders import brk, log, plugins, spot
from traffic_opt import store
from traffic_opt.api import HOUR, Airing, AsRun, Deal, Ratings
from traffic_opt.report.deals import weight_rows
from traffic_opt.stewardship import with_deal_values
from traffic_opt.stewardship.lift import placings
from traffic_opt.stewardship.posting import post, record_day
from traffic_opt.stewardship.queries import lifts, standings
from traffic_opt.stewardship.stored_weights import look_ahead, weights_on

DAYS = [dt.date(2026, 8, day) for day in (10, 11, 12, 13)]
DEAL = Deal(id="D", demo="P18-49", cpm=10, guarantee=20_000, first_date=DAYS[0], last_date=DAYS[-1])
SWAPPED = {"09:00": ["b"], "21:00": ["a"]}


def day(number, morning=2000, channel="TEST", deal=DEAL):
    return log(
        brk("09:00", spot("a"), audience=morning),
        brk("21:00", spot("b", deal="DR"), audience=7000),
        deals=[deal, Deal(id="DR", guaranteed=False)],
        date=DAYS[number],
        channel=channel,
    )


def air(session, aired, morning=2000, evening=7000):
    labels = {"station": "TEST", "market": "", "stream": "", "program": "", "demo": "P18-49"}
    rows = [
        labels
        | {
            "date": pd.Timestamp(aired.day.date),
            "start": hour * HOUR,
            "end": (hour + 1) * HOUR,
            "value": value,
        }
        for hour, value in ((9, morning), (21, evening))
    ]
    airings = [Airing(spot=one.spot, start=one.clock) for one in placings(aired)]
    post(
        session,
        AsRun(channel=aired.channel, day=aired.day, airings=airings),
        Ratings(pd.DataFrame(rows), "impressions"),
    )


@pytest.fixture
def site(tmp_path, database):
    return plugins(folder=tmp_path, database=database)


def test_a_run_counts_ratings_pending_spots_coming_logs_and_the_rest_at_the_average(site):
    with store.writing(site.site) as session:
        record_day(session, day(0), day(0))
        air(session, day(0), morning=3000)
        look_ahead(session, [day(1, 9999), day(2, 5000)], site)
    projection = with_deal_values(day(1, 4000), site).deals[0].projection
    # Its own log takes the place of the coming one. The last day is at (3,000 + 4,000 + 5,000) / 3.
    assert (projection.before, projection.after, projection.due) == pytest.approx((3000, 9000, 0.5))
    assert projection.steers and projection.error > 0


def test_every_channel_counts_and_each_goes_on_at_its_own_rate(site):
    with store.writing(site.site) as session:
        look_ahead(session, [day(number, 1000, "OTHER") for number in range(4)], site)
    deal = with_deal_values(day(0, 1000), site).deals[0]
    assert deal.short_with(1000) == pytest.approx(20_000 - 8000)


def test_the_deals_page_the_weights_and_a_run_tell_one_finish(site):
    with store.writing(site.site) as session:
        record_day(session, day(0), day(0))
        look_ahead(session, [day(1, 6000), day(2, 6000)], site)
        (standing,), (weighed,) = standings(session), weights_on(session)
    (row,) = weight_rows(with_deal_values(day(1, 6000), site))
    assert standing.projected == pytest.approx(14_000 * 4 / 3)
    assert standing.reason == weighed.weight_reason == row.reason
    assert "1,333 P18-49 impressions under" in row.reason and row.weight == weighed.weight > 0.5


def test_a_days_record_takes_the_place_of_its_coming_log_and_the_error_shrinks_to_nothing(site):
    with store.writing(site.site) as session:
        look_ahead(session, [day(number, 9000) for number in range(4)], site)
        errors = []
        for number in range(4):
            record_day(session, day(number), day(number))
            air(session, day(number))
            errors.append(standings(session)[0].error)
        (end,) = standings(session)
    assert errors == sorted(set(errors), reverse=True)
    assert (end.projected, end.error, end.expected_make_goods) == (8000, 0, 120)


def test_realised_savings_add_up_to_the_make_goods_that_were_really_avoided(site):
    for number in range(4):
        original = with_deal_values(day(number), site)
        with store.writing(site.site) as session:
            record_day(session, original, original.with_lineup(SWAPPED))
            air(session, original.with_lineup(SWAPPED), morning=1000, evening=9000)
    # Left alone it would have had 4,000, and been owed $160. Each swap added 8,000, and two were enough.
    with store.reading(site.site) as session:
        assert [one.realised_saved for one in lifts(session)] == [80, 80, 0, 0]


def test_in_mid_flight_a_day_that_drew_its_forecast_saved_its_forecast(site):
    original = with_deal_values(day(0, deal=DEAL.replace(guarantee=24_000)), site)
    with store.writing(site.site) as session:
        record_day(session, original, original.with_lineup(SWAPPED))
        air(session, original.with_lineup(SWAPPED))
        (lift,) = lifts(session)
    # At its new average of 7,000 a day it looks safe, but only the move gave it that average.
    assert lift.realised_saved == pytest.approx(lift.forecast_saved, rel=0.1) and lift.forecast_saved > 45


@pytest.mark.parametrize("renumbered", [False, True])
def test_approving_a_re_export_keeps_the_saving_against_the_first_export(site, renumbered):
    first = with_deal_values(day(0, deal=DEAL.replace(guarantee=1e6)), site)
    again = first.with_lineup(SWAPPED)
    if renumbered:  # as a format does that numbers spots by their rows
        again = first.replace(spots=[spot("a", deal="DR"), spot("b")])
    with store.writing(site.site) as session:
        assert record_day(session, first, first.with_lineup(SWAPPED)).forecast_saved == 50
        assert record_day(session, again, again).forecast_saved == 50
        air(session, again, morning=1000, evening=9000)
        (lift,) = lifts(session)
    assert (lift.realised_saved, lift.realised.dollars) == (80, 80)


def test_a_re_export_keeps_its_forecast_saving_once_later_days_have_met_the_need(site):
    first = with_deal_values(day(0, deal=DEAL.replace(guarantee=1e6)), site)
    met = [
        one.replace(projection=one.projection and one.projection.replace(after=2e6)) for one in first.deals
    ]
    again = first.with_lineup(SWAPPED).replace(deals=met)
    with store.writing(site.site) as session:
        assert record_day(session, first, first.with_lineup(SWAPPED)).forecast_saved == 50
        assert [record_day(session, again, again).forecast_saved for _ in range(2)] == [50, 50]
        air(session, again, morning=1000, evening=9000)
        assert lifts(session)[0].forecast_saved == 50


def test_after_a_rollback_a_schedulers_own_moves_are_not_counted_as_ours(site):
    first = with_deal_values(day(0), site)
    by_hand = first.with_lineup(SWAPPED)
    with store.writing(site.site) as session:
        record_day(session, first, first.with_lineup(SWAPPED))
        record_day(session, first, first)
        assert record_day(session, by_hand, by_hand).forecast_saved == 0


def test_a_projection_from_few_days_is_named_as_an_assumption(site):
    (finding,) = with_deal_values(day(0), site).findings
    assert (finding.kind, "Less than a week of logs is known for 1 deal" in finding.message) == (
        "assumption",
        True,
    )
    with store.writing(site.site) as session:
        look_ahead(session, [day(number) for number in range(4)], site)
    assert with_deal_values(day(0), site).findings == ()


@pytest.mark.parametrize(
    ("terms", "says"), [({"last_date": DAYS[0]}, "outside its flight"), ({"cpm": 0}, "no CPM")]
)
def test_a_guarantee_that_no_move_can_serve_is_a_warning(site, terms, says):
    findings = with_deal_values(day(1, deal=DEAL.replace(**terms)), site).findings
    (warning,) = [one for one in findings if one.kind == "warning"]
    assert says in warning.message
