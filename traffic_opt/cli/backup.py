"""`traffic-opt backup` and `restore`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from traffic_opt.cli.service import Folder

if TYPE_CHECKING:
    from collections.abc import Iterator

    from traffic_opt.backup.archive import Manifest
    from traffic_opt.backup.catching_up import CaughtUp
    from traffic_opt.backup.restoring import Restored


def register(app: typer.Typer) -> None:
    app.command()(backup)
    app.command()(restore)
    app.command()(catch_up)


def _contents(manifest: "Manifest") -> str:
    from traffic_opt.base.text import count

    files = count(len(manifest.members) - bool(manifest.revision), "file")
    return (
        f"It holds the database and {files}." if manifest.revision else f"It holds {files}, and no database."
    )


def backup(
    target: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="Name a new file, or a folder in which to make one named by the time."
        ),
    ],
    site: Folder = Path(),
) -> None:
    """Save the site's database, settings, rules, orders and ratings. The service may be running."""
    from traffic_opt.backup.making import back_up, file_for
    from traffic_opt.settings.site import load_site
    from traffic_opt.store.base import now

    at = now()
    manifest = back_up(load_site(site.absolute()), path := file_for(target, at), at)
    print(f"Wrote {path} ({path.stat().st_size / 1e6:,.1f} MB). {_contents(manifest)}")
    print("It has contracts and password hashes, so keep it private.")


def _caught_up(found: "CaughtUp", has_journal: bool) -> "Iterator[str]":
    if found.delivered:
        yield f"These logs were delivered since, and are now on record again: {', '.join(found.delivered)}."
    elif has_journal:
        yield "No log was delivered since."
    if not has_journal:
        yield (
            "The journal does not show all that was delivered since. "
            "So each log that may have gone out is held on the queue, until staff have checked it."
        )
    if found.in_doubt:
        yield f"These are held so far: {', '.join(found.in_doubt)}."
    yield from found.notes


def _report(done: "Restored") -> "Iterator[str]":
    from traffic_opt.base.text import count

    made = f"{done.manifest.made_at:%Y-%m-%d %H:%M} UTC"
    yield f"Restored the database from the backup of {made}, and {count(done.files, 'file')} that differed."
    if done.replaced:
        yield f"What was replaced is in {done.replaced}."
    if done.set_aside:
        yield f"Files from other folders were not put back. Those that differ are in {done.set_aside}."
    yield from _caught_up(done.caught_up, done.has_journal)
    yield "Users, passwords and tokens are as they were in the backup, and everyone must sign in again."


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Name a file that `backup` made.")],
    site: Annotated[
        Path | None,
        typer.Option(
            "--site",
            metavar="DIR",
            help="Restore into this folder. The default is the current one, if it is a site.",
        ),
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Restore over a site that has data. What is replaced is kept.")
    ] = False,
    database_only: Annotated[
        bool,
        typer.Option(
            "--database-only", help="Leave the files, and fill the database that the site's settings name."
        ),
    ] = False,
    nothing_delivered: Annotated[
        bool,
        typer.Option(
            "--nothing-delivered", help="Vouch that the journal lacks no delivery, so that no log is held."
        ),
    ] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Check that the backup is whole, and restore nothing.")
    ] = False,
) -> None:
    """Restore a backup, with the service stopped. A log that was delivered since stays delivered."""
    from traffic_opt.backup import restoring
    from traffic_opt.base.text import printable
    from traffic_opt.settings.folder import SETTINGS_FILE
    from traffic_opt.store.base import now

    if check:
        manifest = restoring.check(file)
        print(f"The backup of {manifest.made_at:%Y-%m-%d %H:%M} UTC is whole. {_contents(manifest)}")
        return
    if site is None and not Path(SETTINGS_FILE).is_file():
        raise typer.BadParameter(
            "The current folder is not a site. Name the folder to restore into with --site."
        )
    options = restoring.Options(replace, database_only, nothing_delivered)
    print(
        *map(printable, _report(restoring.restore(file, (site or Path()).absolute(), options, now()))),
        sep="\n",
    )


def catch_up(site: Folder = Path()) -> None:
    """Record the journal's deliveries in a database that was lost or copied back. Stop the service first."""
    from traffic_opt.backup import restoring
    from traffic_opt.base.errors import InputError
    from traffic_opt.base.text import printable
    from traffic_opt.service import journal
    from traffic_opt.settings.site import load_site
    from traffic_opt.store.base import now
    from traffic_opt.store.location import has_database

    settings = load_site(site.absolute())
    if not (has_database(settings) or journal.tokens(settings)):
        raise InputError(settings.folder, None, "this site has no database and no journal. Restore a backup.")
    lines = _caught_up(*restoring.catch_up(settings, now()))
    print("The database has been compared with the journal.", *map(printable, lines), sep="\n")
