"""The demo site's sales plan."""

import datetime as dt
from pathlib import Path

from traffic_opt.demo.network import Network
from traffic_opt.demo.sales import plan_tables
from traffic_opt.model.planning import PlanningResult
from traffic_opt.planning.jobs import run_job
from traffic_opt.planning.keeping import keep_with_inputs
from traffic_opt.planning.outputs import write_templates
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import load_site

OPTIONS = {"time_limit": 4}


def add_demo_plan(site_folder: Path) -> int:
    """Gives the plan's number. Its tables stay in the site's folder, for the command to be tried on."""
    plugins, folder = Plugins(load_site(site_folder)), site_folder / "example-plan"
    write_templates(PlanningResult("", files=plan_tables(Network(), dt.date.today())), folder)
    return keep_with_inputs(plugins.site, run_job("plan", folder, plugins, OPTIONS), OPTIONS, "demo")
