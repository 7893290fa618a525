"""A real station's schedule, with invented orders. The output is checked without the product's reader."""

import csv
import random
from collections import Counter
from itertools import pairwise
from typing import NamedTuple
from xml.etree import ElementTree

import pytest

from tests.builders import SHARED, needs_shared, plugins
from traffic_opt import pipeline
from traffic_opt.api import Budget

pytestmark = needs_shared

SCHEDULE = SHARED / "data" / "bxf" / "wbcc-2011-09-07.xml"
CPM = 20


class Event(NamedTuple):
    id: str
    kind: str
    primary: bool
    start: int
    length: int
    house_number: str
    all_but_start: bytes


def frames(timecode):
    hours, minutes, seconds, rest = map(int, timecode.split(":"))
    return ((hours * 60 + minutes) * 60 + seconds) * 30 + rest


def event_of(element):
    data = element.find("{*}EventData")
    timecode = data.find("{*}StartDateTime//{*}SmpteTimeCode")
    start, timecode.text = frames(timecode.text), ""
    return Event(
        id=data.findtext("{*}EventId/{*}EventId"),
        kind=data.findtext(".//{*}SpotType", "program"),
        primary=data.get("eventType") == "Primary",
        start=start,
        length=frames(data.findtext("{*}LengthOption//{*}SmpteTimeCode")),
        house_number=element.findtext(".//{*}HouseNumber"),
        all_but_start=ElementTree.tostring(element),
    )


def events_of(data):
    return [event_of(element) for element in ElementTree.fromstring(data).iterfind(".//{*}ScheduledEvent")]


def gaps_and_overlaps(events):
    """Where an event ends and the next in the file starts, if those differ."""
    primaries = [event for event in events if event.primary]
    joins = {(one.start + one.length, following.start) for one, following in pairwise(primaries)}
    return {(end, start) for end, start in joins if end != start}


def write_table(path, *rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def invent_orders(folder, events):
    """Sells each FI item to one of two demos. Gives a function that values a list of events."""
    rng = random.Random(0)
    demos = ("P18-49", "P25-54")
    sold = {event.house_number: rng.choice(demos) for event in events if event.kind == "FI"}
    viewers = {(hour, demo): rng.randrange(5_000, 50_000) for hour in range(24) for demo in demos}
    write_table(folder / "deals.csv", ("deal", "demo", "cpm"), *((demo, demo, CPM) for demo in demos))
    write_table(
        folder / "spots.csv",
        ("spot", "deal", "advertiser"),
        *((e.id, sold[e.house_number], f"Client {e.house_number}") for e in events if e.kind == "FI"),
    )
    write_table(
        folder / "audiences.csv",
        ("start", "end", "demo", "impressions"),
        *((f"{hour:02}:00", f"{hour + 1:02}:00", demo, count) for (hour, demo), count in viewers.items()),
    )

    def value(schedule):
        dollars = 0
        for event in schedule:
            if event.kind == "program":
                hour = (event.start + event.length) // frames("01:00:00:00")  # of the break that follows
            elif event.kind == "FI":
                dollars += CPM * viewers[hour, sold[event.house_number]] / 1000 * event.length / (30 * 30)
        return dollars

    return value


def test_the_writer_gives_back_the_same_bytes():
    installed = plugins()
    prepared = pipeline.load(SCHEDULE, installed)
    source, log = prepared.source, prepared.log
    assert len(log.breaks) == 23
    # The pipeline would skip the writer for an unchanged log.
    written = dict(installed.each("write_log", source=source, original=log, result=log))
    assert written == {"bxf": SCHEDULE.read_bytes()}


@pytest.mark.parametrize("filler_trades", [False, True])
def test_it_gains_and_keeps_every_event_and_every_program_start(tmp_path, filler_trades):
    path = tmp_path / "schedule.xml"
    path.write_bytes(SCHEDULE.read_bytes())
    before = events_of(path.read_bytes())
    value = invent_orders(tmp_path, before)
    installed = plugins(day_start="00:00", allow={"filler_trades": filler_trades})
    prepared = pipeline.load(path, installed)
    source, log = prepared.source, prepared.log
    assert len(log.spots) == 84

    proposal = pipeline.optimize(log, installed, Budget(work=100_000))
    after = events_of(pipeline.render(source, proposal, installed))

    assert not proposal.notes
    assert value(after) > 1.05 * value(before)
    assert proposal.after.value == pytest.approx(value(after))
    assert len(after) == 178
    assert Counter(event.all_but_start for event in after) == Counter(event.all_but_start for event in before)
    assert gaps_and_overlaps(after) == gaps_and_overlaps(before)
    movable = {"FI", "PR"} if filler_trades else {"FI"}
    assert [e for e in after if e.kind not in movable] == [e for e in before if e.kind not in movable]
