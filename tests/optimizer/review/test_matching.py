import datetime as dt

from traffic_opt.base.clock import HOUR, SECOND
from traffic_opt.model import Break, Log, Spot
from traffic_opt.optimizer.review.matching import Match
from traffic_opt.settings.site import Site


def airings(*hours):
    """As a format without ids numbers them."""
    ids = {hour: "H1" if index == 1 else f"H1#{index}" for index, hour in enumerate(hours, 1)}
    return Log(
        channel="KINV",
        day=Site().broadcast_day(dt.date(2026, 8, 11)),
        spots=[Spot(id=name, advertiser="Alder", length=30 * SECOND) for name in ids.values()],
        breaks=[
            Break(
                id=str(hour), start=hour * HOUR, length=30 * SECOND, items=[ids[hour]] if hour in ids else []
            )
            for hour in (10, 11, 12)
        ],
    )


def test_counted_ids_shift_when_the_first_airing_is_cancelled():
    old = airings(10, 11, 12)
    assert Match.of(old, old, airings(11, 12)).items == {"H1#2": "H1", "H1#3": "H1#2"}
