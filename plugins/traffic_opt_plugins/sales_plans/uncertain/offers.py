"""A client's plan as a deal that can be booked."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence

from traffic_opt.api import Deal, Holding, Offer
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
