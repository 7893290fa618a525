import random
import re

import pytest
from lxml import etree

from tests.adapters.bxf.schedules import LAYOUTS, Layout, read, uid, write
from tests.builders import SHARED, needs_shared, spot
from traffic_opt.api import BIN, HOUR, SECOND, Site, Window


def shuffled(log, rng):
    """Swap items of one length between breaks, a 30 for two 15s too, and reorder each break."""
    lineup = {brk.id: list(brk.items) for brk in log.breaks}
    for _ in range(200):
        one, two = rng.sample(list(lineup.values()), 2)
        out, back = (rng.sample(items, min(len(items), rng.randint(1, 2))) for items in (one, two))
        if sum(log.item_by_id[i].length for i in out) == sum(log.item_by_id[i].length for i in back):
            one[:] = [i for i in one if i not in out] + back
            two[:] = [i for i in two if i not in back] + out
            rng.shuffle(one)
    return log.with_lineup(lineup)


def with_new_spot(log):
    window = Window(start=20 * HOUR, end=3 * HOUR + 1, weekdays={1, 5})
    new = spot(
        "O'Neil & 7", 60, house_number="N1", title="Ω", contract="7", line="2", windows=[window], rate=9
    )
    brk = log.breaks[3]
    gone = next(i for i in brk.items if log.item_by_id[i].length == 60 * SECOND)
    lineup = log.lineup | {brk.id: [new.id, *(i for i in brk.items if i != gone)]}
    return log.replace(spots=[*log.spots, new]).with_lineup(lineup), new, gone


def events(data):
    return list(etree.fromstring(data).iter("{*}EventData"))


def below_the_heading(data):
    return etree.tostring(next(etree.fromstring(data).iter("{*}BxfData")))


def check_neighbors(data):
    last = None
    for event in events(data):
        if event.get("eventType") == "NonPrimary":
            assert event.findtext(".//{*}PrimaryEventId") == last
        else:
            assert event.findtext("{*}InsertAfterEventId") == last
            last = event.findtext("{*}EventId/{*}EventId")


@pytest.mark.parametrize("layout", LAYOUTS, ids=range(len(LAYOUTS)))
@pytest.mark.parametrize("seed", range(2))
def test_any_shuffle_reads_back_exactly(layout, seed):
    data = layout.build(seed)
    log = read(data)
    assert (len(log.breaks), len(log.spots), log.findings) == (20, 100, ())
    assert write(data, log) == data
    result = shuffled(log, random.Random(seed))
    written = write(data, result)
    again = read(written)
    assert (again.breaks, again.findings, again.item_by_id) == (result.breaks, (), log.item_by_id)
    assert result.breaks != log.breaks
    check_neighbors(written)
    if layout.nesting != "mixed":
        # Every time, date, tag and link goes back.
        assert below_the_heading(write(written, log)) == below_the_heading(data)


@pytest.mark.parametrize("layout", LAYOUTS, ids=range(len(LAYOUTS)))
def test_a_spot_from_the_bin_replaces_one_that_goes_there(layout):
    data = layout.build()
    result, new, gone = with_new_spot(read(data))
    written = write(data, result)
    again = read(written)
    assert again.breaks == result.breaks
    found = again.spot_by_id[new.id]
    assert (found.brand, found.windows, found.title, found.line) == (new.brand, new.windows, "Ω", "2")
    assert gone not in written.decode(layout.encoding)
    check_neighbors(written)


def test_secondary_events_start_a_second_into_their_moved_spot():
    data = Layout(advance=True).build()
    all_events = events(write(data, shuffled(read(data), random.Random(1))))
    codes = [re.split(":", one.findtext("{*}StartDateTime//{*}SmpteTimeCode")) for one in all_events]
    seconds = [int(h) * 3600 + int(m) * 60 + int(s) for h, m, s, _ in codes]
    gaps = {
        (seconds[i] - seconds[i - 1]) % 86400 for i, e in enumerate(all_events) if "Non" in e.get("eventType")
    }
    assert gaps == {1}


@pytest.mark.parametrize("marks", ["format", "header"])
def test_unsold_time_can_be_filled(marks):
    data = Layout(marks=marks, unsold=30).build()
    log = read(data)
    brk = log.breaks[0]
    lineup = log.lineup | {brk.id: [*brk.items, uid(5555)], BIN: []}
    result = log.replace(spots=[*log.spots, spot(uid(5555))]).with_lineup(lineup)
    again = read(write(data, result))
    assert (again.breaks, again.findings) == (result.breaks, ())


def test_identical_events_without_ids_keep_their_made_up_ones():
    data = re.sub(
        rb"<EventId>urn[^<]*</EventId>|(?<=>H)\d+", lambda m: b"<Null/>" * (b"<" in m[0]), Layout().build()
    )
    result = shuffled(read(data), random.Random(0))
    assert read(write(data, result)).breaks == result.breaks


@needs_shared
def test_a_real_schedule_survives():
    data, site = (SHARED / "data/bxf/wbcc-2011-09-07.xml").read_bytes(), Site()
    log = read(data, site)
    assert (len(log.spots), len(log.fillers), len(log.fixed_items), log.findings) == (0, 86, 22, ())
    assert log.breaks[0].id == "00:26:46" and log.breaks[-1].start < 12 * HOUR
    assert write(data, log, site) == data
    result = shuffled(log, random.Random(0))
    written = write(data, result, site)
    assert (read(written, site).breaks, len(events(written)), len(written)) == (result.breaks, 178, len(data))


@pytest.mark.parametrize("marks", ["format", "header"])
def test_an_empty_marked_break_can_be_filled(marks):
    root = etree.fromstring(Layout(marks=marks).build())
    for sale in list(root.iter("{*}SalesContract")):
        node = next(sale.iterancestors("{*}ScheduledEvent"))
        node.getparent().remove(node)
    for number, structure in enumerate(root.iter("{*}FormatStructure")):
        segment = etree.SubElement(structure, structure[0].tag)
        primary = next(structure.iterancestors("{*}ScheduledEvent")).find(".//{*}PrimaryEvent")
        for parent in (segment, primary):
            etree.SubElement(parent, structure[0][0].tag).text = uid(6000 + number)
        structure.insert(0, segment)
    data = etree.tostring(root)
    log = read(data, frame_rate=30)
    assert [brk.length // SECOND for brk in log.breaks] == [130] * 20
    result = log.replace(spots=[spot("new")]).with_lineup(log.lineup | {log.breaks[5].id: ["new"]})
    assert read(write(data, result, frame_rate=30), frame_rate=30).breaks == result.breaks
