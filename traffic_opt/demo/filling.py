"""A day of the invented network as a log: formats, booked spots, promos, idents and a bin."""

import datetime as dt
import uuid
from collections.abc import Mapping
from itertools import count

from traffic_opt.base.clock import HOUR, MINUTE, SECOND, UNIT, Ticks
from traffic_opt.demo.booking import Avail, Booking, Slot
from traffic_opt.demo.clients import DEMOS, PRIME, SEPARATIONS, Line
from traffic_opt.demo.network import QUARTER_HOUR, Network, Viewers, in_demo
from traffic_opt.demo.shows import show_at
from traffic_opt.model import Break, Filler, FixedItem, Item, Link, Log, Spot

# The minutes at which an hour's inner breaks start. One more break ends on the next hour.
_FORMAT = (9, 19, 29, 39, 48)
_EVENING_FORMAT = (7, 15, 24, 32, 41, 49)
_LAST_BREAK = 57 * MINUTE + 30 * SECOND
_RETENTION = (1.08, 1.01, 0.97, 0.96, 0.98)
"""By position in a prime break, where the network measures it: viewers drift off, and come back."""
_OVERRIDES = {"separation": 12 * HOUR, "window": 18 * HOUR, "category": 21 * HOUR}
_LOCKS = (7 * HOUR, 19 * HOUR, 20 * HOUR, 22 * HOUR)
_BIN_SPOTS = 4
UNKNOWN_CONTRACT = "49990"
"""Booked after the order files were exported, so that they lack it."""


def fill_day(network: Network, date: dt.date, *, flaws: bool = True) -> Log:
    """The day with its expected audiences. `flaws` adds three overrides and a spot that has no deal."""
    return _Day(network, date).log(flaws)


class _Day:
    def __init__(self, network: Network, date: dt.date) -> None:
        self.network, self.day = network, network.day(date)
        self.chance = network.random("log", date)
        self.audience = network.expected_audience(date)
        self.numbers = count(date.toordinal() % 1000 * 1000 + 1)
        self.booking = Booking(self._avails(), network.lines, self.chance)

    def _avails(self) -> list[Avail]:
        avails = []
        for hour in range(self.day.elapsed(6 * HOUR), self.day.elapsed(30 * HOUR), HOUR):
            clock = self.day.clock(hour)
            minutes = _EVENING_FORMAT if 17 * HOUR <= clock < 23 * HOUR else _FORMAT
            inner = [minute * MINUTE + self.chance.randrange(45) * SECOND for minute in minutes]
            program = show_at(self.day.date, clock).name
            for offset in (*inner, _LAST_BREAK):
                size = self.chance.choice((3, 4) if offset == _LAST_BREAK else (4, 4, 5, 5, 5, 5))
                avails.append(Avail(hour + offset, clock + offset, program, size))
        return avails

    def log(self, flaws: bool) -> Log:
        booking = self.booking
        if flaws:
            for rule, after in _OVERRIDES.items():
                booking.override(rule, after)
        spots = self._spots(flaws)
        breaks, items = [], []
        for number, avail in enumerate(booking.avails, 1):
            held = [spots[avail, position] for position in range(avail.size)]
            content = [*held, *self._unpaid(avail)]
            breaks.append(self._break(f"B{number:03}", avail, content))
            items += content
        waiting = self.chance.sample([line for line in booking.singles if not line.position], _BIN_SPOTS)
        unplaced = [self._spot(line) for line in waiting]
        paid = [*spots.values(), *(spot.replace(id=spot.reference) for spot in unplaced)]
        return Log(
            channel=self.network.channel,
            day=self.day,
            timed=True,
            breaks=breaks,
            spots=paid,
            fillers=[item for item in items if isinstance(item, Filler)],
            fixed_items=[item for item in items if isinstance(item, FixedItem)],
            deals=[line.deal for line in self.network.lines],
            links=[Link(kind=k, first=spots[one].id, second=spots[two].id) for k, one, two in booking.pairs],
            separations=SEPARATIONS,
        )

    def _spots(self, flaws: bool) -> dict[Slot, Spot]:
        spots = {
            (avail, position): self._spot(line)
            for avail in self.booking.avails
            for position, line in sorted(avail.lines.items())
        }
        for slot in map(self.booking.plain_slot, _LOCKS):
            spots[slot] = spots[slot].replace(locked=True)
        if flaws:
            slot = self.booking.plain_slot(10 * HOUR)
            spots[slot] = spots[slot].replace(deal=None, contract=UNKNOWN_CONTRACT, line="1")
        return spots

    def _event_id(self) -> str:
        return uuid.UUID(int=self.chance.getrandbits(128), version=4).urn

    def _spot(self, line: Line) -> Spot:
        brand, seconds = line.brand, line.length // SECOND
        letters = "".join(filter(str.isalpha, brand.name.upper()))[:4]
        return Spot(
            id=self._event_id(),
            length=line.length,
            title=f"{brand.name} :{seconds}",
            house_number=f"C{line.contract}{seconds}",
            copy_code=f"{letters}{line.contract}{seconds}H",
            deal=line.deal.id,
            advertiser=brand.advertiser,
            brand=brand.name,
            category=brand.category,
            contract=line.contract,
            line=str(line.number),
            reference=str(next(self.numbers)),
            rate=self._rate(line),
            windows=[line.daypart.window],
            barred_programs=line.barred_programs,
            positions=line.positions,
        )

    def _rate(self, line: Line) -> float:
        """The rate card: a price for the audience at the middle of the daypart, to the nearest $5."""
        viewers = self._viewers((line.daypart.first_hour + line.daypart.end_hour) * HOUR // 2)
        demo, cpm = (line.deal.demo, line.deal.cpm) if line.deal.guaranteed else ("P2+", 1.5)
        return 5 * round(in_demo(viewers, demo) / 1000 * cpm * line.length / UNIT / 5)

    def _viewers(self, clock: Ticks) -> Viewers:
        return self.audience[clock - clock % QUARTER_HOUR]

    def _unpaid(self, avail: Avail) -> list[Item]:
        items: list[Item] = []
        if self.chance.random() < 0.5:
            night, hour = self.chance.randrange(7), self.chance.randrange(20, 23)
            date, seconds = self.day.date + dt.timedelta(days=night), self.chance.choice((10, 10, 15, 30))
            title, house = f"Promo: {show_at(date, hour * HOUR).name}", f"P{date.weekday()}{hour}{seconds}"
            items.append(
                Filler(id=self._event_id(), length=seconds * SECOND, title=title, house_number=house)
            )
        if avail.start % HOUR == _LAST_BREAK:
            title = f"{self.network.channel} ident"
            items.append(FixedItem(id=self._event_id(), length=5 * SECOND, title=title, house_number="ID05"))
        return items

    def _break(self, break_id: str, avail: Avail, items: list[Item]) -> Break:
        length = sum(item.length for item in items)
        # The hour's last break ends on the hour, so it starts before or after its nominal time.
        shift = HOUR - _LAST_BREAK - length if avail.start % HOUR == _LAST_BREAK else 0
        viewers = self._viewers(avail.clock + shift)
        audience = {demo: round(in_demo(viewers, demo), -2) for demo in DEMOS}
        return Break(
            id=break_id,
            start=avail.start + shift,
            length=length,
            program=avail.program,
            items=[item.id for item in items],
            audience=audience,
            audience_by_position=_by_position(audience) if PRIME.holds(avail.clock) else {},
        )


def _by_position(audience: Mapping[str, float]) -> dict[str, tuple[float, ...]]:
    return {demo: tuple(round(mean * kept, -2) for kept in _RETENTION) for demo, mean in audience.items()}
