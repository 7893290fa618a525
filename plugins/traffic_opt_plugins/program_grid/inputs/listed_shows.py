"""The shows and the grid that a listing gives. The shows table only adds to what it says."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from traffic_opt.api import InputError, name_key
from traffic_opt_plugins.program_grid.inputs.cells import Catalogue
from traffic_opt_plugins.program_grid.inputs.listing import Listed, ListedWeek
from traffic_opt_plugins.program_grid.model import Grid, Placement, Restriction, Show, listed
from traffic_opt_plugins.program_grid.problems import read_each
from traffic_opt_plugins.program_grid.xmltv import Programme


def _title(programme: Programme, catalogue: Catalogue) -> str:
    """Of a program's titles in several languages, the one that the shows table has."""
    show = next(filter(None, map(catalogue.find, programme.titles)), None)
    return show.name if show else programme.titles[0]


def _versions(airings: Sequence[Listed], table: Catalogue) -> Iterator[Show]:
    """One title at each of its lengths. The table's length keeps the plain name, or else the commonest."""
    title = _title(airings[0].programme, table)
    kind = next((one.programme.categories[0] for one in airings if one.programme.categories), "")
    show = table.find(title) or Show(title, 0, airings=0)
    lengths = [minutes for minutes, _ in Counter(one.minutes for one in airings).most_common()]
    usual = show.minutes if show.minutes in lengths else lengths[0]
    show = replace(show, minutes=usual, kind=show.kind or kind)
    yield show
    for minutes in sorted(set(lengths) - {usual}):
        yield replace(show, name=f"{title} ({minutes} min)", minutes=minutes, airings=0, version_of=title)


def shows_of(week: ListedWeek, table: Catalogue, slot_minutes: int) -> list[Show]:
    by_title: dict[str, list[Listed]] = defaultdict(list)
    for one in week.airings:
        by_title[name_key(_title(one.programme, table))].append(one)
    shows = [show for airings in by_title.values() for show in _versions(airings, table)]
    spoken_for = {name_key(show.name) for show in shows}
    spoken_for |= {name_key(_title(programme, table)) for programme in week.short}
    # A title that airs only outside the hours has not been held to whole slots.
    waiting = [
        replace(show, minutes=max(round(show.minutes / slot_minutes), 1) * slot_minutes)
        for show in table.shows
        if name_key(show.name) not in spoken_for and show.minutes
    ]
    return [*shows, *waiting]


def grid_of(file: Path, week: ListedWeek, catalogue: Catalogue) -> Grid:
    def placed(one: Listed) -> Placement:
        title, place = _title(one.programme, catalogue), one.programme.place
        if (show := catalogue.find(title)) is None:
            raise InputError(file, place, f"{title[:60]!r} {catalogue.unknown(title)}")
        for version in catalogue.versions([show]):
            if version.minutes == one.minutes:
                return Placement(version.name, one.start)
        raise InputError(
            file, place, f"{title} runs {one.minutes} minutes here, and {show.minutes} elsewhere"
        )

    return tuple(read_each(week.airings, placed))


def overhangs(file: Path, week: ListedWeek, grid: Grid) -> Iterator[Restriction]:
    """Only part of such a program is on the grid, so it cannot move."""
    for one, (show, start) in zip(week.airings, grid, strict=True):
        if one.overhangs:
            name = f"{file.name}: {show} at {start} is partly outside the hours"
            yield Restriction(name, "fixed", (show,), frozenset([start]))


def notes_on(file: Path, week: ListedWeek, shows: Sequence[Show], table: Catalogue) -> Iterator[str]:
    def at(airings: Sequence[Listed]) -> list[str]:
        return [f"{one.programme.titles[0]} ({one.start})" for one in airings]

    if week.has_other_days:
        yield f"{file.name} was read for seven days from {week.first}. The setting `week of` chooses others."
    short = Counter(programme.titles[0] for programme in week.short)
    changed = [
        f"{show.name} ({show.minutes} min)"
        for show in shows
        if (known := table.find(show.name)) and known.minutes not in (0, show.minutes)
    ]
    findings = {
        "too short for a slot or overlapped, and left out": [
            f"{name} ({n})" if n > 1 else name for name, n in short.items()
        ],
        "partly outside the hours, and so clipped and fixed": at([o for o in week.airings if o.overhangs]),
        "taken to start on a slot": at([one for one in week.airings if one.off_slot]),
        "at a second length, and so a show of their own": [show.name for show in shows if show.version_of],
        "not as long as the shows table says": changed,
        "not in the shows table": [s.name for s in shows if table.shows and not table.find(s.title)],
    }
    for finding, names in findings.items():
        if names:
            yield f"In {file.name}, these are {finding}: {listed(names, 5)}."
