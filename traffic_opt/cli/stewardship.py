"""`traffic-opt record`, `post`, `lift`, `weights` and `override`."""

import datetime as dt
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from traffic_opt.cli.options import AsJson, Channel, Date, LogFile, SiteFolder, account_name

if TYPE_CHECKING:
    from traffic_opt.plugins.manager import Plugins


def register(app: typer.Typer) -> None:
    for command in (record, post, lift, weights, override):
        app.command()(command)


def _plugins(site: Path | None, files: list[Path] | None = None) -> "Plugins":
    from traffic_opt.plugins.manager import Plugins
    from traffic_opt.settings.site import load_site

    return Plugins(load_site(site, near=files[0] if files else None))


def record(
    log_file: LogFile,
    result_file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[RESULT]", help="Name the approved log. Without one, the log is recorded as unchanged."
        ),
    ] = None,
    as_json: AsJson = False,
    site: SiteFolder = None,
    channel: Channel = None,
    date: Date = None,
) -> None:
    """Keep a day's log and its approved result, for posting and for its lift."""
    from traffic_opt import pipeline, store
    from traffic_opt.cli.render import deals
    from traffic_opt.model.copy_counts import overruns
    from traffic_opt.optimizer.flight_breaches import flight_breaches
    from traffic_opt.pipeline.approved_log import load_result
    from traffic_opt.ratings.library import history
    from traffic_opt.stewardship import posting
    from traffic_opt.stewardship.queries import lifts
    from traffic_opt.tables import log_warning

    plugins = _plugins(site, [log_file])
    original = pipeline.load(log_file, plugins, channel, date).log
    result = load_result(result_file, original, plugins, channel, date) if result_file else original
    breaches = flight_breaches(original, result.lineup, plugins) if result_file else ()
    for breach in (*breaches, *map(str, overruns(result))):
        log_warning(
            breach.rstrip("."), "It is recorded all the same. If it has not aired, optimize the log again."
        )
    ratings = history(plugins, original.channel)
    with store.writing(plugins.site) as session:
        posting.record_day(session, original, result)
        if ratings:
            posting.restate(session, original.channel, ratings, since=original.day.date)
        days = [one for one in lifts(session, original.channel) if one.date == original.day.date]
    deals.show_lifts(days, as_json)


def post(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="[AS_RUN]...", help="Name the as-run logs.")
    ] = None,
    replace: Annotated[
        bool,
        typer.Option(
            "--replace",
            help="Treat these files as complete, so that they replace everything posted for their days.",
        ),
    ] = False,
    as_json: AsJson = False,
    site: SiteFolder = None,
    channel: Channel = None,
    date: Date = None,
) -> None:
    """Post as-run logs, and bring every day up to date with the site's ratings.

    Files for one day add up. A file replaces the earlier airings of the advertisers and hours that it covers.
    """
    from traffic_opt import store
    from traffic_opt.base.files import read_file
    from traffic_opt.cli.render import deals
    from traffic_opt.model import name_key
    from traffic_opt.model.source import Source
    from traffic_opt.ratings.library import Library
    from traffic_opt.stewardship import posting
    from traffic_opt.stewardship.as_run import load_as_runs
    from traffic_opt.stewardship.queries import channels

    plugins = _plugins(site, files)
    read = load_as_runs((Source(file, read_file(file), channel, date) for file in files or ()), plugins)
    names = [as_run.channel for file in read for as_run, _ in file.days]
    if not files:
        with store.changing(plugins.site) as session:
            names = [channel] if channel else channels(session)
    library = Library(plugins)
    ratings = {name_key(name): library.history(name) for name in dict.fromkeys(names)}
    with (store.writing if files else store.changing)(plugins.site) as session:
        restated = sum(posting.restate(session, name, known) for name, known in ratings.items() if known)
        posted = posting.post_files(session, read, ratings, whole_days=replace)
    deals.show_postings(posted, restated, as_json, library.held_back())


def lift(
    as_json: AsJson = False,
    site: SiteFolder = None,
    channel: Annotated[str | None, typer.Option(metavar="NAME", help="Show only this channel.")] = None,
) -> None:
    """Show each recorded day's forecast saving and lift, beside those realized on actual ratings."""
    from traffic_opt import store
    from traffic_opt.cli.render import deals
    from traffic_opt.settings.site import load_site
    from traffic_opt.stewardship.queries import lifts

    with store.reading(load_site(site)) as session:
        found = lifts(session, channel) if session else []
    deals.show_lifts(found, as_json, channel)


def weights(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="[LOG]...", help="Name the logs of the coming days.")
    ] = None,
    as_json: AsJson = False,
    site: SiteFolder = None,
    channel: Channel = None,
    date: Date = None,
) -> None:
    """Tell the site of the coming logs, and show each deal's chance of a make-good.

    Runs then project every deal with these logs. If the site uses weekly weights, they are worked out and
    kept. With no log, show what is known already.
    """
    from traffic_opt import store
    from traffic_opt.base.errors import InputError
    from traffic_opt.base.files import read_file
    from traffic_opt.cli.render import deals
    from traffic_opt.model.source import Source
    from traffic_opt.pipeline.daily_run import read_inputs
    from traffic_opt.ratings.library import Library, warn_of
    from traffic_opt.stewardship.stored_weights import look_ahead, weights_on

    plugins = _plugins(site, files)
    library, logs = Library(plugins), {}
    for file in files or ():
        log = read_inputs(Source(file, read_file(file), channel, date), plugins, library=library).log
        if (log.channel, log.day.date) in logs:
            raise InputError(file, None, f"it is a second log of {log.channel} on {log.day.date}")
        logs[log.channel, log.day.date] = log
    warn_of(library.held_back())
    if logs:
        with store.writing(plugins.site) as writer:
            look_ahead(writer, list(logs.values()), plugins)
    on = min((day for _, day in logs), default=dt.date.fromisoformat(date) if date else None)
    with store.reading(plugins.site) as session:
        found = weights_on(session, on) if session else []
    deals.show_weights(found, as_json)


def override(
    deal: Annotated[str, typer.Argument(metavar="DEAL", help="Name the deal.")],
    weight: Annotated[
        float | None,
        typer.Argument(metavar="[WEIGHT]", help="Give the weight. A deal that is short has a weight of 1."),
    ] = None,
    clear: Annotated[bool, typer.Option("--clear", help="Go back to the computed weight.")] = False,
    note: Annotated[
        str, typer.Option(metavar="TEXT", help="Give a reason, which is shown beside the weight.")
    ] = "",
    as_json: AsJson = False,
    site: SiteFolder = None,
) -> None:
    """Set a deal's weight by hand, or clear a weight that was set."""
    from traffic_opt import store
    from traffic_opt.cli.render import terminal
    from traffic_opt.settings.site import load_site
    from traffic_opt.stewardship.stored_weights import clear_override, set_override

    if clear == (weight is not None):
        raise typer.BadParameter("Give either a weight or --clear.")
    user = account_name()
    with store.changing(load_site(site)) as session:
        found = (
            clear_override(session, deal, user)
            if weight is None
            else set_override(session, deal, weight, user, note)
        )
    if as_json:
        terminal.print_json({"deal": found.id, "override": weight})
    else:
        state = "no longer overridden" if weight is None else f"{weight:g} until it is cleared"
        terminal.Screen().line(f"The weight of {found.id} is {state}.")
