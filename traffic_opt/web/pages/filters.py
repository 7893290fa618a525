"""The part of a proposal that staff are looking at."""

from dataclasses import asdict, dataclass
from urllib.parse import urlencode

from traffic_opt.model import BIN, Log, name_key
from traffic_opt.settings.site import Site


def daypart_labels(site: Site) -> dict[str, str]:
    """Each daypart's name by its label, which gives the hours if there is one period: "Prime 20–23"."""
    return {
        f"{name} {periods[0].replace(':00', '').replace('-', '–')}" if len(periods) == 1 else name: name
        for name, periods in site.dayparts.items()
    }


@dataclass(frozen=True)
class Filters:
    view: str = "trades"
    advertiser: str = ""
    deal: str = ""
    daypart: str = ""
    only: str = ""
    """`new`, or `open` for the trades that are neither accepted nor refused."""
    demo: str = ""
    """The timeline's audience."""

    @property
    def narrowed(self) -> bool:
        return bool(self.advertiser or self.deal or self.daypart or self.only)

    def query(self, **changes: str) -> str:
        return "?" + urlencode({name: value for name, value in (asdict(self) | changes).items() if value})

    def admits(self, site: Site, log: Log, item: str, *places: str | None) -> bool:
        """A move is in a daypart if it leaves it or enters it."""
        spot = log.spot_by_id.get(item)
        if self.advertiser and not (spot and name_key(spot.advertiser) == name_key(self.advertiser)):
            return False
        if self.deal and not (spot and spot.deal == self.deal):
            return False
        starts = (log.break_by_id[place].start for place in places if place and place != BIN)
        if not self.daypart:
            return True
        windows = site.daypart_windows(daypart_labels(site).get(self.daypart, self.daypart))
        return any(w.covers(log.day.clock(at), log.day.date_at(at)) for at in starts for w in windows)
