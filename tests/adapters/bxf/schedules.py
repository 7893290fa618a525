"""Invented BXF schedules in many layouts. Times and lengths count frames."""

import datetime as dt
import random
import re
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

from traffic_opt.api import Site, Source
from traffic_opt_adapters.bxf import Settings, read_log, write_log

SITE = Site(time_zone="America/New_York")


def read(data, site=SITE, channel=None, date=None, **settings):
    data = data.encode() if isinstance(data, str) else data
    return read_log(Source(Path("log.xml"), data, channel, date), site, Settings(**settings))


def write(data, result, site=SITE, **settings):
    return write_log(Source(Path("log.xml"), data), result, result, site, Settings(**settings))


def uid(number):
    return f"urn:uuid:00000000-0000-4000-8000-{number:012}"


def tag(name, inner, attributes=""):
    return f"<{name}{attributes}>{inner}</{name}>"


@dataclass
class Layout:
    """Twenty segments and breaks from 23:30, so past midnight and any change of the clocks."""

    year: int = 2023
    date: str = "2026-08-11"
    rate: int = 30
    nesting: str = "flat"
    marks: str = ""
    drop: bool = False
    utc: bool = False
    ends: bool = False
    advance: bool = False
    soap: bool = False
    unsold: int = 0
    encoding: str = "utf-8"

    def code(self, frames):
        if self.drop:
            tens, rest = divmod(frames, 17982)
            frames += 18 * tens + 2 * max(0, (rest - 2) // 1798)
        seconds, frame = divmod(frames, self.rate)
        return seconds, f"{';' if self.drop else ':'}{frame:02}"

    def time(self, frames):
        zone = ZoneInfo(SITE.time_zone)
        opens = dt.datetime.fromisoformat(f"{self.date}T23:30").replace(tzinfo=zone).astimezone(dt.UTC)
        if self.utc:
            return tag(
                "UtcDateTime",
                (opens + dt.timedelta(seconds=frames / self.rate)).isoformat("T", "microseconds"),
            )
        seconds, frame = self.code(frames)
        local = (opens + dt.timedelta(seconds=seconds)).astimezone(zone)
        date = local.date() if self.advance else self.date
        return tag("SmpteDateTime", tag("SmpteTimeCode", f"{local:%X}{frame}"), f' broadcastDate="{date}"')

    def duration(self, frames):
        seconds, frame = self.code(frames)
        return tag("SmpteDuration", tag("SmpteTimeCode", f"00:{seconds // 60:02}:{seconds % 60:02}{frame}"))

    def event(self, kind, body, start, length, content=True):
        self.count += 1
        data = tag("EventId", tag("EventId", uid(self.count)))
        if kind != "NonPrimary":
            data += tag("InsertAfterEventId", uid(self.last)) if self.last else ""
            self.last = self.count
        span = (
            tag("EndDateTime", self.time(start + length))
            if self.ends
            else tag("Duration", self.duration(length))
        )
        data += body + tag("StartDateTime", self.time(start)) + tag("LengthOption", span)
        data += "<StartMode>Follow</StartMode><EndMode>Duration</EndMode>"
        copy = tag("ContentId", tag("HouseNumber", f"H{self.count}")) + "<Name><![CDATA[Café <1>]]></Name>"
        return tag("EventData", data, f" eventType='{kind}'") + (tag("Content", copy) if content else "")

    def pod(self, rng, number, start):
        element = tag("PrimaryElementId", uid(9000 + number)) if self.marks == "format" else ""
        details = ("<AdType>General</AdType>" if self.year > 2012 else "") + "<SpotType>Standard</SpotType>"
        lengths = [15 * self.rate, 15 * self.rate, 30 * self.rate, 60 * self.rate, 10 * self.rate + 17]
        rng.shuffle(lengths)
        total, events = sum(lengths) + self.unsold * self.rate, []
        if self.marks == "header":
            body = tag("PrimaryEvent", tag("NonProgramEvent", tag("Details", details)))
            events.append(self.event("Primary-BreakHeader", body, start, total, content=False))
        for index, length in enumerate(lengths):
            sale = tag("NonProgramEvent", tag("Details", details) + "<SalesContract />")
            kind = "Primary-BreakHeader" if self.marks == "tag" and index == 0 else "Primary"
            events.append(self.event(kind, tag("PrimaryEvent", sale + element), start, length))
            if rng.random() < 0.3:
                bug = tag("NonPrimaryEventName", "Bug") + tag("PrimaryEventId", uid(self.last))
                events.append(
                    self.event("NonPrimary", tag("NonPrimaryEvent", bug), start + self.rate, self.rate)
                )
            start += length
        return events, total

    def format(self, number, length):
        element = tag("PrimaryElementId", uid(9000 + number)) + tag("FormatElementType", "Break")
        element += tag("PrimaryOffset", tag("SmpteTimeCode", "00:10:00:00"))
        element += tag("PrimaryDuration", self.duration(length))
        head = tag("FormatId", uid(8000 + number)) + tag("FormatLength", self.duration(length))
        return tag("Format", tag("Formats", head + tag("FormatStructure", tag("FormatElements", element))))

    def build(self, seed=0):
        rng, time, parts = random.Random(seed), 0, []
        self.count = self.last = 0
        for number in range(20):
            show = tag("ProgramEvent", tag("SegmentNumber", 1) + tag("ProgramName", f"Show {number}"))
            length = 590 * self.rate
            segment = self.event("Primary", tag("PrimaryEvent", show), time, length)
            events, total = self.pod(rng, number, time + length)
            time += length + total
            form = self.format(number, total) if self.marks == "format" else ""
            if self.nesting == "nested" or (self.nesting == "mixed" and number % 2):
                nested = "\r\n    ".join(tag("ScheduleElements", one) for one in [segment, *events])
                parts.append(tag("ScheduledEvent", form + nested))
            else:
                flat = [segment + form, *(one + "<ContentType>0</ContentType>" for one in events)]
                parts += [tag("ScheduledEvent", one) for one in flat]
        body = '<Channel shortName="ACME" channelNumber="42"/><!-- <invented> -->' + "\r\n  ".join(parts)
        schedule = tag("Schedule", body, f' type="Primary" scheduleId="{uid(7000)}"')
        head = f' xmlns="http://smpte-ra.org/schemas/2021/{self.year}/BXF" id="{uid(7001)}" origin="Traffic"'
        head += ' dateTime="2026-01-01T00:00:00Z" messageType="Information" originType="Traffic" userName="a"'
        text = tag("BxfMessage", tag("BxfData", schedule, ' action="add"'), head)
        if self.soap:
            text = re.sub(r"<(/?)(?=[A-Z])", r"<\1b:", text).replace("xmlns=", "xmlns:b=")
            text = tag(
                "s:Envelope", tag("s:Body", text), ' xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"'
            )
        return f"<?xml version='1.0' encoding='{self.encoding}'?>\r\n{text}\r\n".encode(self.encoding)


LAYOUTS = [
    Layout(),
    Layout(year=2008, rate=25, encoding="iso-8859-1", marks="tag"),
    Layout(year=2012, nesting="nested", soap=True, advance=True, encoding="utf-16"),
    Layout(year=2013, nesting="mixed", marks="format", unsold=30),
    Layout(year=2015, marks="header", unsold=15, ends=True),
    Layout(year=2017, drop=True),
    Layout(year=2018, utc=True, ends=True, date="2026-10-31"),
    Layout(year=2019, date="2026-10-31", nesting="nested", marks="tag"),
    Layout(year=2022, date="2026-03-07", advance=True),
    Layout(date="2026-10-31", ends=True, advance=True),
    Layout(rate=25, ends=True),
    Layout(utc=True, rate=25, date="2026-03-07"),
]
