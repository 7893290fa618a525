"""What is worked out. At a large site each runs in a child, where it cannot hold up the pages."""

import datetime as dt
import secrets
import time
from dataclasses import dataclass, field
from itertools import islice

from traffic_opt import store
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.flights.periods import Period
from traffic_opt.flights.stating import has_flight_rules
from traffic_opt.model import Deal
from traffic_opt.planning.avails_report import USUAL_WEEKS, AvailsReport, avails_report
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site
from traffic_opt.stewardship import follow_up
from traffic_opt.stewardship.flights.audit import FlightAudit, rule_counts
from traffic_opt.stewardship.flights.counted_days import DayCounter
from traffic_opt.stewardship.flights.kept_counts import MOST_IN_MEMORY
from traffic_opt.stewardship.make_goods import rounds
from traffic_opt.stewardship.queries import first_day_to_come
from traffic_opt.stewardship.running_standings import RunningStandings
from traffic_opt.stewardship.standing import Standing
from traffic_opt.store.tables.make_goods import MakeGoodRoundRow

COUNTED_AHEAD = dt.timedelta(weeks=15, days=-1)
"""A broadcast quarter, and the week to come."""
STEP_SECONDS = 1


@dataclass
class Sent:
    """The standings that one process has given another."""

    token: str = ""
    by_deal: dict[str, Standing] = field(default_factory=dict)


_running, _sent = RunningStandings(), Sent()  # of a child, which serves one site


def standings(site: Site, running: RunningStandings) -> list[Standing]:
    with store.reading(site, at_one_moment=False) as session:
        return running.of_all_deals(session) if session else []


def changed_standings(site: Site, token: str) -> tuple[str, list[Standing | str]]:
    """One that is as it was under the token is only named, since thousands are slow to take in."""
    found, had = standings(site, _running), _sent.by_deal if token == _sent.token else {}
    _sent.token, _sent.by_deal = secrets.token_hex(8), {one.deal.id: one for one in found}
    return _sent.token, [one.deal.id if had.get(one.deal.id) == one else one for one in found]


def pre_emptions(site: Site) -> list[follow_up.PreEmption]:
    with store.reading(site) as session:
        return follow_up.pre_emptions(session)


def avails(site: Site) -> AvailsReport:
    with store.reading(site, at_one_moment=False) as session:
        return avails_report(session, site, None, USUAL_WEEKS)


def offers_are_current(site: Site, today: dt.date) -> bool | None:
    """None if they have never been worked out."""
    with store.reading(site, at_one_moment=False) as session:
        if session is None or session.get(MakeGoodRoundRow, rounds.THE_ROUND) is None:
            return None
        return rounds.is_current(session, site, today)


def offers(site: Site, today: dt.date, afresh: bool) -> None:
    rounds.work_out(Plugins(site), today, afresh=afresh)


def audit(site: Site, deal: Deal) -> FlightAudit:
    with store.reading(site, at_one_moment=False) as session:
        return rule_counts(session, site, deal) if session else FlightAudit()


def count_ahead(site: Site, done: int) -> int | None:
    """Counts the latest days for their rules, in short steps. Returns how many are done, or None at last."""
    began = time.monotonic()
    with store.reading(site, at_one_moment=False) as session:
        try:
            (plugins := Plugins(site)).require_all()
            if session is None or not has_flight_rules(plugins):
                return None
            last = Period.week_of(first_day_to_come(session)).last
            days = DayCounter(session, plugins).latest_first(Period(last - COUNTED_AHEAD, last))
            for number, _ in enumerate(islice(days, MOST_IN_MEMORY), 1):
                if number > done and time.monotonic() - began > STEP_SECONDS:
                    return number
        except TrafficOptError:
            pass  # a deal's page says what is wrong with the rules
    return None
