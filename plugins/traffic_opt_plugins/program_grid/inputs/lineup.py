"""The hours to fill, and the shows to fill them with."""

from collections.abc import Collection

from traffic_opt.api import MINUTE, name_key
from traffic_opt.tables import Column, Row
from traffic_opt_plugins.program_grid.inputs import cells
from traffic_opt_plugins.program_grid.inputs.cells import DAY_MINUTES
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.model import Show, Slot
from traffic_opt_plugins.program_grid.problems import read_each

WEEK_COLUMNS = [
    Column("days", ["day"], required=True),
    Column("hours", ["times", "time"], required=True),
    Column("cpm index"),
]
SHOW = Column("show", ["title", "program", "programme"], required=True)
LENGTH_ALIASES = ["length", "duration"]
TRAITS = [Column("type", ["genre", "show type"]), Column("attractiveness")]
SHOW_COLUMNS = [
    SHOW,
    Column("minutes", LENGTH_ALIASES),
    *TRAITS,
    Column("airings"),
    Column("cost"),
    Column("cpm"),
    Column("ad minutes per hour", ["ad load"]),
]
_FACTS = {"attractiveness": 10, "cost": 1e12, "cpm": 1e12, "ad minutes per hour": 60}


def read_hours(folder: GridFolder, slot_minutes: int) -> dict[Slot, float]:
    """The week's slots in order, each with what its CPMs are multiplied by."""
    hours: dict[Slot, float] = {}
    lines: dict[int, int] = {}

    def read(row: Row) -> None:
        minutes, index = cells.span(row, "hours"), cells.amount(row, "cpm index", 0, 100)
        if minutes.start % slot_minutes or minutes.stop % slot_minutes:
            cause = f"is not in whole slots of {slot_minutes} minutes. See the setting `slot minutes`."
            raise row.error("hours", cause)
        small_hours = minutes.stop * MINUTE <= folder.site.day_start
        for day in sorted(row.need(row.weekdays, "days")):
            for minute in minutes[::slot_minutes]:
                slot = Slot(day, minute + DAY_MINUTES * small_hours)
                moment = (day * DAY_MINUTES + slot.minute) % (7 * DAY_MINUTES)
                if lines.setdefault(moment, row.line) != row.line:
                    raise row.error("hours", f"overlaps row {lines[moment]}, at {slot}")
                hours[slot] = 1.0 if index is None else index

    read_each(folder.table("week", WEEK_COLUMNS), read)
    return dict(sorted(hours.items()))


def _show(row: Row, slot_minutes: int, listed: Collection[str]) -> Show:
    name = row.need(row.text, "show")
    is_listed = name_key(name) in listed
    minutes = 0 if is_listed and not row.text("minutes") else cells.length(row, "minutes")
    if minutes % slot_minutes and not is_listed:
        cause = f"is not a whole number of slots of {slot_minutes} minutes. See the setting `slot minutes`."
        raise row.error("minutes", cause)
    amounts = {fact: cells.amount(row, fact, 0, most) for fact, most in _FACTS.items()}
    facts = {fact: value for fact, value in amounts.items() if value is not None}
    return Show(name, minutes, row.text("type"), cells.whole(row, "airings", 1, 2016) or 0, facts)


def read_shows(folder: GridFolder, slot_minutes: int, listed: Collection[str] = ()) -> list[Show]:
    """`airings` is 0 where the table leaves it open. So may `minutes` be, for the `listed` titles."""
    shows: dict[str, Show] = {}

    def read(row: Row) -> None:
        show = _show(row, slot_minutes, listed)
        if shows.setdefault(name_key(show.name), show) is not show:
            raise row.error("show", "is listed twice. For a show that airs several times, fill in `airings`.")

    if "shows" in folder.files or not folder.is_listing("today"):
        read_each(folder.table("shows", SHOW_COLUMNS), read)
    return list(shows.values())
