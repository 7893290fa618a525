"""Replays a 13-week quarter on an invented network, and compares the make-goods owed at its end.

Run `python benchmarks/quarter.py`. The method and the figures are in docs/measurements/savings.md.
"""

import argparse
import datetime as dt
import time
from collections import Counter, defaultdict
from functools import cache
from statistics import fmean, stdev
from typing import NamedTuple

from traffic_opt.api import HOUR, Budget, Site, Weight, name_key
from traffic_opt.base.clock import UNIT
from traffic_opt.demo.clients import DEMOS
from traffic_opt.demo.filling import fill_day
from traffic_opt.demo.network import QUARTER_HOUR, Network, in_demo
from traffic_opt.model.proposal import Holds
from traffic_opt.optimizer.run import Run
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.airtime import Airtime, airtime_in
from traffic_opt.stewardship.compute_weights import weigh, weighted
from traffic_opt.stewardship.delivery import Delivery
from traffic_opt.stewardship.valuing import valued

FIRST_DAY = dt.date(2026, 9, 28)
WEEKS = 13
HOURS = range(18 * HOUR, 23 * HOUR, QUARTER_HOUR)
"""Access and prime. The whole day would take five times as long."""
HISTORY = range(2, 6)
"""Weeks back that a forecast averages. Ratings come a week late, so on Monday last week's are not in."""
RATINGS_LAG = 7
"""The days before a run that are known only by their forecasts."""
DAYS_OF_LOGS = 7
SOLD_SPREAD = 0.05
"""Between deals, of a guarantee over what the original logs would deliver on average."""
PACING_GAIN, PACING_FLOOR = 25, 0.05
"""The weight gained for each share that a deal is behind, and the least weight.

Of the gains 4, 10, 25 and 60, this one owed least over both levels on seed 6.
"""
POLICIES = {
    "original": {},
    "all 1": {"enabled": False},
    "paper": {"method": "shadow-prices", "floor": 0},
    "paper, floor": {"method": "shadow-prices"},
    "risk": {"method": "risk"},
    "pacing": {"enabled": False},
    "ours": {},
}
"""Each one's settings of `deal_weights`."""


class Result(NamedTuple):
    owed: float
    wasted: float
    moves: float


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
        self.logs = [self._log(date) for week in range(WEEKS) for date in dates_of(week)]
        # The default price depends on the weights, so every policy is given the one that weights of 1 have.
        runs = (Run.of(log, Plugins(Site()), Budget(), Holds()) for log in self.logs[:7])
        self.move_price = fmean(run.move_price for run in runs)
        self.sell = cache(self._sell)
        self._unweighted = None

    def _sell(self, oversold):
        expected, ordered = Counter(), Counter()
        for date in (date for week in range(WEEKS) for date in dates_of(week)):
            log = self.booked[date.weekday()]
            expected.update(impressions(log, by_demo(self.network.expected_audience(date))))
            ordered.update(units(log))
        chance = self.network.random("guarantees")
        flight = {"first_date": FIRST_DAY, "last_date": dates_of(WEEKS - 1)[-1]}
        return [
            deal.replace(
                guarantee=expected[deal.id] * chance.gauss(1 + oversold, SOLD_SPREAD),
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
        return log.replace(day=self.network.day(date), breaks=breaks)

    def _as_watched(self, log):
        seen = impressions(log, self.actual(log.day.date))
        return {deal: Airtime(impressions=seen[deal], units=count) for deal, count in units(log).items()}

    def replay(self, policy, oversold, work):
        """Dollars of make-goods and of over-delivery at the end, and the moves a day."""
        deals = self.sell(oversold)
        logs = [log.replace(deals=deals) for log in self.logs]
        if policy == "original":
            aired = logs
        elif policy == "all 1":  # it takes no notice of the guarantees, so one run serves every level
            aired = self._unweighted = self._unweighted or self._run(logs, policy, work)
        else:
            aired = self._run(logs, policy, work)
        delivered, moves = Counter(), 0
        for log, original in zip(aired, logs, strict=True):
            delivered.update(impressions(log, self.actual(log.day.date)))
            moves += sum(log.place_of[spot.id] != original.place_of[spot.id] for spot in log.spots)
        short = [(deal.guarantee - delivered[deal.id]) * deal.cpm / 1000 for deal in deals]
        owed, wasted = (sum(max(sign * dollars, 0) for dollars in short) for sign in (1, -1))
        return Result(owed, wasted, moves / len(logs))

    def _run(self, logs, policy, work):
        site = Site(
            plugins={"break_assignment": {"threads": 1}, "deal_weights": POLICIES[policy]},
            make_goods={"guard": policy == "ours"},
            min_gain_per_move=self.move_price,
        )
        plugins, aired, weights = Plugins(site), [], {}
        airtime = [airtime_in(log) for log in logs]
        for today, log in enumerate(logs):
            if (rated := today - RATINGS_LAG - 1) >= 0:
                airtime[rated] = self._as_watched(aired[rated])
            if policy == "ours":
                log = valued(log, deliveries(logs, airtime, today, ahead=DAYS_OF_LOGS), plugins)
            elif policy == "pacing":
                weights = pacing_weights(log.deals, deliveries(logs, airtime, today))
            elif policy != "all 1" and today % 7 == 0:
                weights = weigh(logs[today : today + 7], deliveries(logs, airtime, today), plugins)
            # The verified search alone, since the bound and the reasons for the moves change nothing.
            best = Run.of(weighted(log, weights), plugins, Budget(work=work), Holds()).best()
            aired.append(logs[today].with_lineup(best.layout.lineup))
            airtime[today] = airtime_in(aired[today])
        return aired


def deliveries(logs, airtime, today, ahead=0):
    """By deal, what is known on the morning of the log numbered `today`, with so many days of coming logs."""
    channel = name_key(logs[0].channel)
    dates = {n: log.day.date for n, log in enumerate(logs[: today + ahead]) if n != today}
    past = frozenset(date for n, date in dates.items() if n < today)
    known = defaultdict(lambda: Delivery(days=past, logs={channel: set(dates.values())}))
    for number, date in dates.items():
        for deal, one in airtime[number].items():
            delivery = known[deal]
            delivery.by_day[channel, date] = one
            if number < today - RATINGS_LAG:
                delivery.impressions += one.impressions
                delivery.units += one.units
            elif number < today:
                delivery.pending_impressions += one.impressions
                delivery.pending_units += one.units
    return known


def pacing_weights(deals, known):
    """What a sales desk would do each morning: favor the deals that are behind their pace."""
    weights = {}
    for deal in deals:
        delivery = known[deal.id]
        due = deal.guarantee * delivery.aired_units / deal.units
        pace = (delivery.impressions + delivery.pending_impressions) / due if due else 1
        weights[deal.id] = Weight(value=max(1 + PACING_GAIN * (1 - pace), PACING_FLOOR), reason="Pacing.")
    return weights


def show(label, figures, digits=0):
    print(f"{label:16}" + "".join(f"{one:14,.{digits}f}" for one in figures), flush=True)


def report(oversold, seeds, results):
    """`results` are by policy, one for each seed."""
    print(f"\n{f'{oversold:.0%} oversold':16}" + "".join(f"{policy:>14}" for policy in results))
    for number, seed in enumerate(seeds):
        show(f"owed, seed {seed}", (runs[number].owed for runs in results.values()))
    means = {policy: Result(*map(fmean, zip(*runs, strict=True))) for policy, runs in results.items()}
    show("owed, mean", (mean.owed for mean in means.values()))
    show("over-delivery", (mean.wasted for mean in means.values()))
    show("moves a day", (mean.moves for mean in means.values()), digits=1)
    if ours := means.pop("ours", None):
        against = (
            f"{policy} {ours.owed / mean.owed - 1:+.0%}" for policy, mean in means.items() if mean.owed
        )
        print(f"What ours owes, against: {'; '.join(against)}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--oversold", type=float, nargs="+", default=[0.03, 0.08], help="as shares")
    parser.add_argument("--policies", nargs="+", choices=POLICIES, default=list(POLICIES))
    parser.add_argument("--work", type=int, default=30_000, help="moves to try in each log")
    options = parser.parse_args()
    results = {oversold: {policy: [] for policy in options.policies} for oversold in options.oversold}
    for seed in options.seeds:
        quarter = Quarter(seed)
        for oversold, by_policy in results.items():
            for policy, runs in by_policy.items():
                runs.append(quarter.replay(policy, oversold, options.work))
        print(f"Seed {seed} is done, at ${quarter.move_price:,.0f} a move.", flush=True)
    for oversold, by_policy in results.items():
        report(oversold, options.seeds, by_policy)
    log, deals = quarter.booked[0], quarter.sell(oversold)
    print(
        f"\nLast seed: {len(log.breaks)} breaks and {len(log.spots)} spots on a Monday, "
        f"{len(deals)} deals sold for ${sum(deal.guarantee * deal.cpm / 1000 for deal in deals):,.0f}."
    )
    print(f"Invented data. {time.process_time():.0f} s of processor time.")


if __name__ == "__main__":
    main()
