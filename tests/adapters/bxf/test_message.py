import datetime as dt
import re

import pytest

from tests.adapters.bxf.schedules import read, tag, uid
from tests.adapters.bxf.two_breaks import ALPHA, DELTA, LOG, SECOND_BREAK, Optimized, added, changed
from tests.adapters.rewriting import source
from tests.builders import plugins
from traffic_opt.api import HOUR, InputError, Site

COPY = {"copy.csv": "advertiser,length,code,house_number,title\nAlpha,30,ALPH0002000H,H77,Alpha two\n"}
SCHEDULE = re.search("<Schedule .*</Schedule>", LOG, re.DOTALL)[0]
ALTERNATE = SCHEDULE.replace('type="Primary"', 'type="Alternate"').replace("Alpha", "Rain")


def heading(text):
    return re.search(r'<BxfMessage .*? id="(.*?)" dateTime="(.*?)"', text).groups()


def test_a_changed_file_is_a_new_message_that_a_rerun_repeats(tmp_path):
    moved = Optimized(tmp_path, LOG).text
    recopied = Optimized(tmp_path / "copy", LOG, COPY, {"move_limit": {"max_moved_share": 0}}).text
    assert len({heading(text)[0] for text in (LOG, moved, recopied)}) == 3
    assert heading(moved)[1] == heading(recopied)[1] == "2026-08-10T16:20:01Z"
    assert Optimized(tmp_path, LOG).text == moved


def test_an_unchanged_event_is_read_and_not_called_unchanged_once_it_moves(tmp_path):
    run = Optimized(tmp_path, changed('eventType="Primary"', 'eventType="Primary" action="unchanged"'))
    assert run.start() in SECOND_BREAK and run.data(ALPHA).get("action") == "add"


def test_new_copy_loses_what_described_the_old(tmp_path):
    text = added("<FederalId>OLD-1</FederalId><FederalType>CM</FederalType>", "EndMode")
    text = added("<EventDescription>OLD</EventDescription>", "FederalType", text=text)
    response = tag("DirectResponse", tag("DRPhoneNumber", "555-OLD"))
    text = added(tag("Product", tag("Name", "Soap") + response), "Advertiser", text=text)
    text = changed("<PrimaryEvent>", f"{tag('EventTitle', 'OLD') * 2}<PrimaryEvent>", text=text)
    written = Optimized(tmp_path, text, COPY).text
    assert "H77" in written and "OLD" not in written and "<FederalType>CM" in written


def test_play_numbers_follow_the_new_order(tmp_path):
    text = added(tag("ContentPlayNumber", 7), "Content", text=changed("H14", "H11", DELTA))
    run = Optimized(tmp_path, added(tag("ContentPlayNumber", 8), "Content", DELTA, text))
    assert run.start() in SECOND_BREAK and re.findall(r"<ContentPlayNumber>(\d)", run.text) == ["7", "8"]


def test_the_primary_schedule_is_the_log_and_the_alternate_is_left_alone(tmp_path):
    both = LOG.replace(SCHEDULE, ALTERNATE + SCHEDULE)
    assert read(both).spots[0].advertiser == "Alpha"
    assert read(both, schedule_type="Alternate").spots[0].advertiser == "Rain"
    run = Optimized(tmp_path, both)
    assert ALTERNATE in run.text and SCHEDULE not in run.text


def test_an_alternate_alone_is_not_taken_for_the_days_log():
    with pytest.raises(InputError, match="is an Alternate"):
        read(LOG.replace(SCHEDULE, ALTERNATE))


def test_a_channel_attribute_may_be_capitalized():
    assert read(LOG.replace("shortName", "ShortName"), channel="lark").channel == "LARK"


def test_a_schedule_that_repeats_is_named():
    (finding,) = read(LOG.replace("<Schedule ", '<Schedule dayPattern="1111100" ')).findings
    assert finding.rule == "repeating schedule"


def opening_the_evening_before(last_length):
    """The first segment and break are Tuesday's, from 23:40; the second segment runs into Wednesday."""
    text = LOG.replace("20:00:00:00", "23:40:00:00").replace(">20:1", ">23:5").replace("00:29:00", "09:49:00")
    text = re.sub('2026-08-11(">\\s*<SmpteTimeCode>)20:4', r"2026-08-12\g<1>09:4", text)
    return text.replace("00:19:00", last_length)


@pytest.mark.parametrize(
    ("site_day", "last_length", "log_day"), [(0, "14:19:00", 0), (6, "14:19:00", 0), (6, "20:19:00", 6)]
)
def test_a_log_that_opens_the_evening_before_belongs_to_its_own_day(site_day, last_length, log_day):
    log = read(opening_the_evening_before(last_length), Site(day_start=f"{site_day}:00"), date="2026-08-12")
    assert (log.day.date, log.day.starts_at, log.findings) == (dt.date(2026, 8, 12), log_day * HOUR, ())
    assert [brk.id for brk in log.breaks] == ["23:50:00 the day before", "09:40:00"]
    assert [spot.hard_start for spot in log.spots] == [True, True, False, False]


def test_an_evening_that_runs_past_the_days_end_keeps_its_date():
    text = LOG.replace("00:19:00", "05:00:00")
    assert read(text, Site(day_start="0:00")).day.date == dt.date(2026, 8, 11)


def test_an_as_run_log_that_opens_the_evening_before_does_too():
    text = opening_the_evening_before("14:19:00")
    for event in re.findall("<ScheduledEvent>.*</ScheduledEvent>", text):
        times = re.search("<StartDateTime>.*</Duration>", event)[0].replace("<LengthOption>", "")
        detail = tag(
            "AsRunDetail", tag("Status", "Aired Without Discrepancy") + tag("Type", "Primary") + times
        )
        record = event.replace("</ScheduledEvent>", f"{detail}</ScheduledEvent>")
        text = text.replace(event, tag("AsRun", record.replace("ScheduledEvent", "CompleteAsRun")))
    (day,) = plugins(day_start="0:00").first("read_as_run", source=source(text, "aired.xml"))
    assert (str(day.day.date), day.airings[-1].spot.id) == ("2026-08-12", uid(DELTA))
