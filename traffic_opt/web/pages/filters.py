"""The part of a proposal that staff are looking at."""

from dataclasses import asdict, dataclass
from urllib.parse import urlencode

from traffic_opt.base.clock import HOUR
from traffic_opt.model import BIN, Log, name_key

# By the hour of the clock in which a break starts.
DAYPARTS = {
    "Morning 06–09": range(6, 9),
    "Daytime 09–15": range(9, 15),
    "Fringe 15–18": range(15, 18),
    "Access 18–20": range(18, 20),
    "Prime 20–23": range(20, 23),
    "Late 23–01": (23, 0),
    "Overnight 01–06": range(1, 6),
}


@dataclass(frozen=True)
class Filters:
    view: str = "moves"
    advertiser: str = ""
    deal: str = ""
    daypart: str = ""
    demo: str = ""
    """The timeline's audience."""

    @property
    def narrowed(self) -> bool:
        return bool(self.advertiser or self.deal or self.daypart)

    def query(self, **changes: str) -> str:
        return "?" + urlencode({name: value for name, value in (asdict(self) | changes).items() if value})

    def admits(self, log: Log, item: str, *places: str | None) -> bool:
        """A move is in a daypart if it leaves it or enters it."""
        spot = log.spot_by_id.get(item)
        if self.advertiser and not (spot and name_key(spot.advertiser) == name_key(self.advertiser)):
            return False
        if self.deal and not (spot and spot.deal == self.deal):
            return False
        starts = (log.break_by_id[place].start for place in places if place and place != BIN)
        hours = DAYPARTS.get(self.daypart, ())
        return not self.daypart or any(log.day.clock(start) // HOUR % 24 in hours for start in starts)
