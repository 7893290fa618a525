"""A client's plan as a deal that can be booked."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from traffic_opt.api import Deal, Holding, Limit, Offer, name_key
from traffic_opt_plugins.sales_plans.uncertain.case import Case, Client, card_value, promised


def price(case: Case, client: Client, chosen: Sequence[int]) -> float:
    return client.cpm * promised(client, chosen) / 1000 if client.cpm else card_value(case, client, chosen)


def offer(case: Case, client: Client, chosen: Sequence[int]) -> Offer:
    dollars, guarantee = price(case, client, chosen), promised(client, chosen)
    paid = dollars / card_value(case, client, chosen)
    cells: dict[tuple[dt.date, str], list[int]] = defaultdict(list)
    for at in chosen:
        cells[case.pods[at].week, case.pods[at].show].append(at)
    holdings = [
        Holding(
            client.name,
            client.category,
            show,
            week,
            client.seconds,
            len(breaks),
            paid * card_value(case, client, breaks),
            weekdays=tuple(sorted({case.pods[at].date.weekday() for at in breaks})),
        )
        for (week, show), breaks in sorted(cells.items())
    ]
    deal = Deal(
        id=f"{client.name} {holdings[0].week}",
        demo=client.demo,
        cpm=1000 * dollars / guarantee if guarantee else 0,
        guarantee=guarantee,
        first_date=holdings[0].week,
        last_date=holdings[-1].week + dt.timedelta(days=6),
        units=len(chosen) * client.share,
    )
    return Offer(deal, holdings)


def limits(case: Case, offers: Sequence[Offer]) -> Iterator[Limit]:
    """Of each show and week that is sold: its time, and its breaks for each category and pair of rivals."""
    clients = {client.name: client for client in case.clients}
    sold: dict[tuple[str, dt.date], list[Holding]] = defaultdict(list)
    for held in (held for one in offers for held in one.holdings):
        sold[held.show, held.week].append(held)
    for (show, week), own in sold.items():
        held_there = [*own, *(h for h in case.booked if (name_key(h.show), h.week) == (name_key(show), week))]
        step = math.gcd(*(held.seconds for held in held_there))  # the odd end of a break takes nothing
        seconds, breaks = [0.0] * 7, [0.0] * 7
        for pod in case.pods:
            if (pod.show, pod.week) == (show, week):
                seconds[pod.date.weekday()] += pod.seconds // step * step
                breaks[pod.date.weekday()] += 1
        yield Limit(show, week, seconds)
        yield from (Limit(show, week, breaks, name) for name in sorted({h.category for h in own} - {""}))
        for held in own:
            for rival in sorted(clients[held.client].rivals):
                pair = Limit(show, week, breaks, clients=(held.client, rival))
                # A rival's own commercials may share a break, so the plan may have begun above the count.
                beyond = max(pair.taken(held_there, range(7)) - sum(breaks), 0)
                yield replace(pair, by_day=[breaks[0] + beyond, *breaks[1:]])
