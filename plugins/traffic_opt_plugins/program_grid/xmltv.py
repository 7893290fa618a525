"""XMLTV listings: the programmes of one channel in, and a grid out."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from traffic_opt.api import InputError, did_you_mean, name_key, read_file
from traffic_opt.tables import parse_xml
from traffic_opt_plugins.program_grid.checking import in_order
from traffic_opt_plugins.program_grid.model import CHANNEL, Case, Grid, Slot, listed
from traffic_opt_plugins.program_grid.problems import read_each

GENERATOR = "traffic-opt grid"
_TIME = re.compile(r"((?:19|2\d)\d{10})(\d\d)?\s*(?:([-+])([01]\d):?([0-5]\d)|([A-Za-z]*))", re.ASCII)
# Hours ahead of UTC. CST and IST are left out, since each names several zones.
_ZONES = {
    "": 0, "Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "EET": 2,
    "EEST": 3, "EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}  # fmt: skip
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


class Programme(NamedTuple):
    titles: Sequence[str]
    start: dt.datetime
    stop: dt.datetime | None
    place: str
    categories: Sequence[str] = ()


class Listing(NamedTuple):
    channel: str
    name: str
    programmes: Sequence[Programme]
    """In order of time."""


def xml_text(text: str) -> str:
    """Without the control characters that XML cannot hold."""
    return _NOT_XML.sub("", text)


def _root(file: Path) -> etree._Element:
    root = parse_xml(read_file(file).lstrip(b" \t\r\n"), file)
    if etree.QName(root).localname != "tv":
        raise InputError(file, None, "it is not XMLTV, whose outer element is <tv>")
    return root


def _texts(element: etree._Element, tag: str) -> list[str]:
    texts = (" ".join("".join(map(str, child.itertext())).split()) for child in element.iterfind("{*}" + tag))
    return list(filter(None, texts))


def _moment(text: str, zone: dt.tzinfo | None) -> dt.datetime:
    fault = ValueError(f"{text!r:.60} is not a time like 20260811200000 -0400")
    match = _TIME.fullmatch(text.strip())
    if not match or (match[6] or "").upper() not in _ZONES:
        raise fault
    offset = dt.timedelta(hours=_ZONES[(match[6] or "").upper()])
    if match[3]:
        offset = dt.timedelta(hours=int(match[3] + match[4]), minutes=int(match[3] + match[5]))
    try:
        wall = dt.datetime.strptime(match[1] + (match[2] or "00"), "%Y%m%d%H%M%S")
    except ValueError:
        raise fault from None
    moment = wall.replace(tzinfo=dt.timezone(offset))
    # A fixed offset, because Python compares two times of one zone by their wall clocks.
    return (
        moment.astimezone(dt.timezone(moment.astimezone(zone).utcoffset() or dt.timedelta()))
        if zone
        else moment
    )


def _programme(file: Path, element: etree._Element, number: int, zone: dt.tzinfo | None) -> Programme:
    place = f"line {element.sourceline}, programme {number}"
    if not (titles := _texts(element, "title")):
        raise InputError(file, place, "it has no title")
    try:
        start = _moment(element.get("start", ""), zone)
        stop = _moment(text, zone) if (text := element.get("stop", "").strip()) else None
    except ValueError as error:
        raise InputError(file, place, str(error)) from None
    if stop and stop < start:
        raise InputError(file, place, "it stops before it starts")
    return Programme(titles, start, stop, place, _texts(element, "category"))


def _channel(file: Path, names: Mapping[str, Sequence[str]], wanted: str | None) -> str:
    if not names:
        raise InputError(file, None, "it has no programs")
    fitting = [
        channel
        for channel, shown in names.items()
        if wanted is None or name_key(wanted) in map(name_key, [channel, *shown])
    ]
    if len(fitting) != 1:
        choices = listed([f"{channel!r:.60}" for channel in names], 10)
        cause = f"the setting `channel` must name one of its channels with programs: {choices}."
        raise InputError(file, None, cause + (did_you_mean(wanted, names) if wanted else ""))
    return fitting[0]


def _channels(root: etree._Element) -> dict[str, list[str]]:
    """The display names of each channel that has programmes."""
    shown = {one.get("id", "").strip(): _texts(one, "display-name") for one in root.iterfind("{*}channel")}
    ids = (element.get("channel", "").strip() for element in root.iterfind("{*}programme"))
    return {one: shown.get(one, []) for one in ids}


def _listing(
    file: Path, root: etree._Element, channel: str, names: Sequence[str], zone: dt.tzinfo | None
) -> Listing:
    elements = [
        (element, number)
        for number, element in enumerate(root.iterfind("{*}programme"), 1)
        # Of a clump such as "News; Weather", the first stands for the slot.
        if element.get("channel", "").strip() == channel
        and element.get("clumpidx", "0/1").strip().startswith("0")
    ]
    programmes = read_each(elements, lambda numbered: _programme(file, *numbered, zone))
    # Listings that are stitched together from daily ones have some programmes twice.
    once = {(one.start, one.titles[0]): one for one in programmes}.values()
    return Listing(channel or CHANNEL, next(iter(names), ""), sorted(once, key=lambda one: one.start))


def read(file: Path, channel: str | None = None, zone: dt.tzinfo | None = None) -> Listing:
    """Times are by the clocks of `zone`; without one, as the file writes them."""
    root = _root(file)
    channels = _channels(root)
    chosen = _channel(file, channels, channel)
    return _listing(file, root, chosen, channels[chosen], zone)


def read_all(file: Path, zone: dt.tzinfo | None = None) -> list[Listing]:
    root = _root(file)
    return read_each(_channels(root).items(), lambda named: _listing(file, root, *named, zone))


def _stamp(slot: Slot, monday: dt.date, zone: dt.tzinfo) -> str:
    """A time that the clocks skip becomes the moment of the change; one they repeat, its first pass."""
    wall = dt.datetime.combine(monday, dt.time(), zone) + dt.timedelta(days=slot.day, minutes=slot.minute)
    while wall.astimezone(dt.UTC).astimezone(zone).utcoffset() != wall.utcoffset():
        wall += dt.timedelta(minutes=1)
    return f"{wall:%Y%m%d%H%M%S %z}"


def write(case: Case, *weeks: Grid) -> bytes:
    monday, zone, channel, name = case.calendar
    today, channel = dt.datetime.now(zone).date(), xml_text(channel)
    monday = monday or today + dt.timedelta(days=7 - today.weekday())
    root = etree.Element("tv", {"generator-info-name": GENERATOR})
    etree.SubElement(etree.SubElement(root, "channel", id=channel), "display-name").text = name or channel
    airings = [(number, placed) for number, grid in enumerate(weeks) for placed in in_order(grid)]
    for number, placement in airings:
        first = monday + dt.timedelta(weeks=number)
        start, stop = (_stamp(slot, first, zone) for slot in (placement.start, case.end(placement)))
        if start != stop:
            programme = etree.SubElement(root, "programme", start=start, stop=stop, channel=channel)
            etree.SubElement(programme, "title").text = xml_text(case.show[placement.show].title)
            if kind := case.show[placement.show].kind:
                etree.SubElement(programme, "category").text = xml_text(kind)
    doctype = '<!DOCTYPE tv SYSTEM "xmltv.dtd">'
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True, doctype=doctype)
