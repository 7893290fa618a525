"""The hours to fill, and the shows to fill them with."""

from traffic_opt.api import MINUTE, name_key
from traffic_opt.tables import Column, Row
from traffic_opt_plugins.program_grid.inputs import cells
from traffic_opt_plugins.program_grid.inputs.cells import DAY_MINUTES
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.model import Show, Slot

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
    Column("minutes", LENGTH_ALIASES, required=True),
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
    for row in folder.table("week", WEEK_COLUMNS):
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
    return dict(sorted(hours.items()))


def _show(row: Row, slot_minutes: int) -> Show:
    minutes, airings = cells.length(row, "minutes"), cells.amount(row, "airings", 1, 2016)
    if minutes % slot_minutes:
        cause = f"is not a whole number of slots of {slot_minutes} minutes. See the setting `slot minutes`."
        raise row.error("minutes", cause)
    if airings and airings % 1:
        raise row.error("airings", "is not a whole number")
    amounts = {name: cells.amount(row, name, 0, most) for name, most in _FACTS.items()}
    facts = {name: value for name, value in amounts.items() if value is not None}
    return Show(row.need(row.text, "show"), minutes, row.text("type"), int(airings or 0), facts)


def read_shows(folder: GridFolder, slot_minutes: int) -> list[Show]:
    """`airings` is 0 where the table leaves it open."""
    shows: dict[str, Show] = {}
    for row in folder.table("shows", SHOW_COLUMNS):
        show = _show(row, slot_minutes)
        if shows.setdefault(name_key(show.name), show) is not show:
            raise row.error("show", "is listed twice. For a show that airs several times, fill in `airings`.")
    return list(shows.values())
