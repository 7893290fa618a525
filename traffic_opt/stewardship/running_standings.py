"""Every deal's standing, for a process that asks often. A flight that is over is not projected anew."""

import datetime as dt
from collections.abc import Hashable
from dataclasses import dataclass, field

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.model import Deal
from traffic_opt.stewardship.advertisers import advertisers_by_deal
from traffic_opt.stewardship.airtime import ChannelDay
from traffic_opt.stewardship.approved_units import approved_units
from traffic_opt.stewardship.make_good_units import MakeGoodUnits
from traffic_opt.stewardship.queries import by_liability, deliveries, first_day_to_come, known_deals
from traffic_opt.stewardship.standing import Standing, standing
from traffic_opt.store.tables.stewardship import ComingLogRow, DayRow


def _stamps(session: Session) -> dict[tuple[ChannelDay, bool], Hashable]:
    """Of each day on record, and of each coming log."""
    days = select(DayRow.channel, DayRow.date, DayRow.recorded_at, DayRow.posted_at, DayRow.totaled_at)
    coming = select(ComingLogRow.channel, ComingLogRow.date, ComingLogRow.airtime)
    return {
        ((channel, date), query is coming): hash(tuple(rest))
        for query in (days, coming)
        for channel, date, *rest in session.execute(query)
    }


def _last_day(deal: Deal, make_goods: MakeGoodUnits) -> dt.date:
    """The last that bears on it. An opening balance rests on the first day on record, wherever that is."""
    if deal.last_date is None or deal.delivered:
        return dt.date.max
    return max([deal.last_date, *make_goods.days()])


@dataclass
class RunningStandings:
    _stamps: dict[tuple[ChannelDay, bool], Hashable] = field(default_factory=dict)
    _today: dt.date = dt.date.min
    _known: dict[str, tuple[Standing, MakeGoodUnits]] = field(default_factory=dict)

    def of_all_deals(self, session: Session) -> list[Standing]:
        """The largest liability is first."""
        stamps, today, deals = _stamps(session), first_day_to_come(session), known_deals(session)
        changed = [date for ((_, date), _), _ in stamps.items() ^ self._stamps.items()]
        # A post log also says that its deal had nothing on the days since its last one.
        unrecorded = select(DayRow.date).filter_by(recorded_at=None).order_by(DayRow.date).limit(1)
        changed += filter(None, [session.scalar(unrecorded)] if changed else [])
        since = min([*changed, today, self._today])
        names, units, none = (
            advertisers_by_deal(session),
            approved_units(session, deals.values()),
            MakeGoodUnits(),
        )
        known = {
            key: (was, had)
            for key, (was, had) in self._known.items()
            if (was.deal, was.advertisers, had) == (deals.get(key), names.get(key), units.get(key, none))
            and _last_day(was.deal, had) < since
        }
        stale = {key: deal for key, deal in deals.items() if key not in known}
        delivered = deliveries(session, stale.values())
        for key, deal in stale.items():
            known[key] = standing(deal, delivered[deal.id], today, names.get(key, ())), units.get(key, none)
        self._stamps, self._today, self._known = stamps, today, known
        return by_liability(known[key][0] for key in deals)
