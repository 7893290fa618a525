from dataclasses import replace

import pytest
from lxml import etree

from tests.plugins.program_grid.folders import at, case_of, write
from traffic_opt.api import InputError, PlanningJob, Site
from traffic_opt_plugins.program_grid import picture, xmltv
from traffic_opt_plugins.program_grid.inputs import read_case
from traffic_opt_plugins.program_grid.model import Show

NEW_YORK = "setting,value\ntime zone,America/New_York\n"
NIGHT = "days,hours\nSat,1-4a"


def listing(*programmes):
    return f"<tv>{''.join(programmes)}</tv>"


def one(title, start, stop=None, channel="a"):
    ending = f' stop="{stop}"' if stop else ""
    return f'<programme start="{start}"{ending} channel="{channel}"><title>{title}</title></programme>'


def test_a_listing_is_read_by_the_stations_clock_and_written_for_the_same_week(tmp_path):
    today = listing(
        one("Saga", "202608110001"),
        one("News", "20260812020000 BST", "20260812013000 +0000"),
        one("Breakfast", "20260811080000 -0400"),
        one("Rival", "20260810200000 -0400", channel="b"),
    )
    case = case_of(tmp_path, today=today, settings=NEW_YORK + "channel,A")
    assert case.today == (at("Saga", 0, 20), at("News", 1, 21))
    written = xmltv.write(case, case.today)
    assert b'start="20260810200000 -0400" stop="20260810210000 -0400" channel="a"' in written
    assert case_of(tmp_path, today=written.decode()).today == case.today


@pytest.mark.parametrize(
    ("week_of", "stamps"),
    [
        ("2026-03-07", ["0100 -0500", "0130 -0500", "0300 -0400", "0400 -0400"]),
        ("2026-10-31", ["0100 -0400", "0130 -0400", "0230 -0500", "0300 -0500", "0400 -0500"]),
    ],
)
def test_a_listing_has_no_gap_or_overlap_when_the_clocks_change(tmp_path, week_of, stamps):
    case = case_of(tmp_path, week=NIGHT, settings=f"{NEW_YORK}week of,{week_of}")
    grid = (at("Quiz", 5, 25), at("Saga", 5, 25.5), at("News", 5, 26.5), at("Saga", 5, 27))
    root = etree.fromstring(xmltv.write(case, grid))
    starts, stops = (
        [text[8:12] + text[14:] for text in root.xpath(f"//@{end}")] for end in ("start", "stop")
    )
    assert (starts, stops) == (stamps[:-1], stamps[1:])


@pytest.mark.parametrize("settings", [NEW_YORK, "setting,value\n"])
def test_the_hour_that_repeats_is_left_out(tmp_path, settings):
    starts = {"Saga": "0100 -0400", "Quiz": "0130 -0500", "News": "0200 -0500"}
    today = listing(*(one(title, f"20261101{start}") for title, start in starts.items()))
    case = case_of(tmp_path, week=NIGHT, settings=settings, today=today)
    assert case.today == (at("Saga", 5, 25), at("News", 5, 26))


@pytest.mark.parametrize(
    ("today", "message"),
    [
        ('<!DOCTYPE tv [<!ENTITY a "b">]><tv/>', "declares entities"),
        ("<tv><programme></tv>", "not valid XML"),
        (listing(one("Saga", "202613102000")), "programme 1: '202613102000' is not a time"),
        (listing(one("Saga", "202608102000 CST")), "is not a time"),
        (listing(one("Saga", "202608102000"), one("Saga", "202608102000", channel="b")), "'a', 'b'"),
        (listing(one("Saga", "202608100800")), "no program is on in the week's hours"),
    ],
)
def test_a_fault_is_named(tmp_path, today, message):
    with pytest.raises(InputError, match=message):
        case_of(tmp_path, today=today)


def evening(*programmes, day=10):
    return [one(title, f"202608{day}{start}", f"202608{day}{stop}") for title, start, stop in programmes]


def listed_case(folder, *programmes, **tables):
    write(folder, week="days,hours\nMon-Tue,8-10p", today=listing(*programmes), **tables)
    return read_case(PlanningJob("grid", folder), Site())


def test_a_listing_alone_gives_the_shows(tmp_path):
    monday = evening(
        ("Chat", "1930", "2029"),
        ("Flash", "2029", "2030"),
        ("Soap", "2030", "2110"),
        ("Film", "2110", "2330"),
    )
    tuesday = evening(("Soap", "2000", "2030"), ("Soap", "2030", "2200"), ("Flash", "2114", "2116"), day=11)
    case = listed_case(tmp_path, *monday, *tuesday, *tuesday)  # a day that is listed twice
    assert [(show.name, show.minutes, show.airings) for show in case.shows] == [
        ("Chat", 30, 1), ("Soap", 30, 2), ("Soap (90 min)", 90, 1), ("Film", 60, 1)
    ]  # fmt: skip
    assert case.today[2:] == (at("Film", 0, 21), at("Soap", 1, 20), at("Soap (90 min)", 1, 20.5))
    assert [(rule.kind, *rule.shows) for rule in case.restrictions] == [("fixed", "Chat"), ("fixed", "Film")]
    assert "and left out: Flash (2)." in case.notes[0]
    written = xmltv.write(case, case.today).decode()
    assert "90 min" not in written
    assert listed_case(tmp_path, *monday, *tuesday, edited=written).edited == case.today


def test_a_rule_on_a_title_holds_at_each_of_its_lengths(tmp_path):
    programmes = evening(("Soap", "2000", "2030"), ("Soap", "2030", "2200"))
    case = listed_case(tmp_path, *programmes, restrictions="rule,shows,days\nbarred,Soap,Tue")
    assert case.restrictions[0].shows == ("Soap", "Soap (90 min)")


def test_of_a_longer_listing_the_fullest_week_is_read(tmp_path):
    first = evening(("Late", "2130", "2200"))
    days = [one for day in (11, 17, 18) for one in evening((f"Film {day}", "2000", "2200"), day=day)]
    case = listed_case(tmp_path, *first, *days)
    assert case.today == (at("Film 17", 0, 20), at("Film 11", 1, 20))
    assert "seven days from 2026-08-11" in case.notes[0]


def test_all_the_problems_are_named_at_once(tmp_path):
    today = listing(one("Saga", "noon"), one("", "202608102000"), one("Quiz", "202608102100", "202608102000"))
    with pytest.raises(InputError) as raised:
        case_of(tmp_path, today=today, shows="show,minutes\nQuiz,soon\nNews,45")
    first, heading, *rest = str(raised.value).splitlines()
    assert ("programme 1" in first, heading) == (True, "There are 4 more problems:")
    for line, words in zip(rest, ["no title", "stops before", "row 2", "row 3"], strict=True):
        assert words in line


def test_names_stay_text_in_the_listing_and_the_picture(tmp_path):
    name = '<b>Tom & "Jo"\x01'
    case = replace(case_of(tmp_path), shows=(Show(name, 60, "<i>"), Show("Quiz", 30), Show("News", 30)))
    before, after = (at(name, 0, 20), at("Quiz", 0, 21)), (at(name, 1, 21), at("News", 0, 20))
    assert etree.fromstring(xmltv.write(case, before)).findtext("programme/title") == name[:-1]
    svg = etree.fromstring(picture.before_and_after(case, before, after))
    assert {name[:-1], "<i>", "to Tue 21:00", "from Mon 20:00", "dropped", "new"} <= set(svg.itertext())
    assert not svg.xpath("//@style | //*[local-name() = 'style' or local-name() = 'b']")
