"""The terms with which a line's spot goes into one day's bin."""

from traffic_opt.base.clock import DAY, HOUR
from traffic_opt.model import Log, Spot, Window, name_key
from traffic_opt.model.order_lines import Loss, OrderLine
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.owed.calendar import Calendar, programs_of

_COPY = ("house_number", "copy_code", "title")


def _has_hours(spot: Spot) -> bool:
    return any(one.end - one.start < DAY for one in spot.windows if not one.excluded)


def _within(spot: Spot, hours: tuple[Window, ...]) -> Spot:
    """Its days and dates, at these hours."""
    days = [one for one in spot.windows if not one.excluded] or [Window()]
    wanted = [
        day.replace(start=hour.start, end=hour.end, weekdays=day.weekdays & hour.weekdays)
        for day in days
        for hour in hours
    ]
    return spot.replace(windows=[*wanted, *(one for one in spot.windows if one.excluded)])


def _where_it_was(spot: Spot, loss: Loss, site: Site) -> Spot:
    """An order that gives no hours does not allow them all: the spot keeps its daypart, or its hour."""
    day = site.broadcast_day(loss.date)
    daypart, hour = site.daypart_at(day, day.elapsed(loss.clock)), loss.clock % DAY // HOUR * HOUR
    return _within(spot, site.daypart_windows(daypart) if daypart else (Window(start=hour, end=hour + HOUR),))


def as_offered(spot: Spot, line: OrderLine, log: Log, site: Site, calendar: Calendar) -> Spot:
    """A rate card's show may be a program of the logs, a daypart, or just a name for some hours."""
    if line.loss:
        return spot if _has_hours(spot) else _where_it_was(spot, line.loss, site)
    shows = frozenset(map(name_key, spot.programs))
    if shows & programs_of(log):
        retimed = line.origin == "plan" and not log.breaks_open_to(spot)
        return _within(spot, (Window(),)) if retimed else spot
    if not shows or calendar.knows(name_key(log.channel), shows):
        return spot
    if _has_hours(spot):
        return spot.replace(programs=())
    dayparts = tuple(window for show in shows for window in site.daypart_windows(show))
    return _within(spot, dayparts).replace(programs=()) if dayparts else spot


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
