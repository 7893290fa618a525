"""The demo site's program grid, which is made from the example tables."""

from pathlib import Path

from traffic_opt.model.planning import PlanningJob
from traffic_opt.planning.jobs import ask_plugins, run_job
from traffic_opt.planning.keeping import keep_with_inputs
from traffic_opt.planning.outputs import write_templates
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import load_site


def add_demo_grid(site_folder: Path) -> int:
    """Gives the grid's number. Its tables stay in the site's folder, for the command to be tried on."""
    plugins, folder = Plugins(load_site(site_folder)), site_folder / "example-grid"
    write_templates(ask_plugins(PlanningJob("grid-template", folder), plugins), folder)
    return keep_with_inputs(plugins.site, run_job("grid", folder, plugins, {}), {}, "demo")
