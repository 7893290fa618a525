"""Old logs and airings go, and whatever is still needed stays."""

import datetime as dt
import os

import pytest
from sqlalchemy import func, select

from tests.service.fortnight import CLIENTS, Fortnight, date_of
from tests.service.ordered_day import write
from tests.service.station import Station, day, refused, utc
from tests.service.test_bin_claims import places_x, with_bin
from tests.service.test_pre_emptions import cedars
from tests.web.visitor import Visitor
from traffic_opt import store
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.planning import stored_jobs
from traffic_opt.planning.job_order import JobOrder
from traffic_opt.service.lock import site_lock
from traffic_opt.service.retention import pruning
from traffic_opt.settings.site import Retention, Site
from traffic_opt.stewardship.deal_report import deal_report
from traffic_opt.stewardship.queries import lifts, standings
from traffic_opt.store import space
from traffic_opt.store.tables.stewardship import AiringRow, DayRow

LATER = 70
OVER, RUNNING = f"1000,{date_of(0)},{date_of(1)}", f"1000,{date_of(0)},{date_of(90)}"
QUOTA = {"name": "few", "spots": {"deal": "Alder"}, "at_most": {"spots": 500, "per": "flight"}}


def months_on(folder, database=None, *, site=None, missing=lambda row: False, **terms):
    """Two days aired ten weeks ago. Each deal's flight was those days, unless `terms` say otherwise."""
    kinv = Fortnight(folder, database, site)
    deals = "".join(f"{name},{name},P,20,{terms.get(name, OVER)}\n" for name in CLIENTS)
    write(kinv.station, deals=f"deal,contract,demo,cpm,guarantee,first_date,last_date\n{deals}")
    kinv.export(0, 1)
    kinv.approve(0, 1)
    kinv.air(0, missing)
    kinv.air(1)
    with store.writing(kinv.site) as session:
        session.add(DayRow(channel="kinv", date=date_of(LATER), channel_name="KINV"))
    kinv.station.time = utc(f"{date_of(LATER)} 12:00")
    return kinv


def keep_six_weeks(station):
    station.site = station.site.model_copy(update={"retention": Retention(keep_days=42)})
    station.restart()
    for _ in range(6):
        station.tick()
    assert not station.service.health().problems


def airings(site):
    with store.reading(site) as session:
        return dict(session.execute(select(AiringRow.deal, func.count()).group_by(AiringRow.deal)).all())


def totals(site):
    with store.reading(site) as session:
        return standings(session), lifts(session), deal_report(session, site, "Birch").standing


def test_totals_and_the_audit_trail_stay_and_pages_say_what_has_gone(tmp_path, database):
    kinv = months_on(tmp_path, database, Alder=RUNNING, Elm=f"9000000,{date_of(0)},{date_of(1)}")
    kinv.settle()
    assert len(airings(kinv.site)) == 6  # it is off by default
    before, events = totals(kinv.site), kinv.station.actions()
    keep_six_weeks(kinv.station)
    assert airings(kinv.site) == {"alder": 2, "elm": 2}  # one is running, and one is owed make-goods
    assert totals(kinv.site) == before and kinv.station.actions() == events
    visitor = Visitor(kinv.station)
    assert "were pruned" in visitor.open("/proposals/1").text and visitor.response.status_code == 410
    assert "This date has been pruned" in visitor.open("/morning", date=date_of(0)).text
    assert "spots on 2 days have been pruned" in visitor.open("/deals/Birch").text
    assert "pruned" not in visitor.open("/deals/Alder").text
    assert "Retention takes the logs of 2 days" in visitor.open("/audit").text
    for path in ("/?everything=true", "/avails", "/make-goods", "/lift", "/pre-emptions"):
        assert visitor.open(path).response.status_code == 200
    kinv.air(0)
    assert "has been pruned" in kinv.station.service.health().problems[0] and totals(kinv.site) == before


def planned(kinv, today=LATER):
    with store.reading(kinv.site) as session:
        return pruning.plan(session, kinv.site, date_of(today), 42)


def test_a_day_stays_whole_until_its_pre_emption_is_closed(tmp_path):
    kinv = months_on(tmp_path, missing=cedars)
    assert (list(planned(kinv).days), list(planned(kinv).runs)) == ([("kinv", date_of(1))], [2])
    kinv.mark("TO1-1", "credited")
    assert len(planned(kinv).days) == 2
    assert planned(kinv, 9000).needed.cutoff == date_of(LATER - 42)  # the clock is wrong


def test_a_rule_over_a_running_flight_keeps_its_days(tmp_path):
    found = planned(months_on(tmp_path, site={"rules": [QUOTA]}, Alder=RUNNING))
    assert not found.days and sum(found.days_kept.values()) == 2 and len(found.runs) == 2


def test_a_bin_spot_stays_placed_once_its_log_is_pruned(tmp_path):
    station = Station(tmp_path)
    station.drop(with_bin("2026-08-11"))
    station.tick()
    station.reviews.approve(1, 1, "ann")
    station.drop(with_bin("2026-08-11", aired_as="x"), "again.json")
    station.take()
    station.tick()
    station.drop(day("2026-10-20"), "autumn.json")
    station.tick("2026-10-19 12:00")
    station.reviews.approve(3, 1, "ann")
    keep_six_weeks(station)
    with refused("pruned"):
        station.reviews.file(1)
    station.drop(with_bin("2026-10-21"), "next.json")
    assert station.tick()[-1] == "ready" and not places_x(station, 4)


def test_the_command_frees_the_space_of_old_uploads(tmp_path, database, command, monkeypatch):
    site, order = (
        Site(folder=tmp_path, database=database),
        JobOrder("plan", {"rates.csv": os.urandom(2_000_000)}, {}),
    )
    site.file.write_text(f"database = '{database}'" if database else "")
    with monkeypatch.context() as patch, store.writing(site) as session:
        patch.setattr(stored_jobs, "now", lambda: dt.datetime(2020, 1, 1, tzinfo=dt.UTC))
        (job := stored_jobs.add(session, order, "ann")).state = "failed"
    before, prune = space.size_of(site), ("prune", "--site", tmp_path)
    assert "Retention is off" in command(*prune)[2] and "from 42" in command(*prune, "--keep-days", 7)[2]
    assert "1 planning upload. Nothing was changed" in command(*prune, "--keep-days", 90, "--dry-run")[1]
    assert space.size_of(site) >= before
    monkeypatch.setattr(space, "QUICK_TO_REWRITE", 0)
    with site_lock(tmp_path, ""):
        assert "stop the service" in command(*prune, "--keep-days", 90)[1] and space.size_of(site) >= before
    assert command(*prune, "--keep-days", 90)[0] == 0 and space.size_of(site) < before - 1_500_000
    with store.writing(site) as session:
        with pytest.raises(TrafficOptError, match="were pruned"):
            stored_jobs.order_of(session, job)
        assert stored_jobs.order_of(session, stored_jobs.add(session, order, "ann")).files == order.files
