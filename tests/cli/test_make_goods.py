"""An invented site whose logs are only posted, and whose only inventory is its booked plan's table."""

import datetime as dt
import json

import pytest
from openpyxl import load_workbook

from traffic_opt.cli import run

FIRST = dt.date(2027, 1, 4)
TABLES = {
    "request": "field,value\nclient,Birch Bank\ncategory,Banks\ndeal,BIRCH\ndemo,P25-54\nunits,7\n",
    "rate-card": "show,price,P25-54\nHarbor,3000,100000\nQuiz,100,90000\n",
    "inventory": "show,week,units,breaks\nHarbor,2027-01-04,14,7\nQuiz,2027-01-04,14,7\n",
    "shows": "show,percent\nHarbor,100\n",
}


def post(folder, days):
    """The card promised 100,000 a unit, and each draws 70,000."""
    dates = [FIRST + dt.timedelta(days=day) for day in days]
    for date in dates:
        header = "channel,date,start,length,spot id,program,advertiser,contract\n"
        row = f"WXYZ,{date},20:10:00,30,s{date:%d},Harbor,Birch Bank,500\n"
        (folder / "logs" / f"d{date}.csv").write_text(header + row)
    rows = "".join(f"WXYZ,{date},20:00,21:00,Harbor,P25-54,70000\n" for date in dates)
    (folder / "ratings" / f"{dates[0]}.csv").write_text(
        "station,date,start,end,program,demo,impressions\n" + rows
    )
    assert run(["post", *map(str, sorted((folder / "logs").glob("d*.csv"))), "--replace"]) == 0


@pytest.fixture
def answer(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("birch", "logs", "ratings"):
        (tmp_path / name).mkdir()
    for name, text in TABLES.items():
        (tmp_path / "birch" / f"{name}.csv").write_text(text)
    (tmp_path / "traffic-opt.toml").write_text("")
    (tmp_path / "logs" / "deals.csv").write_text("deal,contract\nBIRCH,500\n")

    def answer(*words):
        capsys.readouterr()
        assert run([*words, "--json", "--site", "."]) == 0
        return json.loads(capsys.readouterr().out)

    return answer


def test_a_shortfall_becomes_units_from_the_plans_inventory_and_is_settled(tmp_path, answer):
    assert answer("make-goods")["offers"] == [] and not (tmp_path / "traffic-opt.db").exists()
    answer("plan", "birch", "--book")
    assert answer("deals")["deals"][0]["advertisers"] == ["Birch Bank"]
    post(tmp_path, range(7))
    today = ("make-goods", "--today", "2027-01-10")
    [offer] = answer(*today)["offers"]
    wanted = {"deal": "BIRCH", "show": "Harbor", "week": "2027-01-11", "units": 3, "liability_cleared": 6300}
    assert wanted.items() <= offer.items()
    answer(*today, "--approve", "all", "--workbook", "birch.xlsx")
    assert load_workbook("birch.xlsx")["Units"].max_row == 2
    assert run([*today, "--approve", str(offer["id"])]) != 0
    assert answer(*today)["offers"] == []
    post(tmp_path, [7, 9, 11])
    standing = answer("deal", "BIRCH")["standing"]
    assert (standing["guarantee_state"], standing["delivered"], standing["make_goods_aired"]) == (
        "settled",
        700_000,
        3,
    )
