"""The terms with which a line's spot goes into one day's bin."""

import datetime as dt

from traffic_opt.base.clock import DAY, HOUR, Ticks
from traffic_opt.model import Log, Spot, Window, name_key
from traffic_opt.model.order_lines import OrderLine
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.owed.calendar import Calendar, programs_of

_COPY = ("house_number", "copy_code", "title")


def has_hours(spot: Spot) -> bool:
    return any(one.end - one.start < DAY for one in spot.windows if not one.excluded)


def within(spot: Spot, hours: tuple[Window, ...]) -> Spot:
    """Its days and dates, at these hours."""
    days = [one for one in spot.windows if not one.excluded] or [Window()]
    wanted = [
        day.replace(start=hour.start, end=hour.end, weekdays=day.weekdays & hour.weekdays)
        for day in days
        for hour in hours
    ]
    return spot.replace(windows=[*wanted, *(one for one in spot.windows if one.excluded)])


def daypart_around(site: Site, date: dt.date, clock: Ticks) -> tuple[Window, ...]:
    """An order that gives no hours does not allow them all. Outside any daypart, this is the clock hour."""
    day = site.broadcast_day(date)
    daypart, hour = site.daypart_at(day, day.elapsed(clock)), clock % DAY // HOUR * HOUR
    return site.daypart_windows(daypart) if daypart else (Window(start=hour, end=hour + HOUR),)


def by_its_hours(spot: Spot, site: Site) -> Spot:
    """For a show that is no program of the logs. It may be a name for some hours, or a daypart."""
    if has_hours(spot):
        return spot.replace(programs=())
    dayparts = tuple(window for show in spot.programs for window in site.daypart_windows(show))
    return within(spot, dayparts).replace(programs=()) if dayparts else spot


def as_offered(spot: Spot, line: OrderLine, log: Log, site: Site, calendar: Calendar) -> Spot:
    if line.loss:
        return (
            spot if has_hours(spot) else within(spot, daypart_around(site, line.loss.date, line.loss.clock))
        )
    shows = frozenset(map(name_key, spot.programs))
    if not shows.isdisjoint(programs_of(log)):
        retimed = line.origin == "plan" and not log.breaks_open_to(spot)
        return within(spot, (Window(),)) if retimed else spot
    if not shows or calendar.knows(name_key(log.channel), shows):
        return spot
    return by_its_hours(spot, site)


def under_orders(ordered: Spot, own: Spot) -> Spot:
    """The order files may narrow a line's terms and fill in its blanks, but not widen what was sold."""
    allowed = set(map(name_key, ordered.programs))
    programs = [one for one in own.programs if name_key(one) in allowed]
    barred = [*ordered.barred_programs, *(() if programs else own.programs)]
    windows = list(ordered.windows)
    if own.origin == "make-good":  # it airs when it was agreed, which may be after its contract's last day
        wanted = [one for one in own.windows if not one.excluded] or [
            one.replace(first_date=None, last_date=None) for one in windows if not one.excluded
        ]
        windows = [*wanted, *(one for one in windows if one.excluded)]
    elif own.windows and ordered.windows != own.windows and not own.programs:
        windows += (_all_but(one) for one in own.windows if _is_the_only_hours(one, own))
    return ordered.replace(
        deal=own.deal or ordered.deal,
        rate=own.rate if own.origin == "make-good" else own.rate or ordered.rate,
        programs=programs or own.programs or ordered.programs,
        barred_programs=barred,
        windows=windows,
        locked=False,
    )


def _is_the_only_hours(window: Window, spot: Spot) -> bool:
    hours = {(one.start, one.end) for one in spot.windows if not one.excluded}
    return hours == {(window.start, window.end)} and (window.end - window.start) % DAY > 0


def _all_but(window: Window) -> Window:
    return Window(start=window.end % DAY, end=window.start % DAY, excluded=True)


def with_the_deals_copy(spot: Spot, log: Log) -> Spot:
    """A spot with no copy takes that of its deal's other spots of its length, if they all have the same."""
    mates = (one for one in log.spots if one.deal == spot.deal and one.length == spot.length)
    copies = {tuple(getattr(one, name) for name in _COPY) for one in mates if one.own_copy.mark}
    if spot.own_copy.mark or not spot.deal or len(copies) != 1:
        return spot
    return spot.replace(**dict(zip(_COPY, copies.pop(), strict=True)))
