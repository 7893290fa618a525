"""When an event may start, by its Constraints and its contract's dates."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce

from traffic_opt.api import DAY, MINUTE, SECOND, BroadcastDay, Ticks, Window, parse_clock
from traffic_opt_adapters.bxf.document import attribute, child, is_true, name_of, text_of
from traffic_opt_adapters.bxf.events import Event
from traffic_opt_adapters.bxf.timeline import Timeline, parse_date, parse_moment

LIMITS = ("StartTimeLimit", "EndTimeLimit", "StartDateLimit", "EndDateLimit", "DaysOfWeekAllowed")
_TIME = re.compile(r"(?P<clock>[^.]*?(?:\.\d{1,6})?)(?:(?<=\.\d{6})\d+)?(?P<zone>Z|[+-]\d\d:\d\d)?")
_OFFSET = re.compile(r"[+-](?!00:00)\d\d:\d\d$")
_ONE_DAY = dt.timedelta(days=1)


def read_windows(event: Event, timeline: Timeline) -> list[Window]:
    """Raises ValueError for a limit that cannot be read."""
    day = timeline.day
    alike: dict[tuple[bool, ...], list[Window]] = {}
    barred = list(_outside_contract(event, timeline))
    for rule in event.all("Constraints", "Rules"):
        stated = {name_of(part): text_of(part) for part in rule}
        if not any(limits := tuple(stated.get(name, "") for name in LIMITS)):
            continue
        if day.time_zone == "UTC" and child(event.start_element, "UtcDateTime") is None:
            _refuse_offsets(limits[:2])
        window = _window(limits, is_true(attribute(rule, "negation")), day)
        if _means_all_day(window, event, day):
            window = window.replace(start=0, end=DAY)
        (barred if window.excluded else alike.setdefault(tuple(map(bool, limits)), [])).append(window)
    return [*dict.fromkeys(reduce(_together, alike.values(), list[Window]())), *barred]


def allows(windows: Sequence[Window], clock: Ticks, date: dt.date) -> bool:
    covering = [window.excluded for window in windows if window.covers(clock, date)]
    return not any(covering) and (bool(covering) or all(window.excluded for window in windows))


def length_of(window: Window) -> Ticks:
    return (window.end - window.start) % DAY or DAY


def local_time(text: str, day: BroadcastDay) -> Ticks:
    """An xs:time on the site's clock, by the offset that the site has at that time of this day."""
    match = _TIME.fullmatch(text)
    time = parse_clock(match["clock"] if match else text)
    if not (match and match["zone"]):
        return time % DAY
    midnight = dt.datetime.fromisoformat(f"{day.date}T00:00{match['zone']}")
    since_opening = (day.elapsed_at(midnight) + time - day.starts_at) % DAY
    return day.clock(day.starts_at + since_opening) % DAY


def _refuse_offsets(times: Sequence[str]) -> None:
    """Time codes have no zone, so only the site's can say what such a limit is on their clock."""
    for text in filter(_OFFSET.search, times):
        raise ValueError(f"the limit {text!r:.40} has a zone, but the site's time_zone is not set")


@lru_cache(maxsize=1024)
def _window(limits: tuple[str, ...], excluded: bool, day: BroadcastDay) -> Window:
    opens, closes, first, last, days = limits
    if days and not re.fullmatch("[01]{7}", days):
        raise ValueError(f"DaysOfWeekAllowed {days!r:.40} is not seven digits like 1111100")
    start, end = (local_time(text, day) if text else day.starts_at for text in (opens, closes))
    if start == end and not (opens and closes):
        start, end = 0, DAY
    elif closes:
        # BXF's limit is the last start allowed; a window's end is the first that is not.
        end += SECOND if end in (start, DAY - SECOND) else 1
        if opens and (start, end) == (0, DAY):
            end = 0  # a whole day that is stated, unlike the plain Window(), frees a spot from its daypart
    return Window(
        start=start,
        end=end,
        weekdays=frozenset(weekday for weekday, bit in enumerate(days or "1111111") if bit == "1"),
        first_date=parse_date(first) if first else None,
        last_date=parse_date(last) if last else None,
        excluded=excluded,
    )


def _means_all_day(window: Window, event: Event, day: BroadcastDay) -> bool:
    """Systems write "midnight to midnight" with equal limits. One that starts then may mean just then."""
    if length_of(window) != SECOND or window.start not in (0, day.starts_at):
        return False
    return window.excluded or (day.clock(event.start) - window.start) % DAY >= SECOND


def _together(ones: list[Window], others: list[Window]) -> list[Window]:
    """Rules that state different limits both hold where they meet. One that meets none is an alternative."""
    shared = {(one, other): list(_overlaps(one, other)) for one in ones for other in others}
    met = {window for pair, overlaps in shared.items() if overlaps for window in pair}
    alone = [window for window in (*ones, *others) if window not in met]
    return [*(window for overlaps in shared.values() for window in overlaps), *alone]


def _overlaps(one: Window, other: Window) -> Iterator[Window]:
    first = max(filter(None, (one.first_date, other.first_date)), default=None)
    last = min(filter(None, (one.last_date, other.last_date)), default=None)
    weekdays = one.weekdays & other.weekdays
    if not weekdays or (first and last and last < first):
        return
    shorter, longer = sorted((one, other), key=length_of)
    dated = shorter.replace(weekdays=weekdays, first_date=first, last_date=last)
    if length_of(longer) == DAY:
        yield dated
        return
    for opens in (longer.start - DAY, longer.start, longer.start + DAY):
        start = max(shorter.start, opens)
        end = min(shorter.start + length_of(shorter), opens + length_of(longer))
        if start < end:
            yield dated.replace(start=start % DAY, end=end % DAY or DAY)


def _outside_contract(event: Event, timeline: Timeline) -> Iterator[Window]:
    """The parts of the log that lie before the contract starts or after it ends."""
    day = timeline.day
    opens = _contract_limit(event, "ContractStartDate", day)
    if opens is not None and opens > timeline.start:
        date, clock = day.date_at(opens), day.clock(opens) % DAY
        yield Window(last_date=date - _ONE_DAY, excluded=True)
        if clock != day.starts_at:
            yield Window(start=day.starts_at, end=clock, first_date=date, last_date=date, excluded=True)
    closes = _contract_limit(event, "ContractEndDate", day)
    if closes is not None and closes < timeline.end:
        date, clock = day.date_at(closes), day.clock(closes) % DAY
        if clock != day.starts_at:
            yield Window(start=clock, end=day.starts_at, first_date=date, last_date=date, excluded=True)
            date += _ONE_DAY
        yield Window(first_date=date, excluded=True)


def _contract_limit(event: Event, name: str, day: BroadcastDay) -> Ticks | None:
    """The first elapsed time inside the contract, or the first after it."""
    text, ends = event.value(name), name == "ContractEndDate"
    if (moment := parse_moment(text, day)) is None:
        return None
    # Midnight is how a date is spelled as a dateTime, and so is 23:59 if the spot airs later that night.
    whole_day = text[11:19] in ("", "00:00:00")
    if whole_day or (ends and text[11:16] == "23:59" and event.start > moment - MINUTE):
        days = (parse_date(text) - day.date).days + ends
        return day.elapsed(days * DAY + day.starts_at)
    return moment + ends
