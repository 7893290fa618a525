"""What the demo site's staff have done besides the daily log. Their tables stay, to try the commands on."""

import datetime as dt
from collections.abc import Mapping
from pathlib import Path
from zoneinfo import ZoneInfo

from traffic_opt import store
from traffic_opt.base.files import write_atomically
from traffic_opt.demo import sales
from traffic_opt.demo.network import Network
from traffic_opt.demo.rules import FLIGHT_RULES
from traffic_opt.model.planning import PlanningJob, PlanningResult
from traffic_opt.planning import booking, grid_choices
from traffic_opt.planning.jobs import ask_plugins, run_job
from traffic_opt.planning.keeping import keep_with_inputs
from traffic_opt.planning.outputs import write_templates
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import load_site
from traffic_opt.stewardship import follow_up
from traffic_opt.stewardship.make_goods import approval, rounds
from traffic_opt.store.base import now

WHO = "demo"
OPTIONS = {"plan": {"time_limit": 4}}


def keep_result(plugins: Plugins, kind: str, name: str, tables: Mapping[str, bytes]) -> int:
    folder, options = plugins.site.folder / name, OPTIONS.get(kind, {})
    write_templates(PlanningResult("", files=tables), folder)
    return keep_with_inputs(plugins.site, run_job(kind, folder, plugins, options), options, WHO)


def add_example_grid(plugins: Plugins) -> None:
    example = ask_plugins(PlanningJob("grid-template", plugins.site.folder / "example-grid"), plugins)
    keep_result(plugins, "grid", "example-grid", example.files)


def _plan(plugins: Plugins, today: dt.date, tomorrow: dt.date) -> None:
    site, network = plugins.site, Network()
    keep_result(plugins, "plan", "example-plan", sales.plan_tables(network, today))
    add_example_grid(plugins)
    running = keep_result(plugins, "plan", "booked-plan", sales.running_plan_tables(network, tomorrow))
    grid = keep_result(plugins, "grid", "prime-grid", sales.grid_tables())
    with store.writing(site) as session:
        booking.book(session, running, WHO, site=site)
        grid_choices.choose(
            session, site, grid, sales.first_monday(today) + dt.timedelta(weeks=sales.WEEKS), WHO
        )
    write_atomically(site.folder / "orders" / "copy.csv", sales.running_plan_copy())
    keep_result(plugins, "snapshot", "example-snapshot", sales.snapshot_tables(network, today))


def _follow_up(plugins: Plugins, today: dt.date) -> None:
    """One pre-empted spot has been credited, and one deal has taken its make-goods."""
    with store.writing(plugins.site) as session:
        for one in [one for one in follow_up.pre_emptions(session) if one.state == "unplaced"][:1]:
            follow_up.settle(session, one.spot, "credited", WHO, "The agency preferred a credit.")
    if offers := rounds.make_goods(plugins, today).offers:
        with store.writing(plugins.site) as session:
            approval.approve(session, plugins, approval.open_offers(session, offers[0].deal), WHO, today)


def add_demo_business(folder: Path) -> None:
    site = load_site(folder)
    write_atomically(site.file, site.file.read_bytes() + FLIGHT_RULES.encode())
    plugins, today = Plugins(load_site(folder)), now().astimezone(ZoneInfo(site.time_zone)).date()
    _plan(plugins, today, today + dt.timedelta(days=1))
    _follow_up(plugins, today)
