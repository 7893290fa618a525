"""Times the weights of an invented week of 200 deals and 1,050 breaks. Run `python benchmarks/weights.py`."""

import random
import time

from traffic_opt.api import Avail, Deal, Lot, Need, Site, Week
from traffic_opt.demo.clients import DEMOS
from traffic_opt.plugins.manager import Plugins

DEALS, DAYS, BREAKS_A_DAY, UNITS_A_BREAK = 200, 7, 150, 5


def invented_week(dayparts, seed=0):
    """Each deal may air in one of so many dayparts, and is sold 5% (odd seeds: 35%) over their average."""
    chance, avails, needs = random.Random(seed), [], []
    for _ in range(DAYS * BREAKS_A_DAY):
        level = 200_000 * chance.lognormvariate(0, 0.4)
        audience = {demo: level * chance.lognormvariate(0, 0.2) for demo in DEMOS}
        avails.append(Avail(UNITS_A_BREAK, audience, {demo: 0.15 * mean for demo, mean in audience.items()}))
    width, a_day = BREAKS_A_DAY // dayparts, BREAKS_A_DAY * UNITS_A_BREAK / DEALS
    for number in range(DEALS):
        deal = Deal(id=f"D{number}", demo=chance.choice(list(DEMOS)), cpm=chance.uniform(8, 40))
        starts = [day * BREAKS_A_DAY + number % dayparts * width for day in range(DAYS)]
        lots = [Lot(a_day, range(start, start + width)) for start in starts]
        left = a_day * DAYS * chance.randint(1, 13)
        needs.append(Need(deal, lots, left * 221_000 * chance.gauss(1.05 + 0.3 * (seed % 2), 0.1), left))
    return Week(avails, needs)


def main():
    for method in ("shadow-prices", "risk"):
        plugins = Plugins(Site(plugins={"deal_weights": {"method": method}}))
        for dayparts in (5, 1):
            for seed, market in enumerate(("easy", "oversold")):
                week, began, clock = invented_week(dayparts, seed), time.process_time(), time.monotonic()
                weights = [weight.value for weight in plugins.first("weigh_deals", week=week).values()]
                print(
                    f"{method:14} {len(week.avails) // dayparts:5} breaks open to a deal, {market:8} "
                    f"{time.process_time() - began:5.2f} s of processor, "
                    f"{time.monotonic() - clock:5.2f} s in all; "
                    f"weights {min(weights):.2f} to {max(weights):.2f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
