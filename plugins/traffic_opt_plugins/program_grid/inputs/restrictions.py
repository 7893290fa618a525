"""The restrictions table: one wish of the director's in each row."""

from typing import get_args

from traffic_opt.api import did_you_mean, name_key
from traffic_opt.tables import Column, Row, word_key
from traffic_opt_plugins.program_grid.inputs import cells
from traffic_opt_plugins.program_grid.inputs.cells import DAY_MINUTES, Catalogue
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.model import Restriction, Slot, Week, WrittenKind
from traffic_opt_plugins.program_grid.problems import read_each

COLUMNS = [
    Column("rule", ["kind", "restriction"], required=True),
    Column("shows", ["show"], required=True),
    Column("days", ["day"]),
    Column("times", ["time", "start", "starts", "hours"]),
    Column("name", ["note", "why"]),
]
KINDS: tuple[WrittenKind, ...] = get_args(WrittenKind)
_ABOUT_SLOTS = ("fixed", "limited", "barred", "reserved")


def _kind(row: Row) -> WrittenKind:
    word = word_key(row.need(row.text, "rule"))
    for kind in KINDS:
        if kind == word:
            return kind
    hint = did_you_mean(word, KINDS) or f" They are: {', '.join(KINDS)}."
    raise row.error("rule", f"is not a rule.{hint}")


def _slots(row: Row, week: Week) -> frozenset[Slot]:
    days, entries = row.weekdays("days"), cells.time_entries(row, "times")
    if days is None and not entries:
        raise row.error(None, "the rule needs days, times or both")
    on_days = [slot for slot in week.slots if days is None or slot.day in days]
    if not on_days:
        raise row.error("days", "has no slot in the week table")
    slots: set[Slot] = set()
    for entry in entries:
        minutes = cells.minutes_of_day(entry, "times")
        if not (found := [slot for slot in on_days if slot.minute % DAY_MINUTES in minutes]):
            raise entry.error("times", "is not a slot of the week table on those days")
        slots.update(found)
    return frozenset(slots or on_days)


def _restriction(row: Row, week: Week, catalogue: Catalogue) -> Restriction:
    kind, named = _kind(row), catalogue.several(row, "shows")
    if kind in ("limited", "barred", "reserved") and "minutes:" not in name_key(row.text("shows")):
        named = catalogue.versions(named)
    shows = tuple(show.name for show in named)
    wording = " ".join(filter(None, [kind, *(row.text(column) for column in ("shows", "days", "times"))]))
    name = f"{row.table.sheet.file.name} row {row.line}: {row.text('name') or wording}"
    if kind in _ABOUT_SLOTS:
        return Restriction(name, kind, shows, _slots(row, week))
    for column in ("times",) if kind == "strip" else ("days", "times"):
        if row.text(column):
            raise row.error(column, f"does not go with {kind!r}. Put it in a row of the rule 'limited'.")
    if kind in ("together", "order") and len(shows) < 2:
        raise row.error("shows", "is one show, and a block needs two or more. Divide them with semicolons.")
    if days := row.weekdays("days"):
        return Restriction(name, kind, shows, days=tuple(sorted(days)))
    return Restriction(name, kind, shows)


def read_restrictions(folder: GridFolder, week: Week, catalogue: Catalogue) -> tuple[Restriction, ...]:
    rows = folder.optional("restrictions", COLUMNS) or ()
    return tuple(read_each(rows, lambda row: _restriction(row, week, catalogue)))
