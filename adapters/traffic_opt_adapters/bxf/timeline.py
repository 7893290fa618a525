"""When events air: dates, time codes and UTC times to elapsed time, and back."""

import datetime as dt
import re
from collections.abc import Sequence
from zoneinfo import ZoneInfo

from traffic_opt.api import DAY, HOUR, MINUTE, SECOND, BroadcastDay, Finding, Site, Ticks, parse_clock
from traffic_opt_adapters.bxf.broadcast_day import Stamp, day_of
from traffic_opt_adapters.bxf.document import Document, Element, attribute, child, text_of
from traffic_opt_adapters.bxf.events import Event
from traffic_opt_adapters.bxf.settings import Settings
from traffic_opt_adapters.bxf.timecode import RATES, ROUNDING, Code, Timebase, Timing, best_timebases

_NUMBER = r"(\d{1,9}(?:\.\d+)?)"
_DURATION = re.compile(
    rf"P(?=.*\d)(?:0+Y)?(?:0+M)?(?:{_NUMBER}D)?(?:T(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?)?"
)


def parse_date(text: str) -> dt.date:
    try:
        if 1900 < (date := dt.date.fromisoformat(text.strip()[:10])).year < 3000:
            return date
    except ValueError:
        pass
    raise ValueError(f"{text!r:.40} is not a date like 2026-08-11")


def parse_moment(text: str, day: BroadcastDay) -> Ticks | None:
    """An xs:dateTime as elapsed time. One with no zone is the site's."""
    if not text:
        return None
    try:
        moment = dt.datetime.fromisoformat(text.replace("T24:00:00", "T23:59:59"))
    except ValueError:
        raise ValueError(f"{text!r:.40} is not a time like 2026-08-11T23:59:59") from None
    if not 1900 < moment.year < 3000:  # 0001 and 9999 are how systems say "no limit"
        return None
    return day.elapsed_at(moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(day.time_zone)))


def _utc(element: Element) -> dt.datetime:
    parse_date(text_of(element))
    instant = dt.datetime.fromisoformat(text_of(element))
    return instant if instant.tzinfo else instant.replace(tzinfo=dt.UTC)


class Timeline:
    """Gives each event its start, length and end, and knows how the file spells times."""

    def __init__(
        self, document: Document, schedule: Element, events: Sequence[Event], site: Site, settings: Settings
    ) -> None:
        self._document, self._zone = document, ZoneInfo(site.time_zone)
        self._codes: dict[Element, Code] = {}
        self.findings: list[Finding] = []
        primaries = [event for event in events if event.airs or event.kind == "marker"]
        self.base = self._timebase(primaries, settings)
        stamps = [self._stamp(event) for event in primaries]
        self._dates = min(stamp.date for stamp in stamps), max(stamp.date for stamp in stamps)
        last_length = self.duration(primaries[-1].duration_element) or 0
        self.day, expected = day_of(stamps, last_length, attribute(schedule, "scheduleStart"), site)
        self._date_kept = False
        stamp_of = dict(zip(primaries, stamps, strict=True))
        for event in events:
            if event.start_element is None and not event.airs:
                event.start = event.end = expected
                continue
            self._time(event, stamp_of.get(event) or self._stamp(event), expected)
            for alternate in event.alternates:
                if alternate.start_element is not None:
                    self._time(alternate, self._stamp(alternate), event.start)
            if event.airs or event.kind == "marker":
                expected = event.end if event.airs and not event.holds_others else event.start
        self.start, self.end = min(one.start for one in primaries), max(one.end for one in primaries)
        if site.time_zone == "UTC" and any(stamp.instant and stamp.instant.utcoffset() for stamp in stamps):
            self._warn("time zone", "The log's times carry a zone, but the site's is UTC.", "Set time_zone.")

    def is_lead_in(self, time: Ticks) -> bool:
        """Before the midnight that opens the log's date, and so part of the day before."""
        return time < 0

    def _warn(self, rule: str, message: str, remedy: str) -> None:
        self.findings.append(Finding(kind="warning", rule=rule, message=message, remedy=remedy))

    def _code(self, holder: Element | None, kind: str) -> Code | None:
        if (element := child(holder, kind)) is None:
            return None
        if element not in self._codes:
            with self._document.reading(element):
                self._codes[element] = Code.parse(text_of(child(element, "SmpteTimeCode")))
        return self._codes[element]

    def _timing(self, event: Event) -> Timing:
        start: Code | Ticks | None = self._code(event.start_element, "SmpteDateTime")
        if (utc := child(event.start_element, "UtcDateTime")) is not None:
            with self._document.reading(utc):
                start = round(_utc(utc).timestamp() * SECOND)
        duration = self._code(event.duration_element, "SmpteDuration")
        return Timing(start or 0, duration, self._code(event.end_element, "SmpteDateTime"))

    def _timebase(self, events: Sequence[Event], settings: Settings) -> Timebase:
        timings = [self._timing(event) for event in events]
        top = max((code.frames for timing in timings for code in timing if isinstance(code, Code)), default=0)
        rates = [settings.frame_rate] if settings.frame_rate else self._stated_rate(events)
        best = best_timebases(timings, rates or [rate for rate in RATES if rate > top], settings.drop_frame)
        if top and len({base.rate for base in best}) > 1:
            message = f"The log does not show its frame rate; {best[0].rate} is assumed."
            self._warn("frame rate", message, "Set frame_rate under [plugins.bxf].")
        return best[0]

    def _stated_rate(self, events: Sequence[Event]) -> list[int]:
        rates: set[int] = set()
        for event in events:
            for element in event.data.iter("{*}SmpteDateTime", "{*}SmpteDuration"):
                if stated := element.get("frameRate", "").strip():
                    rates.add(round(float(stated)) if re.fullmatch(r"\d\d(\.\d*)?", stated) else 0)
                    if len(rates) > 1 or not rates <= set(RATES):
                        cause = f"frameRate {stated!r:.20} is unknown, or differs from an earlier one."
                        raise self._document.fault(element, f"{cause} Set frame_rate under [plugins.bxf].")
        return list(rates)

    def _checked(self, code: Code) -> Code:
        if code.frames >= self.base.rate:
            raise ValueError(f"there is no frame {code.frames} at {self.base.rate} frames a second")
        return code

    def _stamp(self, event: Event, holder: Element | None = None) -> Stamp:
        holder = event.start_element if holder is None else holder
        with self._document.reading(event.data):
            if (utc := child(holder, "UtcDateTime")) is not None:
                local = _utc(utc).astimezone(self._zone)
                return Stamp(local.date(), parse_clock(f"{local:%H:%M:%S}"), _utc(utc))
            smpte, code = child(holder, "SmpteDateTime"), self._code(holder, "SmpteDateTime")
            if smpte is None or code is None:
                raise ValueError("StartDateTime or EndDateTime has no SmpteDateTime or UtcDateTime")
            return Stamp(parse_date(smpte.get("broadcastDate", "")), self.base.reading(self._checked(code)))

    def _elapsed(self, stamp: Stamp, expected: Ticks) -> Ticks:
        """A time code may mean the next morning, or an hour that repeats: take the one that follows on."""
        if stamp.instant:
            exact = self.day.elapsed_at(stamp.instant)
            return expected if abs(exact - expected) < ROUNDING else exact
        clock = stamp.clock_on(self.day.date)
        if clock == self.day.clock(expected):
            return expected
        readings = [
            self.day.elapsed(one, second_pass=again)
            for one in (clock, clock + DAY)
            for again in (False, True)
        ]
        best = min(readings, key=lambda reading: abs(reading - expected))
        if abs(best - expected) > 2 * HOUR:
            best = readings[2] if clock < self.day.starts_at else readings[0]
        self._date_kept |= best in readings[2:]
        return best

    def _time(self, event: Event, stamp: Stamp, expected: Ticks) -> None:
        event.start = self._elapsed(stamp, expected)
        with self._document.reading(event.data):
            duration = self.duration(event.duration_element)
            event.length = duration or 0
            if (end := event.end_element) is not None:
                event.length = self.base.between(event.start, self._end(self._stamp(event, end), event.start))
            elif event.airs and duration is None:
                raise ValueError("the event has no Duration or EndDateTime")
            if event.airs and not 0 <= event.length <= DAY:
                raise ValueError("the event ends before it starts, or lasts more than a day")
        event.end = self.base.after(event.start, event.length)

    def _end(self, stamp: Stamp, start: Ticks) -> Ticks:
        end = self._elapsed(stamp, start)
        if end <= start and not stamp.instant:
            later = self.day.elapsed(self.day.clock(end), second_pass=True)
            return later if end < start or later == start + HOUR else end
        return end

    def duration(self, holder: Element | None) -> Ticks | None:
        if (utc := child(holder, "UtcDuration")) is not None:
            if not (match := _DURATION.fullmatch(text_of(utc))):
                raise self._document.fault(utc, f"{text_of(utc)!r:.40} is not a duration like PT30S")
            units = zip(match.groups("0"), (DAY, HOUR, MINUTE, SECOND), strict=True)
            return round(sum(float(count) * unit for count, unit in units))
        if holder is None or (code := self._code(holder, "SmpteDuration")) is None:
            return None
        with self._document.reading(holder):
            return self.base.length(self._checked(code))

    def smpte(self, time: Ticks, like: Element) -> tuple[str, str]:
        """A broadcastDate and a time code, in the manner of the file."""
        clock = self.day.clock(time)
        if clock % self.base.frame:
            raise self._document.fault(like, f"a start near {self.day.label(time)} would fall between frames")
        date = self.day.date + dt.timedelta(days=clock // DAY)
        if self._date_kept:
            date = min(max(self.day.date_at(time), self._dates[0]), self._dates[1])
        mark = Code.parse(text_of(child(like, "SmpteTimeCode"))).mark
        return str(date), self.base.format(clock % DAY, mark)

    def utc(self, time: Ticks, like: Element) -> str:
        """A UtcDateTime in the manner of another, with an offset that suits the moment."""
        old, instant = text_of(like), self.day.instant(time)
        if (
            _utc(like).utcoffset() != _utc(like).astimezone(self._zone).utcoffset()
            or not _utc(like).utcoffset()
        ):
            instant = instant.astimezone(_utc(like).tzinfo)
        digits = "milliseconds" if "." in old or instant.microsecond else "seconds"
        fine = instant.microsecond % 1000 or re.search(r"\.\d{4}", old)
        text = instant.isoformat(timespec="microseconds" if fine else digits)
        if dt.datetime.fromisoformat(old).tzinfo is None:
            return text.removesuffix("+00:00")
        return text.replace("+00:00", "Z") if old.endswith("Z") else text
