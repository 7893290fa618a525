"""The programs table, and the headings of the site's own columns."""

from difflib import get_close_matches

from traffic_opt.api import Log, name_key
from traffic_opt.tables import Row, is_demo
from traffic_opt_adapters.orders.orders import Orders

_OWNERS = {
    "lines": "spot",
    "spots": "spot",
    "bin": "spot",
    "deals": "deal",
    "audiences": "break",
    "programs": "program",
}


def read_programs(log: Log, orders: Orders) -> dict[str, dict[str, str]]:
    """The columns of the programs that the log has. A standing table lists many more, which is no fault."""
    aired = {name_key(brk.program): brk.program for brk in log.breaks if brk.program.strip()}
    said_in: dict[str, dict[str, Row]] = {}
    for row in orders.rows_in_force("programs", "program"):
        said = said_in.setdefault(name_key(row.need(row.text, "program")), {})
        for heading, text in row.extra().items():
            if name_key(said.setdefault(heading, row).extra()[heading]) != name_key(text):
                raise row.error(row.table.header.index(heading), f"disagrees with {said[heading].place}")
    if "programs" in orders.tables:
        _warn_of_missed_programs(orders, aired, set(said_in))
    programs = {name_key(name): dict(columns) for name, columns in log.programs.items()}
    for key in aired.keys() & said_in.keys():
        programs[key] = programs.get(key, {}) | {
            name: row.extra()[name] for name, row in said_in[key].items()
        }
    return {aired.get(key, key): programs[key] for key in sorted(programs)}


def _warn_of_missed_programs(orders: Orders, aired: dict[str, str], listed: set[str]) -> None:
    """A children's program whose row is misspelt would quietly lose its protection."""
    file, remedy = orders.tables["programs"][-1].sheet.file.name, "Write each name as the log does."
    if listed.isdisjoint(aired):
        orders.warn(f"{file}: no row of programs names a program of this log", remedy)
        return
    for key in sorted(aired.keys() - listed):
        if close := get_close_matches(key, listed - aired.keys(), n=1, cutoff=0.85):
            orders.warn(f"{file}: the program {aired[key]!r} has no row. Is it {close[0]!r}?", remedy)


def own_columns(log: Log, orders: Orders) -> dict[str, list[str]]:
    headings = {str(owner): set(names) for owner, names in log.own_columns.items()}
    for name, tables in orders.tables.items():
        own = {heading for table in tables for heading in table.others.values() if not is_demo(heading)}
        if name in _OWNERS and own:
            headings[_OWNERS[name]] = headings.get(_OWNERS[name], set()) | own
    return {owner: sorted(names) for owner, names in headings.items()}
