"""Figures that are kept between visits are those that a fresh look would give, or say that they are not."""

import pickle
from concurrent.futures import Future

from sqlalchemy import delete, select

from tests.service.fortnight import date_of
from tests.service.test_pre_emptions import cedars
from tests.service.test_retention import QUOTA, RUNNING, months_on
from tests.web.browsing import wait_for
from tests.web.visitor import Visitor
from traffic_opt import store
from traffic_opt.settings.site import Site
from traffic_opt.stewardship import running_standings
from traffic_opt.stewardship.queries import standings
from traffic_opt.stewardship.running_standings import RunningStandings
from traffic_opt.store import audit, changes
from traffic_opt.store.tables.stewardship import DealRow
from traffic_opt.web.figures import audits, children, jobs, keeper, latest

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
        assert "Elm" in visitor.text and not figures.offers.fault
        assert BEHIND not in visitor.open("/deals").text and visitor.text != before
    finally:
        figures.stop()


class HeldChild:
    """Stands for a child process, whose jobs wait until the test lets them go."""

    def __init__(self):
        self.is_held, self.waiting = False, []

    def submit(self, job, *arguments):
        self.waiting.append((future := Future(), job, arguments))
        if not self.is_held:
            self.let_go()
        return future

    def let_go(self):
        while self.waiting:
            future, job, arguments = self.waiting.pop(0)
            if future.set_running_or_notify_cancel():
                future.set_result(pickle.loads(pickle.dumps(job(*arguments))))

    def close(self):
        pass


def at_a_large_site(kinv, monkeypatch):
    visitor, child = Visitor(kinv.station), HeldChild()
    monkeypatch.setattr(children, "MANY_DAYS", 0)
    monkeypatch.setattr(children, "new_child", lambda niceness: child)
    monkeypatch.setattr(jobs, "_running", RunningStandings())
    (figures := visitor.client.app.state.figures).catch_up()
    figures.offers.is_tended = True
    return visitor, figures, child


def test_a_large_site_shows_old_figures_only_with_a_notice(tmp_path, monkeypatch):
    kinv = months_on(tmp_path, missing=cedars, Elm=f"9000000,{date_of(0)},{date_of(1)}")
    visitor, figures, _ = at_a_large_site(kinv, monkeypatch)
    before = {one.deal.id: one for one in figures.standings.exact()}
    assert figures.offers.ask()
    for _ in ("the round starts", "it is taken in"):
        figures.catch_up()
    assert BEHIND not in visitor.open("/make-goods").text
    kinv.air(1, lambda row: row["Advertiser"] == "Elm")
    after = figures.standings.exact()
    with store.reading(kinv.site) as session:
        assert after == standings(session)
    assert [one.deal.id for one in after if one is not before[one.deal.id]] == ["Elm"]
    assert all(BEHIND in visitor.open(path).text for path in ("/make-goods", "/avails", "/pre-emptions"))
    assert "TO1-1" in visitor.text
    marked = visitor.client.post(
        "/pre-emptions/TO1-1",
        data={"mark": "credited", "csrf": visitor.page.xpath("//*[@name='csrf']/@value")[0]},
    )
    assert "TO2-1" in marked.text and "TO1-1" not in marked.text and BEHIND not in marked.text


def test_a_deal_does_not_wait_for_its_rules_to_be_counted(tmp_path, monkeypatch):
    kinv = months_on(tmp_path, site={"rules": [QUOTA]}, Alder=RUNNING)
    visitor, _, child = at_a_large_site(kinv, monkeypatch)
    monkeypatch.setattr(audits, "PATIENCE", 0)
    child.is_held = True
    for change in (lambda: None, lambda: kinv.air(1, lambda row: row["Advertiser"] == "Alder")):
        change()
        assert BEHIND in visitor.open("/deals/Alder").text and not visitor.page.xpath(
            "//*[@data-label='Count']"
        )
        child.let_go()
        assert BEHIND not in visitor.open("/deals/Alder").text and "at most 500" in visitor.text


def test_a_long_read_lets_a_writer_in_and_then_starts_again(tmp_path):
    site, seen = Site(folder=tmp_path), []

    def add(name):
        with store.writing(site) as session:
            session.add(DealRow(deal=name, terms="{}", seen_on=date_of(0)))

    def read(session):
        seen.append(sorted(session.scalars(select(DealRow.deal))))
        if len(seen) == 1:
            add("b")
        return seen[-1]

    add("a")
    assert store.read_at_length(site, read) == ["a", "b"] and len(seen) == 2
    assert store.read_at_length(site, read) == ["a", "b"] and len(seen) == 3
