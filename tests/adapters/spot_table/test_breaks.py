import pytest

from tests.adapters.rewriting import source
from tests.builders import plugins
from traffic_opt import pipeline
from traffic_opt.api import SECOND
from traffic_opt_adapters.spot_table import Settings, write_log

HEADER = "time,break,pos,length,id,type,program\n"
GAPPED = f"""{HEADER}20:10:00,B1,1,30,a,spot,Quiz
20:10:40,B1,2,15,b,spot,Quiz
20:10:55,B1,3,15,c,spot,Quiz
22:10:00,B2,1,30,d,spot,News
"""
GAP = "(gap 1 of B1)"


def read(text):
    return pipeline.read(source(text, date="2026-08-11"), plugins())


def written(text, **lineup):
    log = read(text)
    result = log.with_lineup(log.lineup | lineup)
    data = write_log(source(text, date="2026-08-11"), log, result, plugins().site, Settings())
    assert read(data.decode()).breaks == result.breaks
    return [line.rsplit(",", 2)[0] for line in data.decode().splitlines()[1:]]


def test_a_gap_is_a_fixed_item_of_its_break():
    log = read(GAPPED)
    assert log.lineup == {"B1": ("a", GAP, "b", "c"), "B2": ("d",), "(bin)": ()}
    assert (log.fixed_items[0].length, log.breaks[0].length) == (10 * SECOND, 70 * SECOND)


def test_the_gap_stays_and_positions_count_across_it():
    assert written(GAPPED, B1=("c", "b", GAP, "d"), B2=("a",)) == [
        "20:10:00,B1,1,15,c",
        "20:10:15,B1,2,15,b",
        "20:10:40,B1,3,30,d",
        "22:10:00,B2,1,30,a",
    ]


def test_an_overlap_that_is_only_rounding_keeps_the_break_whole():
    text = GAPPED.replace("20:10:40", "20:10:29").replace("20:10:55", "20:10:44")
    assert read(text).findings == ()
    assert written(text, B1=("a", GAP, "d"), B2=("b", "c"))[1] == "20:10:29,B1,2,30,d"


def test_a_promo_with_no_break_belongs_to_the_break_around_it():
    text = f"{HEADER}20:10:00,B1,1,15,a,spot,Q\n20:10:15,,,30,p,promo,Q\n20:10:45,B1,2,15,b,spot,Q\n"
    assert written(text, B1=("p", "a", "b")) == [
        "20:10:00,B1,,30,p",
        "20:10:30,B1,1,15,a",
        "20:10:45,B1,2,15,b",
    ]


@pytest.mark.parametrize(
    "rest",
    [
        "21:10:00,1,1,30,b,spot,Quiz",
        "20:20:00,1,1,30,b,spot,News",
        "20:10:30,,,90,x,program,Quiz\n20:12:00,1,1,30,b,spot,Quiz",
    ],
)
def test_a_number_that_comes_back_after_a_program_is_another_break(rest):
    log = read(f"{HEADER}20:10:00,1,1,30,a,spot,Quiz\n{rest}\n")
    assert [brk.items for brk in log.breaks] == [("a",), ("b",)]
