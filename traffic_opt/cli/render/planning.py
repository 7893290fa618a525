"""Planning results and bookings on the screen."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from traffic_opt.base.text import count, dollars, printable
from traffic_opt.cli.render.terminal import Screen, print_json
from traffic_opt.model.planning import PlanningResult, PlanningTable
from traffic_opt.planning.cells import cells_of, figure_columns

if TYPE_CHECKING:
    from traffic_opt.planning.order_listing import ListedLine
    from traffic_opt.store.tables.plans import BookingRow, GridChoiceRow

MOST_COLUMNS = 12
MOST_ROWS = 50


def _show_table(screen: Screen, table: PlanningTable) -> None:
    rows = cells_of(table)[:MOST_ROWS]
    texts = [[cell.text for cell in row] for row in rows]
    screen.table(table.title, list(map(printable, table.header)), texts, right=figure_columns(rows))
    if more := len(table.rows) - len(rows):
        screen.line(f"... and {count(more, 'more row')} in the workbook (--out).", "dim")
    if table.note:
        screen.line(table.note, "dim")


def show_result(result: PlanningResult, as_json: bool) -> None:
    """The answer comes last, where the eye is when the tables have scrolled by."""
    if as_json:
        print_json(result.figures)
        return
    screen, tables = Screen(), [table for table in result.tables if table.rows]
    for table in tables:
        if len(table.header) <= MOST_COLUMNS:
            _show_table(screen, table)
    screen.heading(result.title)
    for line in result.lines:
        screen.line(line)
    if wide := [table.title for table in tables if len(table.header) > MOST_COLUMNS]:
        screen.line(f"Too wide for the screen, and in the workbook (--out): {'; '.join(wide)}.", "dim")


def _lines_of(row: "BookingRow", lines: Sequence["ListedLine"]) -> list[dict[str, object]]:
    return [one.model_dump(mode="json") for one in lines if (one.deal, one.origin) == (row.name, "plan")]


def show_bookings(
    title: str, rows: Sequence["BookingRow"], as_json: bool, lines: Sequence["ListedLine"] = ()
) -> None:
    if as_json:
        fields = ("plan", "units", "dollars", "booked_by", "cancelled_by", "option")
        print_json(
            [
                {
                    "deal": row.name,
                    **{name: getattr(row, name) for name in fields},
                    "lines": _lines_of(row, lines),
                }
                for row in rows
            ]
        )
    elif rows:
        texts = [
            (
                str(r.plan),
                r.name + (f" ({r.option})" if r.option else ""),
                f"{r.units:,}",
                dollars(r.dollars),
                r.booked_by,
            )
            for r in rows
        ]
        Screen().table(title, ("Plan", "Deal", "Units", "Dollars", "Booked by"), texts, right=[0, 2, 3])
    else:
        Screen().line("No plan is booked.")


def show_choices(title: str, rows: Sequence["GridChoiceRow"], as_json: bool) -> None:
    if as_json:
        fields = ("channel", "chosen_by", "undone_by")
        print_json(
            [
                {"grid": r.plan, "first_date": str(r.first_date)} | {n: getattr(r, n) for n in fields}
                for r in rows
            ]
        )
    elif rows:
        texts = [(str(row.plan), str(row.first_date), row.channel, row.chosen_by) for row in rows]
        Screen().table(title, ("Grid", "From", "Channel", "Chosen by"), texts, right=[0])
    else:
        Screen().line("No grid is chosen, so forecasts keep each weekday's last schedule.")
