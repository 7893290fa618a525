import datetime as dt
import re

import pytest

from tests.adapters.bxf.schedules import Layout, read, uid
from tests.builders import FIXTURES
from traffic_opt.api import HOUR, SECOND, InputError, parse_clock

SAMPLE = (FIXTURES / "bxf/evening.xml").read_text(encoding="utf-8")


def test_a_spot_has_its_terms():
    log = read(SAMPLE, fields={"desk": "PrivateInformation/Desk"})
    (spot,), (brk,) = log.spots, log.breaks
    assert (log.channel, log.day.date, log.timed) == ("LARK", dt.date(2026, 8, 11), True)
    assert (brk.id, brk.length, brk.program) == ("21:08:00", 50 * SECOND, "Tide Tables")
    assert (spot.advertiser, spot.brand, spot.category) == ("Café Orzo", "Orzo Dark", "COFFEE")
    assert (spot.contract, spot.line, spot.rate, spot.copy_code) == ("5120", "4", 1850.5, "ORZO0007000H")
    assert (spot.sold_as, spot.extra["desk"], spot.extra["priority"]) == ("bookend", "East", "P1")
    assert spot.priority == 1
    assert (len(log.fillers), len(log.fixed_items)) == (1, 1)


def test_the_end_limit_is_the_last_start_allowed():
    (window,), tuesday = read(SAMPLE).spots[0].windows, dt.date(2026, 8, 11)
    assert window.covers(25 * HOUR, tuesday) and not window.covers(25 * HOUR + SECOND, tuesday)
    assert not window.covers(21 * HOUR, dt.date(2026, 8, 15))
    assert read(SAMPLE.replace("<Rules ", '<Rules negation="true" ')).spots[0].windows[0].excluded


def test_settings_say_what_is_what():
    log = read(SAMPLE, commercial={"HouseNumber": "p*"}, fixed={"SpotType": ["Bookend"]})
    assert ([spot.id for spot in log.spots], len(log.fixed_items)) == ([uid(3)], 2)


def test_a_gap_splits_a_run():
    log = read(SAMPLE.replace("21:08:45:00", "21:08:46:00"))
    assert [brk.length // SECOND for brk in log.breaks] == [45, 5]


@pytest.mark.parametrize(
    ("old", "new", "rule", "frozen"),
    [
        ("00:00:30:00", "00:00:31:00", "overlapping events", 3),
        ("00:08:00:00", "00:08:01:00", "overlapping events", 3),
        (uid(3), uid(2), "duplicate id", 2),
        ("1850.50", "1,850", "unreadable terms", 1),
    ],
)
def test_faults_name_the_items_to_freeze(old, new, rule, frozen):
    (finding,) = read(SAMPLE.replace(old, new)).findings
    assert (finding.kind, finding.rule, len(finding.items)) == ("fault", rule, frozen)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('action="add"', 'action="update"', "change to an earlier log"),
        ("21:08:30:00", "9pm", "event 3: '9pm' is not a time code"),
        ("2026-08-11", "11/08/2026", "not a date"),
        ("</Schedule>", "", "not valid XML"),
        ("<BxfMessage ", '<!DOCTYPE BxfMessage [<!ENTITY a "b">]><BxfMessage ', "declares entities"),
        ("ScheduledEvent", "AsRun", "no schedule"),
    ],
)
def test_bad_files_are_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        read(SAMPLE.replace(old, new))


def test_other_formats_are_left_alone():
    assert read('{"BxfMessage": 1}') is None and read("<tv/>") is None


def test_one_of_several_schedules_is_chosen():
    one = re.search("<Schedule .*</Schedule>", SAMPLE, re.DOTALL)[0]
    text = SAMPLE.replace(one, one + one.replace("LARK", "WREN") + one.replace("08-11", "08-12"))
    assert read(text, channel="wren").channel == "WREN"
    assert read(text, date="2026-08-12").day.date.day == 12
    with pytest.raises(InputError, match="LARK on 2026-08-11, WREN on 2026-08-11, LARK on 2026-08-12"):
        read(text, channel="LARK")


@pytest.mark.parametrize("date", ["2026-10-31", "2026-03-07"])
@pytest.mark.parametrize("style", [{}, {"advance": True}, {"utc": True}])
def test_time_runs_evenly_when_the_clocks_change(date, style):
    log = read(Layout(date=date, rate=25, **style).build())
    step = round((590 + 130 + 17 / 25) * SECOND)
    assert [brk.start for brk in log.breaks] == [parse_clock("23:39:50") + n * step for n in range(20)]


def test_a_change_to_content_alone_is_refused_as_a_change():
    text = re.sub("(?s)<EventData .*?</EventData>", "", SAMPLE).replace(
        "<Content>", '<Content action="update">'
    )
    with pytest.raises(InputError, match="change to an earlier log"):
        read(text)
