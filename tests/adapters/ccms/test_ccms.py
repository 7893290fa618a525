import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.adapters.rewriting import FIXTURES, rewritten, source
from tests.builders import plugins, spot
from traffic_opt import pipeline
from traffic_opt.api import SECOND, InputError, format_clock

SCHEDULE, VERIFIED = ((FIXTURES / "ccms" / f"81105001.{end}").read_bytes() for end in ("SCH", "VER"))
PLUGINS = plugins(plugins={"ccms": {"year": 2026}})


def file(data=SCHEDULE):
    return source(data, "81105001.SCH")


def test_a_schedule_is_a_timed_log():
    log = pipeline.read(file(), PLUGINS)
    assert (log.channel, str(log.day.date), log.timed) == ("05-001", "2026-08-11", True)
    assert [brk.items for brk in log.breaks] == [("HRBR1030", "FIZZ0130"), ("SOFA0730", "FIZZ0130#2")]


def test_a_move_changes_only_time_break_and_position():
    old, new = SCHEDULE.split(b"\r\n"), rewritten(file(), PLUGINS, [2, 1], [0, 3]).split(b"\r\n")
    assert new == [old[0], old[1][:33] + old[3][33:], old[2], old[3][:33] + old[1][33:], *old[4:]]


def test_a_spot_from_the_bin_gets_a_record():
    data = rewritten(file(), PLUGINS, [4, 1], [2, 3], bin=[spot("B1", house_number="NEW1")])
    assert b"LOI 0811 201000 2000 0100 001 001 000030 000000 00000000 000 NEW1        0000 adv B1" in data


@settings(derandomize=True, deadline=None, max_examples=30, database=None)
@given(st.permutations(range(4)), st.permutations(range(4)))
def test_any_order_reads_back_even_when_written_twice(first, second):
    data = rewritten(file(rewritten(file(), PLUGINS, first[:2], first[2:])), PLUGINS, second[:2], second[2:])
    titles = [one.title for one in pipeline.read(file(), PLUGINS).spots]
    assert [one.title for one in pipeline.read(file(data), PLUGINS).spots] == [
        titles[first[i]] for i in second
    ]


def test_a_verification_file_says_what_aired():
    (day,) = PLUGINS.first("read_as_run", source=file(VERIFIED))
    assert [(format_clock(one.start), one.aired, one.aired_length) for one in day.airings[:3]] == [
        ("20:11:00", True, None),
        ("20:11:30", True, 28 * SECOND),
        ("20:40:00", False, None),
    ]
    with pytest.raises(InputError, match="this is a schedule"):
        PLUGINS.first("read_as_run", source=file())


def test_a_bad_field_is_named():
    with pytest.raises(InputError, match="line 3, columns 10-15: the time '201070'"):
        pipeline.read(file(SCHEDULE.replace(b"201030", b"201070")), PLUGINS)


SCRAPS = st.binary(max_size=4) | st.text("0123456789 \r\n", max_size=6).map(str.encode)


@settings(derandomize=True, deadline=None, max_examples=400, database=None)
@given(
    st.lists(st.tuples(st.integers(0, len(VERIFIED)), SCRAPS, st.sampled_from([0, 0, 0, 1, 90])), max_size=3)
)
def test_a_damaged_file_is_read_whole_or_refused(edits):
    data = VERIFIED
    for at, scrap, cut in edits:
        data = data[:at] + scrap + data[at + len(scrap) + cut :]
    try:
        log = PLUGINS.call("ccms", "read_log", source=file(data))
        PLUGINS.call("ccms", "read_as_run", source=file(data))
    except InputError as error:
        assert error.file == "81105001.SCH"
    else:
        assert log is None or len(log.spots) == sum(line.startswith(b"LOI") for line in data.splitlines())
