"""Figures that are kept between visits are those that a fresh look would give, or say that they are not."""

from sqlalchemy import delete

from tests.service.fortnight import date_of
from tests.service.test_retention import RUNNING, months_on
from tests.web.browsing import wait_for
from tests.web.visitor import Visitor
from traffic_opt import store
from traffic_opt.settings.site import Site
from traffic_opt.stewardship import running_standings
from traffic_opt.stewardship.queries import standings
from traffic_opt.stewardship.running_standings import RunningStandings
from traffic_opt.store import audit, changes
from traffic_opt.store.tables.stewardship import DealRow
from traffic_opt.web.figures import keeper, latest

BEHIND = "are being worked out"


def test_only_the_deals_that_a_change_bears_on_are_projected_again(tmp_path, monkeypatch):
    kinv, running, projected = months_on(tmp_path, Alder=RUNNING), RunningStandings(), []
    project = running_standings.standing
    monkeypatch.setattr(
        running_standings, "standing", lambda deal, *rest: projected.append(deal.id) or project(deal, *rest)
    )

    def again():
        projected.clear()
        with store.reading(kinv.site) as session:
            assert running.of_all_deals(session) == standings(session)
        return projected

    assert len(again()) == 6
    kinv.air(5)
    assert again() == ["Alder"]
    kinv.air(1, lambda row: row["Advertiser"] == "Birch")  # a correction of a flight that is over
    assert "Birch" in again()


def test_the_state_changes_with_the_records_alone(tmp_path, database):
    site, states = Site(folder=tmp_path, database=database), []
    for change in (
        lambda session: session.add(DealRow(deal="a", terms="{}", seen_on=date_of(0))),
        lambda session: audit.record(session, "signed in"),
        lambda session: session.execute(delete(DealRow)),
    ):
        with store.writing(site) as session:
            change(session)
        with store.reading(site) as session:
            states.append(changes.state_of(session))
    assert states[0] == states[1] != states[2]


def test_a_page_does_not_wait_for_slow_figures_and_says_so(tmp_path, monkeypatch):
    kinv = months_on(tmp_path, Elm=f"9000000,{date_of(0)},{date_of(1)}")
    visitor = Visitor(kinv.station)
    figures = visitor.client.app.state.figures
    monkeypatch.setattr(latest, "WORTH_A_WAIT", -1)
    monkeypatch.setattr(keeper, "POLL_SECONDS", 0.02)
    before = visitor.open("/deals").text
    figures.standings.is_tended = True
    kinv.air(1, lambda row: row["Advertiser"] == "Elm")
    assert BEHIND in visitor.open("/deals").text and BEHIND not in before
    figures.start()
    try:
        assert BEHIND in visitor.open("/make-goods").text
        wait_for(lambda: BEHIND not in visitor.open("/make-goods").text, "the offers")
        assert "Elm" in visitor.text and not figures.offers_fault
        assert BEHIND not in visitor.open("/deals").text and visitor.text != before
    finally:
        figures.stop()
