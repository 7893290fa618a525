"""Copy over invented flights, a day at a time. Run `python benchmarks/rotation_flights.py [FLIGHTS]`.

A flight has 7 to 21 days and 2 to 5 codes, with counts or percentages. Each code but the first may be held
to some dates, weekdays, hours or programs. The figures are those of a hidden rotation, so they can be met.
The baseline gives each spot the valid code that is furthest behind an even pace over its dates.
"""

import datetime as dt
import random
import sys
from collections import Counter
from dataclasses import dataclass
from statistics import fmean

from traffic_opt.api import HOUR, AiredCopy, Budget, Copy, CopyInstruction, CopyOrder, Window
from traffic_opt.model.copy import CopyElsewhere
from traffic_opt.testing import brk, log, spot
from traffic_opt_plugins import isci_rotation

MONDAY = dt.date(2027, 3, 1)
HOURS = range(7, 24)
SCHEDULES = ("the same each day", "weekdays only", "uneven days")


def program_at(date, hour):
    if date.weekday() == 6 and 13 <= hour < 19:
        return "Football"
    return "News" if hour in (7, 8, 18, 22) else "Series"


def allows(row, date, hour):
    in_programs = not row.programs or program_at(date, hour) in row.programs
    return in_programs and row.windows[0].covers(hour * HOUR, date)


@dataclass
class InventedFlight:
    hours: dict
    """By date, the hour of each spot."""
    rows: list
    targets: Counter

    @property
    def slots(self):
        return [(date, hour) for date, hours in self.hours.items() for hour in hours]


def invented_hours(chance, schedule):
    start = MONDAY + dt.timedelta(chance.randrange(5))
    dates = [start + dt.timedelta(day) for day in range(chance.randint(7, 21))]
    usual = sorted(chance.sample(HOURS, chance.randint(3, 12)))
    if schedule == "uneven days":
        sizes = {date: len(usual) + chance.randint(-3, 3) for date in dates}
        return {date: sorted(chance.sample(HOURS, size)) for date, size in sizes.items()}
    return {date: [] if schedule == "weekdays only" and date.weekday() > 4 else usual for date in dates}


def invented_row(chance, code, dates):
    window, programs = Window(first_date=dates[0], last_date=dates[-1]), ()
    limit = chance.choice(("", "dates", "dates", "weekdays", "hours", "programs")) if code != "A" else ""
    if limit == "dates":
        first = chance.randrange(len(dates) - 2)
        window = window.replace(first_date=dates[first], last_date=chance.choice(dates[first + 2 :]))
    elif limit == "weekdays":
        window = window.replace(weekdays=chance.sample(range(7), 3))
    elif limit == "hours":
        window = window.replace(start=chance.choice((12, 18)) * HOUR)
    elif limit == "programs":
        programs = (chance.choice(("News", "Football")),)
        window = window.replace(weekdays=[6]) if programs == ("Football",) else window
    return CopyInstruction(copies=[Copy(code=code)], windows=[window], programs=programs)


def invented(seed, schedule, *, reachable=True):
    """If not `reachable`, a code with limits is asked for half as many airings again as it has spots."""
    chance = random.Random(seed)
    flight = InventedFlight(invented_hours(chance, schedule), [], Counter())
    rows = [invented_row(chance, code, list(flight.hours)) for code in "ABCDE"[: chance.randint(2, 5)]]
    weights = {row.name: chance.uniform(1, 4) for row in rows}
    room = Counter(row.name for row in rows for slot in flight.slots if allows(row, *slot))
    for slot in flight.slots:
        valid = [row.name for row in rows if allows(row, *slot)]
        flight.targets.update(chance.choices(valid, [weights[code] for code in valid]))
    if not reachable:
        code = min(room, key=room.get)
        more = room[code] + max(2, room[code] // 2) - flight.targets[code]
        if more >= flight.targets["A"] or code == "A":
            return None
        flight.targets.update({code: more, "A": -more})
    for row in (row for row in rows if flight.targets[row.name]):
        target = flight.targets[row.name]
        figure = {"count": target} if seed % 2 else {"percent": 100 * target / len(flight.slots)}
        flight.rows.append(row.replace(**figure))
    return flight if flight.targets["A"] else None


def day_of(flight, date, aired):
    breaks = [
        brk(f"{hour}:00", spot(f"s{hour}", copy_code="A"), program=program_at(date, hour))
        for hour in flight.hours[date]
    ]
    slots = [(f"s{hour}",) for hour in flight.hours[date]]
    order = CopyOrder(name="Invented", instructions=flight.rows, slots=slots)
    return log(*breaks, date=date).replace(copy_orders=[order], aired_copy=aired)


def rotated(flight, plugin=isci_rotation):
    """What aired, and for each day whether it said that a figure would be missed."""
    aired, warned = [], []
    for date in (date for date, hours in flight.hours.items() if hours):
        day = day_of(flight, date, aired)
        found = [one for one in plugin.precheck(day) if "needs other copy" not in one.message]
        keep = {item for one in found if one.kind == "fault" for item in one.items}
        copies = plugin.rotate_copy(day, keep, Budget(), plugin.Settings())
        warned.append(bool(found))
        for hour in flight.hours[date]:
            code = copies.get(f"s{hour}", Copy(code="A")).code
            aired.append(AiredCopy(code=code, date=date, clock=hour * HOUR, program=program_at(date, hour)))
    return aired, warned


def waiting(flight, knows):
    """The copy of days that are run in a random order, before any is approved.

    A run knows the "proposals" so far, or "nothing" of the other days, or takes each day "afresh".
    """
    aired, known = [], []
    for date in random.Random(len(flight.slots)).sample(list(flight.hours), len(flight.hours)):
        seen = sorted(aired, key=lambda one: (one.date, one.clock)) if knows == "proposals" else []
        others = CopyElsewhere(known=known, later=[one for one in seen if one.date > date])
        day = day_of(flight, date, [one for one in seen if one.date < date])
        day = day.replace(copy_elsewhere=None if knows == "afresh" else others)
        copies = isci_rotation.rotate_copy(day, (), Budget(), isci_rotation.Settings())
        known += [date] if knows == "proposals" else []
        for hour in flight.hours[date]:
            code = copies.get(f"s{hour}", Copy(code="A")).code
            aired.append(AiredCopy(code=code, date=date, clock=hour * HOUR, program=program_at(date, hour)))
    return aired


def baseline(flight):
    aired, had = [], Counter()

    def behind(row, date):
        days = (row.last_date - row.first_date).days + 1
        return flight.targets[row.name] * ((date - row.first_date).days + 1) / days - had[row.name]

    for date, hour in flight.slots:
        code = max(
            (row for row in flight.rows if allows(row, date, hour)), key=lambda r: behind(r, date)
        ).name
        had[code] += 1
        aired.append(AiredCopy(code=code, date=date, clock=hour * HOUR))
    return aired


def missed(flight, aired):
    return (flight.targets - Counter(one.code for one in aired)).total()


def swing(flight, aired):
    """The most that a code's airings differ between two days on which every spot has the same choice."""
    daily, alike = Counter((one.date, one.code) for one in aired), {}
    for date, hours in flight.hours.items():
        choices = Counter(frozenset(row.name for row in flight.rows if allows(row, date, at)) for at in hours)
        alike.setdefault(frozenset(choices.items()), []).append(date)
    airings = ([daily[date, row.name] for date in dates] for dates in alike.values() for row in flight.rows)
    return max(max(numbers) - min(numbers) for numbers in airings)


def main(number, plugin=isci_rotation):
    for schedule in SCHEDULES:
        flights = list(filter(None, (invented(seed, schedule) for seed in range(number))))
        ours, warnings = zip(*(rotated(flight, plugin) for flight in flights), strict=True)
        print(f"{schedule}: {len(flights)} flights, {sum(len(one.slots) for one in flights):,} spots")
        for name, results in (("rotation", ours), ("baseline", list(map(baseline, flights)))):
            swings = list(map(swing, flights, results))
            print(
                f"  {name}: {sum(map(missed, flights, results))} airings missed; "
                f"swing {fmean(swings):.2f} on average, {max(swings)} at most"
            )
        for knows in ("proposals", "nothing", "afresh"):
            lost = sum(missed(one, waiting(one, knows)) for one in flights)
            print(f"  in any order, {knows}: {lost} airings missed")
        days = [warned for flight in warnings for warned in flight]
        print(f"  figures that can be met: a warning on {sum(days)} of {len(days)} days")
        beyond = list(filter(None, (invented(seed, schedule, reachable=False) for seed in range(number))))
        first = sum(rotated(flight, plugin)[1][0] for flight in beyond)
        print(f"  figures that cannot: a warning on the first day in {first} of {len(beyond)} flights")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 60)
