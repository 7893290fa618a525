import json
import subprocess
import sys

import pytest

from tests.builders import brk, log, plugin, spot
from tests.planning.invented import book, cancel, made, offer
from tests.service.station import Station, day
from traffic_opt import pipeline, store
from traffic_opt.api import Airing, AsRun, Deal, Site, Source
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.as_run import load_as_run
from traffic_opt.stewardship.posting import post
from traffic_opt.stewardship.queries import standings
from traffic_opt.stewardship.stored_weights import weights_on

HARBOR = offer("Harbor").deal


@pytest.fixture
def site(tmp_path):
    site = Site(folder=tmp_path)
    book(site, made(site, "Harbor", "Idle", show="Quiz"))
    return site


def ordered(site, *spots, deals=()):
    day = log(brk("20:00", *spots)).replace(deals=deals)
    return pipeline.with_orders(day, Source(site.folder / "log.json", b""), Plugins(site))


def test_a_spot_gets_the_deal_that_its_deal_or_its_contract_names(site):
    spots = [spot("a", deal="HARBOR"), spot("b", deal=None, contract="harbor"), spot("c", contract="Harbor")]
    day = ordered(site, *spots, spot("d", deal=None), deals=[Deal(id="D")])
    assert [one.deal for one in day.spots] == ["Harbor", "Harbor", "D", None]
    assert day.deals == (Deal(id="D"), HARBOR.replace(units=5))
    cancel(site, 1)
    assert ordered(site, *spots).deals == ()


def test_the_order_files_change_only_the_terms_that_they_give(site):
    (site.folder / "deals.csv").write_text("deal,contract,cpm\nharbor,88120,45\n")
    day = ordered(site, spot("a", deal=None, contract="88120"))
    assert (day.spots[0].deal, day.deals) == ("Harbor", (HARBOR.replace(units=5, cpm=45),))
    assert {one.kind for one in day.findings} <= {"assumption"}


def test_an_aired_spot_is_posted_to_the_deal_which_then_outlives_its_booking(site):
    airings = [Airing(spot=spot("a", deal=None, contract="Harbor"), start=0)]
    aired = AsRun(channel="TEST", day=log().day, airings=airings)
    plugins = Plugins(site, {"mine": plugin(read_as_run=lambda: [aired])})
    ((as_run, orders),) = load_as_run(Source(site.folder / "day.aired", b"invented"), plugins).days
    with store.writing(site) as session:
        assert post(session, as_run, None, orders).without_deal == ()
    cancel(site, 1)
    with store.reading(site) as session:
        assert [one.deal.id for one in standings(session)] == ["Harbor"]


def test_the_service_weighs_a_booked_deal_and_moves_its_spots(tmp_path):
    station = Station(tmp_path)
    book(station.site, made(station.site, "dear"))
    document = json.loads(day())
    del document["deals"][0]
    station.drop(json.dumps(document).encode())
    assert station.tick() == ["ready"], station.entries()
    station.tick()
    proposal = station.reviews.proposal(1).proposal
    assert proposal.original.deal_by_id["dear"].guarantee == HARBOR.guarantee
    assert proposal.result.place_of["c"] == "D"  # at $30 a thousand, against $10
    with store.reading(station.site) as session:
        assert [deal.id for deal in weights_on(session)] == ["dear"]


def test_with_no_database_sqlalchemy_is_not_imported(tmp_path):
    (tmp_path / "day.json").write_bytes(day())
    code = (
        "import sys, traffic_opt.cli.planning_run; from traffic_opt.cli import run;"
        "run(['check', 'day.json']); sys.exit('sqlalchemy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=False).returncode == 0
