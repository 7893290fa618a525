"""The proposed log, and the breaks that a spot could move to, on the screen."""

from collections.abc import Iterable
from dataclasses import asdict

from traffic_opt.base.text import count, dollars
from traffic_opt.cli.render.terminal import Screen, print_json
from traffic_opt.report.whole_log import LogItem, WholeLog
from traffic_opt.service.review.edits import Places


def _items(screen: Screen, items: Iterable[LogItem]) -> None:
    """Not a table, which would fold the ids that the other commands need."""
    for item in items:
        trade = f"trade {item.trade}" if item.trade else ""
        came_from = item.came_from and f"from {item.came_from}"
        parts = item.name, item.contract, item.category, item.copy_code or item.house_number, trade, came_from
        text = ", ".join(filter(None, (*parts, item.held.rstrip("."))))
        screen.line(f"  {item.seconds:>4g} s  {text}. Id: {item.item}", "bold" if item.found else "")


def show_log(log: WholeLog, as_json: bool) -> None:
    if as_json:
        print_json(asdict(log))
        return
    screen = Screen()
    if log.found is not None:
        screen.line(f"{count(log.found, 'item')} found.")
    if log.bin:
        screen.heading("In the bin", "bold red")
        _items(screen, log.bin)
    for brk in log.breaks:
        screen.heading(f"{brk.place}, {brk.seconds:g} s{', lost' if brk.lost else ''}")
        _items(screen, brk.items)


def show_places(places: Places, as_json: bool, *, one_break: bool) -> None:
    if as_json:
        print_json(asdict(places))
        return
    screen = Screen()
    screen.line(f"{places.spot.name}, {places.place}. This is version {places.version}.", "bold")
    if places.fixed:
        screen.line(f"It cannot be moved. {places.fixed}", "yellow")
    blocked: dict[str, list[str]] = {}
    for way in places.ways:
        rules = ". ".join(way.rules)
        if way.rules and not one_break:
            blocked.setdefault(rules, []).append(way.place.time)
            continue
        screen.heading(
            f"{way.place}{'' if way.dollars is None else f', {dollars(way.dollars, signed=True)}'}"
        )
        options = [
            *(f"--exchange {item}" for item in way.exchange),
            *(f"--along {item}" for item in way.along),
        ]
        firm = "" if way.can_override else " That cannot be overridden."
        for line in filter(
            None, (way.words, rules and f"In the way: {rules}.{firm}", one_break and " ".join(options))
        ):
            screen.line(f"  {line}")
    for rules, times in blocked.items():
        screen.heading(f"{rules}: {count(len(times), 'break')}", "yellow")
        screen.line(f"  {' '.join(times)}")
