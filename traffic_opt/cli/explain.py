"""`traffic-opt explain`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from traffic_opt.cli.options import AsJson, Channel, Date, LogFile, Seed, SiteFolder

if TYPE_CHECKING:
    from traffic_opt.model import Log
    from traffic_opt.plugins.manager import Plugins


def explain(
    log_file: LogFile,
    spot: Annotated[
        str | None,
        typer.Option(
            "--spot", metavar="ID", help="Ask why this spot cannot go in the break that --break names."
        ),
    ] = None,
    brk: Annotated[
        str | None,
        typer.Option("--break", metavar="ID", help="Name the break by its id, or by a time such as 20:15."),
    ] = None,
    work: Annotated[
        int,
        typer.Option(
            "--work-limit",
            metavar="N",
            min=1,
            help="Try this many moves in each of the runs that price the rules.",
        ),
    ] = 6_000_000,
    seed: Seed = 0,
    as_json: AsJson = False,
    site: SiteFolder = None,
    channel: Channel = None,
    date: Date = None,
) -> None:
    """Show what each rule costs, or why a spot cannot go in a break."""
    if (spot is None) != (brk is None):
        raise typer.BadParameter("Give both --spot and --break, or neither.")
    from traffic_opt import pipeline
    from traffic_opt.base.invented import is_invented
    from traffic_opt.plugins.manager import Plugins
    from traffic_opt.settings.site import load_site

    plugins = Plugins(load_site(site, near=log_file))
    prepared = pipeline.load(log_file, plugins, channel=channel, date=date)
    source, log = prepared.source, prepared.log
    if spot is not None and brk is not None:
        _why_not(log, plugins, spot, brk, as_json)
    else:
        _costs(log, plugins, work, seed, as_json, invented=is_invented(source.data))


def _why_not(log: "Log", plugins: "Plugins", spot_name: str, break_name: str, as_json: bool) -> None:
    from traffic_opt.base.text import dollars
    from traffic_opt.cli.render.terminal import Screen, print_json
    from traffic_opt.optimizer.what_if import find_break, find_spot, in_the_way

    spot, brk = find_spot(log, spot_name), find_break(log, break_name)
    found = in_the_way(log, plugins, spot, brk)
    hard = [obstacle for obstacle in found if obstacle.dollars is None]
    effects = [obstacle for obstacle in found if obstacle.dollars is not None]
    if as_json:
        lists = {"in_the_way": list(map(asdict, hard)), "effects": list(map(asdict, effects))}
        print_json({"spot": spot.id, "break": brk.id, "allowed": not hard} | lists)
        return
    screen, who = Screen(), f"{spot.advertiser or spot.title} ({spot_name})".strip()
    verb = "is already in" if log.place_of[spot.id] == brk.id else "cannot go in" if hard else "can go in"
    screen.heading(f"{who} {verb} the {log.day.label(brk.start)} break{brk.program and f', {brk.program}'}.")
    rows = [(obstacle.rule, obstacle.says, obstacle.detail) for obstacle in hard]
    screen.table("In the way, if nothing else moves", ("Rule", "Says", "But"), rows)
    rows = [(effect.rule, effect.says, dollars(effect.dollars or 0, signed=True)) for effect in effects]
    screen.table("Forecast effect of this move alone", ("Rule", "Says", "Dollars"), rows, right=[2])


def _costs(log: "Log", plugins: "Plugins", work: int, seed: int, as_json: bool, *, invented: bool) -> None:
    from traffic_opt.base.text import dollars
    from traffic_opt.cli.render.terminal import ProgressLine, Screen, print_json
    from traffic_opt.optimizer.what_if import rule_costs

    with ProgressLine() as progress:
        found = rule_costs(log, plugins, work, seed, progress)
    if as_json:
        print_json(asdict(found))
        return
    screen = Screen()
    rows = [
        (cost.rule, dollars(cost.dollars) if cost.dollars > found.noise else "nothing clear", cost.example)
        for cost in found.costs
    ]
    title = f"What the log could gain without each rule (forecast{', on invented data' if invented else ''})"
    screen.table(title, ("Rule", "Costs", "For example"), rows, right=[1])
    screen.line()
    screen.line(
        f"With every rule it scores {dollars(found.score)}; runs differ by about {dollars(found.noise)}."
    )
    screen.line("Rules overlap, so the costs do not add up.")


def register(app: typer.Typer) -> None:
    app.command()(explain)
