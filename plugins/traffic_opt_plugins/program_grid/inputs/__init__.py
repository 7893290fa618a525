"""The director's tables as a `Case`. See docs/sales/grid-tables.md."""

import datetime as dt
from collections import Counter
from dataclasses import replace

from traffic_opt.api import PlanningJob, Site, name_key
from traffic_opt_plugins.program_grid import xmltv
from traffic_opt_plugins.program_grid.inputs import listed_shows
from traffic_opt_plugins.program_grid.inputs.cells import Catalogue
from traffic_opt_plugins.program_grid.inputs.edits import with_edits
from traffic_opt_plugins.program_grid.inputs.example import template
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.inputs.grids import read_grid
from traffic_opt_plugins.program_grid.inputs.habits import habits
from traffic_opt_plugins.program_grid.inputs.lineup import read_hours, read_shows
from traffic_opt_plugins.program_grid.inputs.listing import on_slots
from traffic_opt_plugins.program_grid.inputs.restrictions import read_restrictions
from traffic_opt_plugins.program_grid.inputs.settings import Settings, read_settings
from traffic_opt_plugins.program_grid.model import CHANNEL, Calendar, Case, Grid, Week, listed
from traffic_opt_plugins.program_grid.problems import Problems

__all__ = ["read_case", "template"]


def _week_and_shows(folder: GridFolder, settings: Settings) -> Case:
    """With today's grid too, if that is a listing, since the shows then come from it."""
    listing = None
    with Problems() as problems:
        with problems.noting():
            week = Week(tuple(read_hours(folder, settings.slot_minutes)), settings.slot_minutes)
        with problems.noting():
            if folder.is_listing("today"):
                listing = xmltv.read(folder.files["today"], settings.channel, settings.time_zone)
        titles = {name_key(title) for one in listing.programmes for title in one.titles} if listing else ()
        table = Catalogue(read_shows(folder, settings.slot_minutes, titles))
    if listing is None:
        calendar = Calendar(settings.week_of, settings.time_zone or dt.UTC, settings.channel or CHANNEL)
        return Case(week, tuple(table.shows), calendar=calendar)
    file = folder.files["today"]
    found = on_slots(file, listing.programmes, week, table, settings.week_of)
    shows = listed_shows.shows_of(found, table, week.slot_minutes)
    today = listed_shows.grid_of(file, found, Catalogue(shows))
    monday = found.first - dt.timedelta(days=found.first.weekday())
    zone = settings.time_zone or found.airings[0].programme.start.tzinfo or dt.UTC
    return Case(
        week,
        tuple(shows),
        today,
        restrictions=tuple(listed_shows.overhangs(file, found, today)),
        notes=tuple(listed_shows.notes_on(file, found, shows, table)),
        calendar=Calendar(monday, zone, listing.channel, listing.name),
    )


def _edited(folder: GridFolder, case: Case, settings: Settings) -> Grid | None:
    catalogue = Catalogue(case.shows)
    if not folder.is_listing("edited"):
        return read_grid(folder, "edited", case.week, catalogue)
    file = folder.files["edited"]
    programmes = xmltv.read(file, settings.channel, settings.time_zone).programmes
    found = on_slots(file, programmes, case.week, catalogue, settings.week_of)
    return listed_shows.grid_of(file, found, catalogue)


def read_case(job: PlanningJob, site: Site) -> Case:
    folder = GridFolder(job.folder, site)
    settings = read_settings(folder)
    case = _week_and_shows(folder, settings)
    catalogue = Catalogue(case.shows)
    with Problems() as problems:
        with problems.noting():
            today = case.today or read_grid(folder, "today", case.week, catalogue) or ()
        with problems.noting():
            edited = _edited(folder, case, settings)
        rules = read_restrictions(folder, case.week, catalogue)
    aired = Counter(placement.show for placement in today)
    usual = "judgment" if folder.has_judgments and not folder.has_ratings else "ratings"
    strays = [f"These files are not tables, and were not read: {listed(folder.strays())}."]
    case = replace(
        case,
        shows=tuple(replace(show, airings=show.airings or aired[show.name] or 1) for show in case.shows),
        today=today,
        edited=edited,
        restrictions=(*rules, *case.restrictions),
        objective=job.options.get("objective") or settings.objective or usual,
        notes=(*case.notes, *(strays if folder.strays() else ()), *folder.notes),
    )
    return with_edits(replace(case, restrictions=(*case.restrictions, *habits(case, settings))), job)
