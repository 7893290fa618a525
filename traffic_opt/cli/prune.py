"""`traffic-opt prune`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from traffic_opt.cli.service import Folder

if TYPE_CHECKING:
    from traffic_opt.settings.site import Site


def prune(
    site: Folder = Path(),
    keep_days: Annotated[
        int | None, typer.Option(metavar="N", help="Keep this many days, in place of `retention.keep_days`.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would be pruned, and change nothing.")
    ] = False,
) -> None:
    """Prune old logs, airings and uploads. The audit trail and the deals' totals are kept."""
    from collections import deque

    from traffic_opt import store
    from traffic_opt.base.errors import TrafficOptError
    from traffic_opt.base.text import count
    from traffic_opt.service.retention import pruning
    from traffic_opt.settings.site import FEWEST_DAYS_KEPT, MOST_DAYS_KEPT, load_site
    from traffic_opt.stewardship.make_goods.rounds import today_at
    from traffic_opt.store import space
    from traffic_opt.store.base import now

    settings = load_site(site.absolute())
    if (days := settings.retention.keep_days if keep_days is None else keep_days) is None:
        raise TrafficOptError("Retention is off. Set `keep_days` under [retention], or give --keep-days.")
    if not FEWEST_DAYS_KEPT <= days <= MOST_DAYS_KEPT:
        raise TrafficOptError(
            f"--keep-days must be from {FEWEST_DAYS_KEPT} to {MOST_DAYS_KEPT:,}, not {days}."
        )
    with store.reading(settings, at_one_moment=False) as session:
        if session is None:
            print("The site has no database yet, so there is nothing to prune.")
            return
        planned = pruning.plan(session, settings, today_at(settings, now()), days)
    before = space.size_of(settings)
    if not planned:
        print(f"Nothing from before {planned.needed.cutoff} can be pruned.")
    elif dry_run:
        print(f"This would prune {planned.in_words()}. Nothing was changed.")
    else:
        deque(pruning.carry_out(settings, planned, now(), "prune command"), 0)
        print(f"Pruned {planned.in_words()}.")
    for reason, kept in planned.days_kept.items():
        print(f"Older days that stay whole, because {reason}: {kept:,}.")
    if planned.airings_kept:
        print(f"Deals that are running or are still owed keep {count(planned.airings_kept, 'older airing')}.")
    if dry_run:
        return
    if (planned or space.free_in(settings) != 0) and not _give_back(settings):
        print("The service is running, so the database keeps its size, and new days will use the free space.")
        print("To give that space back to the disk, stop the service and run this command again.")
    else:
        print(f"The database went from {before / 1e6:,.1f} MB to {space.size_of(settings) / 1e6:,.1f} MB.")


def _give_back(site: "Site") -> bool:
    """Not if that would hold up a running service for long."""
    from traffic_opt.service.lock import is_held
    from traffic_opt.store import space

    if may := space.is_quick_to_give_back(site) or not is_held(site.folder):
        space.give_back(site)
    return may
