"""What the other channels air: the usual week, and past dates to learn from."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from traffic_opt.api import MINUTE, name_key
from traffic_opt.tables import Column, Row
from traffic_opt_plugins.program_grid import xmltv
from traffic_opt_plugins.program_grid.inputs import cells
from traffic_opt_plugins.program_grid.inputs.cells import DAY_MINUTES, Catalogue
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.inputs.lineup import LENGTH_ALIASES
from traffic_opt_plugins.program_grid.inputs.listing import spans
from traffic_opt_plugins.program_grid.inputs.settings import Settings
from traffic_opt_plugins.program_grid.model import Case
from traffic_opt_plugins.program_grid.problems import read_each

COLUMNS = [
    Column("channel", ["network", "station", "competitor"], required=True, fill_down=True),
    Column("days", ["day"]),
    Column("date", ["air date"]),
    Column("start", ["time"], required=True),
    Column("minutes", LENGTH_ALIASES, required=True),
    Column("show", ["title", "program", "programme"]),
    Column("type", ["genre", "show type"]),
    Column("rating"),
]
STEP = 30


class Opposite(NamedTuple):
    channel: str
    show: str
    kinds: frozenset[str]
    rating: float | None
    day: dt.date | int
    """A weekday stands for every week."""
    minutes: range
    """From the midnight that begins the day."""


class Competition:
    """A competitor is opposite a half hour if it is on in the middle of it."""

    def __init__(self, airings: Sequence[Opposite] = (), monday: dt.date | None = None) -> None:
        spellings = {name_key(one.channel): one.channel for one in airings}
        airings = [one._replace(channel=spellings[name_key(one.channel)]) for one in airings]
        self.channels = sorted(spellings.values())
        self.kinds = {kind for one in airings for kind in one.kinds}
        self._monday = monday
        rated: dict[tuple[str, str], list[float]] = defaultdict(list)
        for one in airings:
            if one.rating is not None:
                rated[_identity(one)].append(one.rating)
        usual = cells.mean([rating for ratings in rated.values() for rating in ratings] or [0])
        # A show's average, and not the night's rating: a big news night lifts every channel.
        self._strength = {show: cells.mean(ratings) / usual for show, ratings in rated.items() if usual}
        self._dated: dict[int, dict[str, Opposite]] = defaultdict(dict)
        self._weekly: dict[int, dict[str, Opposite]] = defaultdict(dict)
        dated = sorted((one for one in airings if isinstance(one.day, dt.date)), key=lambda one: one.day)
        # The usual week is what the rows with weekdays say, or else what aired last.
        for one in [*dated, *(one for one in airings if isinstance(one.day, int))]:
            for minute in one.minutes[(STEP // 2 - one.minutes.start) % STEP :: STEP]:
                weekday = one.day if isinstance(one.day, int) else one.day.weekday()
                self._weekly[_of_week(weekday, minute)][one.channel] = one
                if isinstance(one.day, dt.date):
                    self._dated[_of_calendar(one.day, minute)][one.channel] = one

    def opposite(self, day: dt.date | int, minute: int) -> list[Opposite]:
        """A weekday means the week that is planned."""
        if isinstance(day, int) and self._monday:
            day = self._monday + dt.timedelta(days=day)
        if isinstance(day, int):
            return list(self._weekly.get(_of_week(day, minute), {}).values())
        usual = self._weekly.get(_of_week(day.weekday(), minute), {})
        return list((usual | self._dated.get(_of_calendar(day, minute), {})).values())

    def pressure(self, day: dt.date | int, minute: int, kind: str) -> tuple[float, float]:
        """How many average competitors are on of this type; and how far above average they all are."""
        if not self.channels:
            return 0.0, 0.0
        weights = [(self._strength.get(_identity(one), 1.0), one) for one in self.opposite(day, minute)]
        alike = sum(weight for weight, one in weights if kind in one.kinds)
        return alike, sum(weight - 1 for weight, _ in weights) / len(self.channels)


def _identity(one: Opposite) -> tuple[str, str]:
    return one.channel, name_key(one.show) or f"{sorted(one.kinds)} {one.minutes.start}"


def _of_week(weekday: int, minute: int) -> int:
    return (weekday * DAY_MINUTES + minute) % (7 * DAY_MINUTES) // STEP


def _of_calendar(date: dt.date, minute: int) -> int:
    return (date.toordinal() * DAY_MINUTES + minute) // STEP


def _from_row(row: Row, day_start: int) -> list[Opposite]:
    date, start = row.date("date"), cells.start(row, "start")
    days: Sequence[dt.date | int] = [date] if date else sorted(row.weekdays("days") or ())
    if not days:
        raise row.error(None, "the row needs days of the week, or a date")
    start += DAY_MINUTES * (start < day_start)
    minutes = range(start, start + cells.length(row, "minutes"))
    kinds, rating = frozenset(map(name_key, row.names("type"))), cells.amount(row, "rating", 0, 100)
    return [
        Opposite(row.need(row.text, "channel"), row.text("show"), kinds, rating, day, minutes) for day in days
    ]


def _from_listing(listing: xmltv.Listing) -> Iterator[Opposite]:
    for one, span in zip(listing.programmes, spans(listing.programmes, Catalogue(()), STEP), strict=True):
        date, kinds = one.start.date(), frozenset(map(name_key, one.categories))
        midnight = date.toordinal() * DAY_MINUTES
        minutes = range(span.start - midnight, span.stop - midnight)
        yield Opposite(listing.name or listing.channel, one.titles[0], kinds, None, date, minutes)


def read_competition(folder: GridFolder, case: Case, settings: Settings) -> Competition:
    if folder.is_listing("competitors"):
        ours = name_key(case.calendar.channel)
        listings = xmltv.read_all(folder.files["competitors"], settings.time_zone)
        theirs = [one for one in listings if ours not in (name_key(one.channel), name_key(one.name))]
        return Competition(
            [one for listing in theirs for one in _from_listing(listing)], case.calendar.monday
        )
    rows = folder.optional("competitors", COLUMNS) or ()
    found = read_each(rows, lambda row: _from_row(row, folder.site.day_start // MINUTE))
    return Competition([one for airings in found for one in airings], case.calendar.monday)
