"""Whether a plan that was made from the site's avails still fits into the logs as they are now."""

from collections.abc import Sequence

from sqlalchemy.orm import Session

from traffic_opt.base.clock import SECOND, monday_of
from traffic_opt.base.text import count
from traffic_opt.model import name_key
from traffic_opt.model.planning import Offer
from traffic_opt.planning import claims, plan_lines, room, stored_jobs
from traffic_opt.planning.seating import Shortfall
from traffic_opt.planning.unsold_time import read_unsold_time
from traffic_opt.settings.site import Site
from traffic_opt.store.tables.plans import BookingRow


def _shortage(short: Shortfall) -> tuple[room.Cell, str]:
    line, spot = short.line, short.line.spot
    show, week = spot.programs[0], monday_of(line.first_date)
    needs = (
        f"needs {count(line.units, 'break')} for a :{spot.length // SECOND} in {show} in the week of {week}"
    )
    rivals = " and ".join(filter(None, (spot.category, spot.advertiser)))
    clear = f", of which {short.seated} free of {rivals}" if short.seated < short.with_time else ""
    return (week, name_key(show)), f"{needs}, which has {short.with_time} with the time left{clear}"


def lack_of_room_in_logs(
    session: Session, site: Site, plan: int, offers: Sequence[Offer], replaced: Sequence[BookingRow]
) -> str | None:
    """Only the shows and weeks in which it wants more than the bookings that it replaces are judged."""
    held = (one for row in replaced for one in claims.offer_of(row).holdings)
    if not (judged := room.cells_beyond((one for offer in offers for one in offer.holdings), held)):
        return None
    job = stored_jobs.job_of(session, plan)
    channel = (job and job.channel) or ""
    lines = [line for offer in offers for line in plan_lines.lines_of_offer(offer, plan, channel)]
    first, last = min(line.first_date for line in lines), max(line.last_date for line in lines)
    _, seating = read_unsold_time(session, site, without=replaced).seated(site, first, last)
    shortages = [one for one in map(_shortage, seating.try_out(lines)) if one[0] in judged]
    return room.refusal(plan, shortages) if shortages else None
