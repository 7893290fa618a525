"""Chooses a kept grid to air from a date, and undoes the choice. Both need a session from `store.writing`."""

import datetime as dt
from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.base.text import printable
from traffic_opt.forecasting.chosen_grid import ChosenGrid
from traffic_opt.model import name_key
from traffic_opt.planning import stored_jobs, stored_results
from traffic_opt.planning.grid_weeks import chosen_grid
from traffic_opt.settings.site import Site
from traffic_opt.store import audit
from traffic_opt.store.base import now
from traffic_opt.store.tables.avails import LogBreaksRow
from traffic_opt.store.tables.plans import GridChoiceRow


class ChoiceRefused(TrafficOptError):
    """Nothing was changed."""


def standing(session: Session) -> Sequence[GridChoiceRow]:
    """By first date. Of two with one date, the later choice comes last, and wins."""
    rows = select(GridChoiceRow).filter_by(undone_at=None)
    return session.scalars(rows.order_by(GridChoiceRow.first_date, GridChoiceRow.id)).all()


def describe(row: GridChoiceRow) -> str:
    return f"Grid {row.plan}{f' on {row.channel}' if row.channel else ''} from {row.first_date}"


def _channels(session: Session | None, site: Site) -> dict[str, str]:
    """By `name_key`: those that the logs name, or before the first log those of the settings."""
    spelt = {name_key(name): name for name in (one.name_in_log or key for key, one in site.channels.items())}
    logged = session.scalars(select(LogBreaksRow.channel).distinct()).all() if session else ()
    return {key: spelt.get(key, key) for key in sorted(logged or spelt) if key}


def channel_names(site: Site) -> list[str]:
    with store.reading(site) as session:
        return list(_channels(session, site).values())


def _channel(session: Session, site: Site, number: int, given: str | None) -> str:
    job = stored_jobs.job_of(session, number)
    channel, known = printable(given or (job and job.channel) or "")[:200], _channels(session, site)
    names = ", ".join(known.values())
    if channel and known and name_key(channel) not in known:
        raise ChoiceRefused(f"The site has no channel {channel!r}, only {names}.")
    if not channel and len(known) > 1:
        raise ChoiceRefused(f"Say which channel grid {number} is for: {names}.")
    return channel


def choose(
    session: Session, site: Site, number: int, first_date: dt.date, who: str, channel: str | None = None
) -> GridChoiceRow:
    """In place of an earlier choice of the same grid for the channel."""
    plan = stored_results.find(session, number)
    figures = stored_results.result_of(plan).figures
    if plan.kind != stored_results.GRID or not figures.get("best_grid"):
        raise ChoiceRefused(f"Result {number} is not a program grid with shows in it.")
    try:
        chosen_grid(number, first_date, figures, site.day_start)
    except (KeyError, TypeError, ValueError):
        raise ChoiceRefused(f"Grid {number} does not list its shows by day, start and minutes.") from None
    channel, who = _channel(session, site, number, channel), printable(who)
    for old in standing(session):
        if (old.plan, name_key(old.channel)) == (number, name_key(channel)):
            _undo(session, old, who)
    row = GridChoiceRow(plan=number, channel=channel, first_date=first_date, chosen_by=who, chosen_at=now())
    session.add(row)
    audit.record(session, "grid_chosen", describe(row), who=who)
    return row


def _undo(session: Session, row: GridChoiceRow, who: str) -> None:
    row.undone_by, row.undone_at = who, now()
    audit.record(session, "grid_choice_undone", describe(row), who=who)


def undo(session: Session, number: int, who: str) -> list[GridChoiceRow]:
    stored_results.find(session, number)
    if not (rows := [row for row in standing(session) if row.plan == number]):
        raise ChoiceRefused(f"Grid {number} is not chosen, so there is nothing to undo.")
    for row in rows:
        _undo(session, row, printable(who))
    return rows


def chosen_grids(session: Session, site: Site) -> list[tuple[str, ChosenGrid]]:
    """Each with the `name_key` of its channel."""
    found = []
    for row in standing(session):
        figures = stored_results.result_of(stored_results.find(session, row.plan)).figures
        found.append((name_key(row.channel), chosen_grid(row.plan, row.first_date, figures, site.day_start)))
    return found
