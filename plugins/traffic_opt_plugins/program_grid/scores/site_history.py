"""The site's own ratings as the history, for a folder with no table of it."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from traffic_opt.api import MINUTE, InputError, Ratings, Site, SiteRecords, Ticks, name_key, series_title
from traffic_opt.tables import normal_demo
from traffic_opt_plugins.program_grid.inputs.cells import Catalogue
from traffic_opt_plugins.program_grid.inputs.settings import Settings
from traffic_opt_plugins.program_grid.model import Case, Show, Slot, listed
from traffic_opt_plugins.program_grid.scores.history import Airing, in_sequence

BROAD_DEMOS = ("HH", "P2+", "P4+", "P12+", "P18+", "P18-49", "P25-54")
WEEKS = 104
"""An airing's weight halves every 26 weeks, so older ones would only cost time."""
IN_THOUSANDS = 100_000.0
"""The universe of which a point is a thousand viewers."""
SHORTEST_MINUTES = 5


@dataclass
class _Run:
    """Rows that follow each other under one title."""

    title: str
    start: Ticks
    end: Ticks
    viewing: float
    """Each row's value times its length."""


@dataclass(frozen=True)
class SiteHistory:
    airings: list[Airing]
    universe: float | None
    unit: str
    notes: list[str]


def _in_demo(ratings: Ratings, wanted: str | None, site: Site) -> tuple[str, Ratings]:
    """By default the broadest that is measured."""
    largest = ratings.table.groupby("demo")["value"].mean().sort_values(ascending=False).index[:1]
    for demo in [wanted] if wanted else [*BROAD_DEMOS, *largest]:
        if (found := ratings.in_demo(demo)).table["value"].notna().any():
            return normal_demo(demo), found
    cause = (
        f"have no {wanted or 'day with an audience'} for a grid. They have {listed(ratings.demos) or 'none'}."
    )
    raise InputError(site.file, "ratings", cause)


def _runs(rows: list[tuple[Ticks, Ticks, str, float]]) -> Iterator[_Run]:
    """Where rows overlap, as a telecast and its quarter hours do, the longer one counts."""
    run = None
    for start, end, title, value in sorted(rows, key=lambda row: (row[0], -row[1])):
        if run and end <= run.end:
            continue
        if run and title == run.title and start <= run.end:
            run.viewing += value * (end - run.end)
            run.end = end
            continue
        if run:
            yield run
        run = _Run(title, start, end, value * (end - start))
    if run:
        yield run


def _days(ratings: Ratings) -> dict[dt.date, list[tuple[Ticks, Ticks, str, float]]]:
    table = ratings.table[ratings.table["value"].notna() & (ratings.table["program"] != "")]
    if table.empty:
        return {}
    table = table[table["date"] > table["date"].max() - dt.timedelta(weeks=WEEKS)]
    days = defaultdict(list)
    columns = (table[name].tolist() for name in ("start", "end", "program", "value"))
    for date, start, end, title, value in zip(table["date"].dt.date, *columns, strict=True):
        days[date].append((start, end, title, value))
    return dict(sorted(days.items()))


def _airing(date: dt.date, run: _Run, catalogue: Catalogue, scale: float) -> Airing:
    title = series_title(run.title)
    known = catalogue.find(run.title) or catalogue.find(title) or Show(title, 0)
    show = Show(known.title, round((run.end - run.start) / MINUTE), known.kind, facts=known.facts)
    rating = run.viewing / (run.end - run.start) * scale
    return Airing(show, Slot(date.weekday(), run.start // MINUTE), date, rating)


def site_history(records: SiteRecords, site: Site, case: Case, settings: Settings) -> SiteHistory:
    ratings = records.ratings()
    assert ratings is not None
    demo, ratings = _in_demo(ratings, settings.demo, site)
    universes = {normal_demo(name): size for name, size in site.ratings.universes.items()}
    universe = settings.universe or universes.get(demo)
    in_thousands = ratings.unit == "impressions" and not universe
    universe = IN_THOUSANDS if in_thousands else universe
    scale = 100 / universe if universe and ratings.unit == "impressions" else 1.0
    catalogue, days = Catalogue(case.shows), _days(ratings)
    airings: list[Airing] = []
    if not days:
        cause = "name no programs, so a grid cannot learn from them. Add the programs, or a history table."
        raise InputError(site.file, "ratings", cause)
    for date, rows in days.items():
        runs = (run for run in _runs(rows) if run.end - run.start >= SHORTEST_MINUTES * MINUTE)
        airings += in_sequence([_airing(date, run, catalogue, scale) for run in runs], case.week.slot_minutes)
    if {name_key(one.show.name) for one in airings}.isdisjoint(name_key(show.title) for show in case.shows):
        titles = listed(sorted({one.show.name for one in airings}))
        raise InputError(
            site.file, "ratings", f"they have none of the grid's shows by name. They have {titles}."
        )
    span = f"from {min(days)} to {max(days)}"
    notes = [f"The history is the site's ratings in {demo}: {len(airings):,} airings {span}."]
    if in_thousands:
        notes.append("With no `universe`, a point is a thousand viewers for half an hour.")
    return SiteHistory(airings, universe, "points" if in_thousands else "rating points", notes)
