"""The director's tables as a `Case`. See docs/grid-scores.md."""

from collections import Counter
from dataclasses import replace

from traffic_opt.api import PlanningJob, Site
from traffic_opt_plugins.program_grid.inputs.cells import Catalogue
from traffic_opt_plugins.program_grid.inputs.example import template
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.inputs.grids import read_grid
from traffic_opt_plugins.program_grid.inputs.lineup import read_hours, read_shows
from traffic_opt_plugins.program_grid.inputs.restrictions import read_restrictions
from traffic_opt_plugins.program_grid.inputs.settings import read_settings
from traffic_opt_plugins.program_grid.model import Case, Week
from traffic_opt_plugins.program_grid.xmltv import DatedCase

__all__ = ["read_case", "template"]


def read_case(job: PlanningJob, site: Site) -> Case:
    folder = GridFolder(job.folder, site)
    settings = read_settings(folder)
    week = Week(tuple(read_hours(folder, settings.slot_minutes)), settings.slot_minutes)
    catalogue = Catalogue(read_shows(folder, settings.slot_minutes))
    today, calendar = read_grid(folder, "today", week, catalogue, settings)
    edited, _ = read_grid(folder, "edited", week, catalogue, settings)
    aired = Counter(placement.show for placement in today or ())
    has_ratings = folder.files.keys() & {"history", "coefficients"}
    return DatedCase(
        week=week,
        shows=tuple(replace(show, airings=show.airings or aired[show.name] or 1) for show in catalogue.shows),
        today=today or (),
        edited=edited,
        restrictions=read_restrictions(folder, week, catalogue),
        objective=job.options.get("objective")
        or settings.objective
        or ("ratings" if has_ratings else "judgment"),
        calendar=calendar,
    )
