from types import SimpleNamespace

import pytest

import traffic_opt
from tests.adapters.bxf.two_breaks import FOLDER, NO_DEFAULTS
from tests.adapters.rewriting import rewritten, source
from tests.builders import plugins, spot
from traffic_opt import pipeline
from traffic_opt.api import Copy, InputError, Site


def record(when, name, flag="Sch", date="0811"):
    slot = f"{date} {when} {when[:2]}00 0100 00{when[2]} 00{1 + (when[4] == '3')}"
    return f"LOI {slot} 000030 000000 00000000 000 000{name} 0000 {name[:4]:32} {'One':20} {flag:4}\r\n"


SCHEDULE = record("201000", "ALPH0001") + record("201030", "BETA0001")
SCHEDULE += record("204000", "PROM0001", "Fill") + record("204030", "DELT0001")
PLUGINS = plugins(plugins={"ccms": {"year": 2026}})
FILE = source(SCHEDULE, "81105001.SCH")


def test_new_copy_and_a_spot_from_the_bin_are_spelled_like_the_rest(tmp_path):
    files = {
        "81105001.SCH": SCHEDULE,
        "audiences.csv": (FOLDER / "audiences.csv").read_text(),
        "deals.csv": "deal,demo,cpm\nA,P18-49,20\nD,W25-54,20\nN,HH,1\nB,HH,90\n",
        "spots.csv": "house_number,deal\n000ALPH0001,A\n000BETA0001,N\n000DELT0001,D\n",
        "bin.csv": "spot,length,deal,house_number,advertiser\nB1,:30,B,OMEG0001,Omega\n",
        "copy.csv": "advertiser,length,house_number\nALPH,30,ALPH0002\nDELT,30,DELT0001\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_bytes(text.encode())
    site = Site(allow={"binning": True}, plugins=NO_DEFAULTS | {"ccms": {"year": 2026}})
    proposal = traffic_opt.optimize_file(
        tmp_path / "81105001.SCH", tmp_path / "new.SCH", site, work_limit=20_000
    )
    lines = [line for line in (tmp_path / "new.SCH").read_text().splitlines() if line.startswith("LOI")]
    assert {line[61:72]: line[132:136] for line in lines} == {
        "000OMEG0001": "Sch ",
        "000ALPH0002": "Sch ",
        "000DELT0001": "Sch ",
        "000PROM0001": "Fill",
    }
    # Delta already has the copy that its instruction names, though without the zeros.
    assert [*proposal.result.recopied_since(proposal.original)] == ["000ALPH0001"]
    assert [one.rule for one in proposal.findings] == ["copy"]


def test_a_plugins_copy_is_filled_too():
    log = pipeline.read(FILE, PLUGINS)
    result = log.with_copy({"000ALPH0001": Copy(house_number="77")})
    assert b" 00000000077 " in pipeline.render(FILE, SimpleNamespace(original=log, result=result), PLUGINS)


def test_a_house_number_that_the_inserter_would_cut_is_refused():
    with pytest.raises(InputError, match="up to 8 characters"):
        rewritten(FILE, PLUGINS, [4, 1], [2, 3], bin=[spot("B1", house_number="XOMEG0001")])


def test_fill_is_unpaid_and_patterns_need_no_zeros():
    log = pipeline.read(FILE, plugins(plugins={"ccms": {"fixed": ["BETA*"]}}))
    assert [[item.id for item in items] for items in (log.fillers, log.fixed_items)] == [
        ["000PROM0001"],
        ["000BETA0001"],
    ]
    (day,) = PLUGINS.first(
        "read_as_run", source=source(SCHEDULE.replace("1 0000 ", "1 0001 "), "81105001.VER")
    )
    assert len(day.airings) == 3


@pytest.mark.parametrize("name", ["81105001.SCH", "renamed.SCH"])
def test_a_file_that_opens_the_evening_before_belongs_to_its_own_day(name):
    log = pipeline.read(source(record("235000", "LATE0001", date="0810") + SCHEDULE, name), PLUGINS)
    assert (str(log.day.date), log.breaks[0].id) == ("2026-08-11", "23:50:00 the day before")
    assert [one.hard_start for one in log.spots] == [True, False, False, False]
