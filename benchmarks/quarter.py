"""Replays a 13-week quarter on an invented network, and compares the make-goods owed at its end.

Run `python benchmarks/quarter.py`. The method and the figures are in docs/deals.md.
"""

import argparse
import datetime as dt
import time
from collections import Counter, defaultdict
from functools import cache
from statistics import fmean, stdev

from traffic_opt import pipeline
from traffic_opt.api import HOUR, Budget, Site
from traffic_opt.demo.clients import DEMOS
from traffic_opt.demo.filling import fill_day
from traffic_opt.demo.network import QUARTER_HOUR, Network, in_demo
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.airtime import UNIT
from traffic_opt.stewardship.compute_weights import weigh, weighted
from traffic_opt.stewardship.delivery import Delivery

FIRST_DAY = dt.date(2026, 9, 28)
WEEKS = 13
HOURS = range(18 * HOUR, 23 * HOUR, QUARTER_HOUR)
"""Access and prime. The whole day would take five times as long."""
HISTORY = range(2, 6)
"""Weeks back that a forecast averages. Ratings come a week late, so on Monday last week's are not in."""
SOLD_OVER, SOLD_SPREAD = 1.03, 0.05
"""A guarantee over what the original logs would deliver on average: mean, and spread between deals."""
POLICIES = {
    "original": None,
    "all 1": {"enabled": False},
    "paper": {"method": "shadow-prices", "floor": 0},
    "paper, floor": {"method": "shadow-prices"},
    "ours": {},
}


def dates_of(week):
    return [FIRST_DAY + dt.timedelta(weeks=week, days=day) for day in range(7)]


def by_demo(audience):
    return {(clock, demo): in_demo(audience[clock], demo) for clock in HOURS for demo in DEMOS}


def quarter_hour(log, brk):
    return log.day.clock(brk.start) // QUARTER_HOUR * QUARTER_HOUR


def evening(log):
    breaks = [brk for brk in log.breaks if quarter_hour(log, brk) in HOURS]
    held = {item for brk in breaks for item in brk.items}
    items = {
        kind: [item for item in getattr(log, kind) if item.id in held]
        for kind in ("spots", "fillers", "fixed_items")
    }
    return log.replace(breaks=breaks, links=[], **items)


def impressions(log, audience):
    """By deal."""
    total = Counter()
    for brk in log.breaks:
        clock = quarter_hour(log, brk)
        for spot in filter(None, map(log.spot_by_id.get, brk.items)):
            if demo := log.deal_by_id[spot.deal].demo:
                total[spot.deal] += audience[clock, demo] * spot.length / UNIT
    return total


def units(log):
    total = Counter()
    for spot in log.spots:
        total[spot.deal] += spot.length / UNIT
    return total


class Quarter:
    """One seed's logs, forecasts and ratings, the same for every policy. Traffic repeats one week's logs."""

    def __init__(self, seed):
        self.network = network = Network(seed=seed)
        self.actual = cache(lambda date: by_demo(network.audience(date)))
        self.forecast = cache(self._forecast)
        self.booked = [evening(fill_day(network, date, flaws=False)) for date in dates_of(0)]
        self.deals = self._sell()
        self.weeks = [[self._log(date) for date in dates_of(week)] for week in range(WEEKS)]

    def _sell(self):
        expected, ordered = Counter(), Counter()
        for date in (date for week in range(WEEKS) for date in dates_of(week)):
            log = self.booked[date.weekday()]
            expected.update(impressions(log, by_demo(self.network.expected_audience(date))))
            ordered.update(units(log))
        chance = self.network.random("guarantees")
        flight = {"first_date": FIRST_DAY, "last_date": dates_of(WEEKS - 1)[-1]}
        return [
            deal.replace(
                guarantee=expected[deal.id] * chance.gauss(SOLD_OVER, SOLD_SPREAD),
                units=ordered[deal.id],
                **flight,
            )
            for deal in self.booked[0].deals
            if deal.id in ordered
        ]

    def _past(self, date):
        return [self.actual(date - dt.timedelta(weeks=back)) for back in HISTORY]

    def _forecast(self, date):
        past = self._past(date)
        return {key: fmean(day[key] for day in past) for key in past[0]}

    def _log(self, date):
        log, mean, past = self.booked[date.weekday()], self.forecast(date), self._past(date)
        error = stdev(day[key] / mean[key] for day in past for key in mean)
        error *= ((len(past) + 1) / (len(past) - 1)) ** 0.5  # from scatter round a mean to a new day's error
        breaks = []
        for brk in log.breaks:
            audience = {demo: mean[quarter_hour(log, brk), demo] for demo in DEMOS}
            spread = {demo: error * viewers for demo, viewers in audience.items()}
            breaks.append(brk.replace(audience=audience, audience_sd=spread, audience_by_position={}))
        return log.replace(day=self.network.day(date), breaks=breaks, deals=self.deals)

    def deliveries(self, aired):
        """As known on a Monday: the last seven days have only their forecasts."""
        days = [log.day.date for log in aired]
        known = defaultdict(lambda: Delivery(days=days))
        for log in aired:
            pending = log.day.date in days[-7:]
            seen = impressions(log, (self.forecast if pending else self.actual)(log.day.date))
            for deal, count in units(log).items():
                if pending:
                    known[deal].pending_impressions += seen[deal]
                    known[deal].pending_units += count
                else:
                    known[deal].impressions += seen[deal]
                    known[deal].units += count
        return known

    def replay(self, settings, work):
        """Dollars of make-goods and of over-delivery at the end."""
        site = Site(plugins={"break_assignment": {"threads": 1}, "deal_weights": settings or {}})
        plugins, aired = Plugins(site), []
        for logs in self.weeks:
            if settings is not None:
                weights = weigh(logs, self.deliveries(aired), plugins)
                logs = [
                    pipeline.optimize(weighted(log, weights), plugins, Budget(work=work)).result
                    for log in logs
                ]
            aired += logs
        delivered = Counter()
        for log in aired:
            delivered.update(impressions(log, self.actual(log.day.date)))
        short = [(deal.guarantee - delivered[deal.id]) * deal.cpm / 1000 for deal in self.deals]
        return sum(max(dollars, 0) for dollars in short), sum(max(-dollars, 0) for dollars in short)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--work", type=int, default=30_000, help="moves to try in each log")
    options = parser.parse_args()
    owed, wasted = defaultdict(list), defaultdict(list)

    def show(label, dollars):
        print(f"{label:16}" + "".join(f"{one:14,.0f}" for one in dollars), flush=True)

    print(f"{'Make-goods, $':16}" + "".join(f"{policy:>14}" for policy in POLICIES))
    for seed in options.seeds:
        quarter = Quarter(seed)
        for policy, settings in POLICIES.items():
            liability, over = quarter.replay(settings, options.work)
            owed[policy].append(liability)
            wasted[policy].append(over)
        show(f"seed {seed}", [owed[policy][-1] for policy in POLICIES])
    show("mean", map(fmean, owed.values()))
    show("over-delivery", map(fmean, wasted.values()))
    log, sold = quarter.booked[0], sum(deal.guarantee * deal.cpm / 1000 for deal in quarter.deals)
    print(f"Ours is {1 - sum(owed['ours']) / sum(owed['paper']):.1%} under the paper's.")
    print(
        f"Last seed: {len(log.breaks)} breaks and {len(log.spots)} spots on a Monday, "
        f"{len(quarter.deals)} deals sold for ${sold:,.0f}."
    )
    print(f"Invented data. {time.process_time():.0f} s of processor time.")


if __name__ == "__main__":
    main()
