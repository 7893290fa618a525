import datetime as dt
from statistics import mean

import pytest

from traffic_opt import pipeline
from traffic_opt.base.clock import HOUR
from traffic_opt.demo.bxf import bxf_bytes
from traffic_opt.demo.filling import fill_day
from traffic_opt.demo.folder import DATE, write_demo
from traffic_opt.demo.network import Network, in_demo
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site, load_site

SPRING_FORWARD, FALL_BACK = dt.date(2026, 3, 7), dt.date(2026, 10, 31)


def test_a_seed_gives_the_same_file_and_another_channel_a_different_day():
    one, again, other = (fill_day(Network(name), DATE) for name in ("ONE", "ONE", "TWO"))
    assert bxf_bytes(one) == bxf_bytes(again)
    assert [spot.brand for spot in one.spots] != [spot.brand for spot in other.spots]


def test_the_day_has_a_real_size():
    log = fill_day(Network(), DATE)
    assert (len(log.breaks), len(log.fixed_items), len(log.bin)) == (150, 24, 4)
    assert 640 < len(log.spots) < 700
    assert {link.kind for link in log.links} == {"piggyback", "sandwich", "bookend", "consecutive"}


@pytest.mark.parametrize("offset", range(0, 7, 2))
def test_without_flaws_every_rule_holds(offset):
    log = fill_day(Network("TEST", seed=offset), DATE + dt.timedelta(days=offset), flaws=False)
    assert pipeline.check(log, Plugins(Site())) == []


@pytest.mark.parametrize(("date", "hours"), [(DATE, 24), (SPRING_FORWARD, 23), (FALL_BACK, 25)])
def test_the_files_read_back_as_the_day_with_only_its_deliberate_flaws(tmp_path, date, hours):
    plugins = Plugins(load_site(near=write_demo(tmp_path, date=date)))
    made, read = fill_day(Network(), date), pipeline.load(tmp_path / "log.xml", plugins).log
    assert read.breaks[-1].end == (6 + hours) * HOUR
    assert [(b.start, b.items) for b in read.breaks] == [(b.start, b.items) for b in made.breaks]
    forecast, expected = ([b.audience["P18-49"] for b in log.breaks] for log in (read, made))
    assert sum(abs(one - two) for one, two in zip(forecast, expected, strict=True)) < 0.15 * sum(expected)
    assert len({deal.projection.error for deal in read.deals if deal.projection}) > 10
    assert (set(read.links), read.bin) == (set(made.links), made.bin)
    assert (len(read.fillers), len(read.fixed_items)) == (len(made.fillers), hours)
    assert sorted(found.kind for found in pipeline.check(read, plugins)) == ["fault", *["violation"] * 3]


def test_shows_draw_their_own_audiences():
    tuesday = Network().expected_audience(DATE)
    dating, cars = (
        in_demo(tuesday[hour * HOUR], "F18-34") / in_demo(tuesday[hour * HOUR], "M18-34") for hour in (20, 22)
    )
    assert dating > 1.3 > 0.7 > cars


def test_the_true_audience_varies_around_the_expected():
    network, dates = Network(), [DATE + dt.timedelta(days=offset) for offset in range(30)]
    ratios = [
        in_demo(network.audience(date)[21 * HOUR], "P2+")
        / in_demo(network.expected_audience(date)[21 * HOUR], "P2+")
        for date in dates
    ]
    assert mean(ratios) == pytest.approx(1, abs=0.05)
    assert max(ratios) - min(ratios) > 0.15
    assert network.audience(DATE) == Network().audience(DATE)
