"""What `traffic-opt orders` prints."""

from collections.abc import Sequence
from pathlib import Path

from traffic_opt.base.text import count, dollars
from traffic_opt.cli.render.terminal import Screen, print_json
from traffic_opt.planning.order_listing import ListedLine, Selection, totals


def _show_deal(screen: Screen, lines: list[ListedLine]) -> None:
    states = totals(lines)
    header = ("Line", "Show", "From", "Length", "Rate", "Spots", *(state.title() for state in states))
    rows = [
        (
            one.line,
            one.show,
            str(one.first_date),
            f":{one.seconds:02}",
            "No charge" if one.origin == "make-good" else dollars(one.rate),
            *(f"{getattr(one, name):,}" for name in ("units", *states)),
        )
        for one in lines
    ]
    sources = ", ".join(dict.fromkeys(one.source for one in lines))
    screen.table(f"{lines[0].deal} ({sources})", header, rows, right=range(3, len(header)))


def show_orders(
    lines: list[ListedLine],
    selection: Selection,
    files: Sequence[Path],
    warnings: Sequence[str],
    as_json: bool,
) -> None:
    if as_json:
        listed = [one.model_dump(mode="json") for one in lines]
        print_json({"lines": listed, "files": list(map(str, files)), "warnings": list(warnings)})
        return
    screen = Screen()
    if not lines:
        screen.line(selection.why_empty)
        return
    for deal in dict.fromkeys(one.deal for one in lines):
        _show_deal(screen, [one for one in lines if one.deal == deal])
    states = ", ".join(f"{number:,} {state}" for state, number in totals(lines).items())
    screen.heading(
        f"{count(len(lines), 'line')}, {count(sum(one.units for one in lines), 'spot')}: {states}."
    )
    for file in files:
        screen.line(f"Wrote {file}")
    for warning in warnings:
        screen.line(f"Warning: {warning}", "yellow")
