"""What the planning commands share: run a kind of job, show it, write it, keep it and book it."""

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from traffic_opt import store
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.base.files import write_atomically
from traffic_opt.base.text import printable
from traffic_opt.cli.users import operator
from traffic_opt.model.planning import PlanningJob, PlanningResult
from traffic_opt.planning import outputs
from traffic_opt.planning.finished_job import FinishedJob
from traffic_opt.planning.jobs import ask_plugins, is_set_up, run_job
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.folder import SETTINGS_FILE
from traffic_opt.settings.site import Site, load_site


def _plugins(site: Path | None, folder: Path) -> Plugins:
    return Plugins(load_site(site, near=folder / SETTINGS_FILE))


def _teller(as_json: bool) -> Callable[[str], None]:
    """Beside JSON, what was done goes to standard error."""
    return lambda line: print(printable(line), file=sys.stderr if as_json else sys.stdout)


def _tell_and_book(
    finished: FinishedJob, number: int, site: Site, tell: Callable[[str], None], *, book: bool
) -> None:
    from traffic_opt.planning import booking, stored_results

    page = "grids" if finished.kind == stored_results.GRID else "plans"
    tell(f"Kept as {finished.kind} {number}. Its page is /{page}/{number}.")
    if book:  # apart, so that a plan that is refused is still kept
        with store.writing(site) as session:
            rows = booking.book(session, number, operator(), site=site)
        for row in rows:
            tell(f"Booked {booking.describe(row)}.")
    elif finished.result.offers:
        tell(f"It holds no inventory until it is booked: traffic-opt bookings --book {number}")
    elif finished.kind == stored_results.GRID:
        tell(f"To forecast and sell by it: traffic-opt grids --choose {number} --from YYYY-MM-DD")


def run_and_show(
    kind: str,
    folder: Path,
    options: Mapping[str, Any],
    *,
    site: Path | None = None,
    as_json: bool = False,
    out: Path | None = None,
    channel: str | None = None,
    book: bool = False,
) -> PlanningResult:
    """A whole command. Options that are None are left to the plugin. Only `out` and a site are written to."""
    from traffic_opt.cli.render.planning import show_result

    plugins, tell = _plugins(site, folder), _teller(as_json)
    if book and not is_set_up(plugins.site):
        raise TrafficOptError(
            f"--book needs a site to keep the booking. Give the --site of a {SETTINGS_FILE}."
        )
    if out:
        outputs.check_out(out)
    given = {name: value for name, value in options.items() if value is not None}
    finished = run_job(kind, folder, plugins, given, channel)
    show_result(finished.result, as_json)
    for path in outputs.write_result(finished.result, out) if out else ():
        tell(f"Wrote {path}")
    if is_set_up(plugins.site):
        from traffic_opt.planning.keeping import keep_with_inputs

        number = keep_with_inputs(plugins.site, finished, given, operator(), channel)
        _tell_and_book(finished, number, plugins.site, tell, book=book)
    return finished.result


def write_proposal(result: PlanningResult, path: Path, as_json: bool) -> None:
    if outputs.PROPOSAL not in result.files:
        raise TrafficOptError(
            "No proposal was written. Only a single client's plan with commercials has one."
        )
    write_atomically(path, result.files[outputs.PROPOSAL])
    lacks = "; ".join(result.figures.get("proposal_lacks", ()))
    _teller(as_json)(f"Wrote {path}" + (f". It lacks {lacks}." if lacks else ""))


def write_rate_card(result: PlanningResult, path: Path, as_json: bool) -> None:
    if outputs.RATE_CARD not in result.files:
        raise TrafficOptError("No rate card was written, since the snapshot's plugin proposes none.")
    write_atomically(path, result.files[outputs.RATE_CARD])
    _teller(as_json)(f"Wrote {path}")


def write_template(
    kind: str, folder: Path, options: Mapping[str, Any], *, site: Path | None = None, as_json: bool = False
) -> None:
    """The example tables of a kind of job, into a folder that has none of them."""
    from traffic_opt.cli.render.terminal import print_json

    result = ask_plugins(PlanningJob(f"{kind}-template", folder, options), _plugins(site, folder))
    written, tell = outputs.write_templates(result, folder), _teller(as_json)
    if as_json:
        print_json({"files": list(map(str, written))})
    for line in (*(f"Wrote {path}" for path in written), *result.lines):
        tell(line)
