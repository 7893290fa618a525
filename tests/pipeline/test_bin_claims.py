import pytest

from traffic_opt import optimize_file, pipeline
from traffic_opt.api import BIN, Budget, Site
from traffic_opt.pipeline.bin_claims import FOLDER, placing_bin_spots_once
from traffic_opt.plugins.manager import Plugins

SITE = Site(allow={"filler_trades": True, "filler_drops": True})
HEADER = "channel,date,time,length,type,id,contract\n"
DAYS = (25, 26, 27)


def day(number, promo=30):
    return f"KINV,2026-12-{number},20:00:00,30,spot,S,1\nKINV,2026-12-{number},20:00:30,{promo},promo,P,\n"


@pytest.fixture
def weekend(tmp_path):
    (tmp_path / "deals.csv").write_text("contract,guaranteed\n1,no\n2,no\n")
    (tmp_path / "bin.csv").write_text("spot,length,contract,rate\nB,30,2,500\n")
    for number in DAYS:
        (tmp_path / f"{number}.csv").write_text(HEADER + day(number))
    return tmp_path


def solved(folder, number):
    return optimize_file(folder / f"{number}.csv", folder / f"out{number}.csv", site=SITE, work_limit=500)


def placed(proposal):
    return proposal.result.place_of.get("B", BIN) != BIN


def test_the_first_log_to_place_a_row_keeps_it(weekend):
    assert placed(optimize_file(weekend / "27.csv", site=SITE, work_limit=500))  # only a trial
    proposals = [solved(weekend, number) for number in (*DAYS, 25)]
    assert list(map(placed, proposals)) == [True, False, False, True]
    assert "Already placed in the result for KINV on 2026-12-25" in proposals[1].frozen["B"]


def test_a_row_that_does_not_fit_waits_for_the_next_log(weekend):
    (weekend / "25.csv").write_text(HEADER + day(25, promo=10))
    assert [placed(solved(weekend, number)) for number in DAYS] == [False, True, False]


def test_three_days_in_one_file(weekend):
    (file := weekend / "weekend.csv").write_text(HEADER + "".join(map(day, DAYS)))
    (weekend / "bin.csv").rename(weekend / "weekend.bin.csv")
    proposals = [
        optimize_file(file, weekend / "out.csv", site=SITE, work_limit=500, date=f"2026-12-{n}") for n in DAYS
    ]
    assert list(map(placed, proposals)) == [True, False, False]


def test_a_date_gives_the_row_to_that_log_alone(weekend):
    assert placed(solved(weekend, 25))
    (weekend / "bin.csv").write_text("spot,length,contract,rate,Air Date\nB,30,2,500,2026-12-27\n")
    assert [placed(solved(weekend, number)) for number in DAYS] == [False, False, True]


def test_with_no_way_to_record_it_only_a_row_for_this_log_is_placed(weekend):
    (weekend / FOLDER).write_text("")
    assert "Give its row in the bin table a date" in solved(weekend, 25).frozen["B"]
    (weekend / "bin.csv").rename(weekend / "25.bin.csv")
    assert placed(solved(weekend, 25))


def test_a_log_that_loses_the_race_is_solved_again_without_the_row(weekend):
    plugins = Plugins(SITE)
    log = pipeline.load(weekend / "26.csv", plugins).log

    def run(holds):
        assert placed(solved(weekend, 25))
        return pipeline.optimize(log, plugins, Budget(work=500), holds=holds), b""

    assert not placed(placing_bin_spots_once(log, Site(), run, will_be_written=True)[0])
