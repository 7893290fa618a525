"""`traffic-opt init`, `serve` and `upgrade`."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

Folder = Annotated[
    Path, typer.Option("--site", metavar="DIR", help="Use the traffic-opt.toml in this folder.")
]


def register(app: typer.Typer) -> None:
    app.command()(init)
    app.command()(serve)
    app.command()(upgrade)


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Name a folder that is new or empty.")],
    demo: Annotated[
        bool, typer.Option("--demo", help="Fill the site with an invented network and tomorrow's log.")
    ] = False,
) -> None:
    """Write a site folder for the service, with commented settings."""
    from traffic_opt.cli.render import terminal
    from traffic_opt.settings.folder import SETTINGS_FILE
    from traffic_opt.settings.template import local_zone, settings_text, write_site

    screen = terminal.Screen()
    if demo:
        from traffic_opt.cli.demo_business import add_demo_business
        from traffic_opt.demo.site import write_demo_site

        screen.line("Making an invented network, and optimizing and posting its last week...")
        log = write_demo_site(folder)
        add_demo_business(folder)
        screen.line(f"Tomorrow's log is {log}. Now run:")
    else:
        write_site(folder, settings_text(local_zone()))
        screen.line(
            f"Wrote {folder / SETTINGS_FILE}. Set the time zone and name your channels in it. Then run:"
        )
    show_next_steps(folder)


def serve(
    site: Folder = Path(),
    port: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=0,
            max=65535,
            help="Listen on this port instead of the one in the settings. Port 0 takes any free port.",
        ),
    ] = None,
) -> None:
    """Run the scheduler and the review pages, until Ctrl-C or SIGTERM."""
    from traffic_opt.cli.serve_process import run_service
    from traffic_opt.settings.site import load_site

    run_service(load_site(site.absolute()), port)


def upgrade(site: Folder = Path()) -> None:
    """Bring the database of an older release up to this one. Back it up first."""
    from traffic_opt import store
    from traffic_opt.settings.folder import SETTINGS_FILE
    from traffic_opt.settings.site import Site, load_site
    from traffic_opt.store.location import DATABASE_FILE, has_database

    # A folder may have a database and no settings file.
    bare = (site / DATABASE_FILE).is_file() and not (site / SETTINGS_FILE).exists()
    settings = Site(folder=site) if bare else load_site(site)
    if not has_database(settings):
        print("The site has no database yet, so there is nothing to upgrade.")
        return
    with store.writing(settings):
        pass  # opening it to write migrates it, in one transaction
    print("The database is up to date.")


def show_next_steps(site: Path) -> None:
    """Printed plainly, since a wrapped line cannot be pasted."""
    from traffic_opt.settings.service import ServiceSettings

    command, folder, default = program(), quoted(site), ServiceSettings()
    print()
    print(f"    {command} users add admin --role admin --site {folder}")
    print(f"    {command} serve --site {folder}")
    print(f"\nOpen http://{default.host}:{default.port}/ and sign in as admin, with the password you chose.")


def program() -> str:
    """How to call this installation, whose folder may not be on the PATH."""
    import shutil

    ours = shutil.which("traffic-opt", path=Path(sys.executable).parent)
    if ours is None:
        return f"{quoted(Path(sys.executable))} -m traffic_opt"
    if ours == shutil.which("traffic-opt"):
        return "traffic-opt"
    path, here = Path(ours), Path.cwd()
    return quoted(path.relative_to(here) if here in path.parent.parents else path)


def quoted(path: Path) -> str:
    """As it would be typed in this system's shell."""
    import shlex
    import subprocess

    return subprocess.list2cmdline([path]) if os.name == "nt" else shlex.quote(str(path))
