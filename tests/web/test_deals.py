import csv
import io
import json

import pytest
from openpyxl import load_workbook

from tests.service.station import Station, utc
from tests.stewardship.test_discrepancies import LOG, WRITTEN, A, B, C
from tests.web.test_access import bearer
from tests.web.visitor import Visitor
from traffic_opt import store
from traffic_opt.api import Deal
from traffic_opt.cli import run
from traffic_opt.stewardship.posting import post, record_day, record_deals
from traffic_opt.web.pages import deals


@pytest.fixture
def station(tmp_path):
    """On the morning after a day on which one of Alder's three spots was lost."""
    station = Station(tmp_path)
    station.time = utc("2026-08-12 08:00")
    (tmp_path / "traffic-opt.toml").write_text("")
    with store.writing(station.site) as session:
        record_day(session, LOG, LOG)
        post(session, WRITTEN.replace(airings=[A, B, C]), None)
    return station


def table(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_the_list_is_searched_by_advertiser_and_exported_as_it_is_shown(station):
    staff = Visitor(station)
    assert "No deal was found" in staff.open("/deals", find="birch").text
    assert "DR Birch · not guaranteed" in staff.follow("Look among all").text
    assert [row["deal"] for row in table(staff.client.get("/deals?find=ALD+p18&show=all&export=csv"))] == [
        "D"
    ]
    header, row = load_workbook(io.BytesIO(staff.client.get("/deals?export=xlsx").content)).active.values
    cells = dict(zip(header, row, strict=True))
    assert (cells["advertisers"], cells["projected"], cells["liability"]) == ("Alder", 12_000, 80)


def test_a_long_list_is_cut_until_all_of_it_is_asked_for(station, monkeypatch):
    monkeypatch.setattr(deals, "ROWS_SHOWN", 1)
    staff = Visitor(station).open("/deals", show="all")
    assert "Birch" not in staff.text and "Birch" in staff.follow("Show them all").text


def test_the_morning_page_leads_to_the_deal_that_lost_a_spot(station):
    staff = Visitor(station).follow("Morning")
    assert "yesterday, Tue 11 Aug" in staff.text and "1 spotworth $20.00" in staff.text
    assert [row["logged"] for row in table(staff.client.get("/morning?export=csv"))] == ["23:00:00"]
    staff.open(staff.page.xpath("//tbody//a/@href")[0])
    assert "$80.00 short" in staff.text and "Did not air" in staff.text
    lines = staff.page.xpath("//*[@class='plot']//polyline/@class")
    assert set(lines) == {"line forecast", "line projected", "line due", "line guarantee"}
    assert len(table(staff.client.get("/deals/D?export=csv"))) == 3
    assert "See Tue 11 Aug 2026" in staff.open("/morning", date="2026-08-13").text


def test_an_override_is_set_audited_and_cleared(station):
    staff = Visitor(station).open("/deals/d")
    assert (
        "The weight is 1.5, set by approver"
        in staff.press("Set the weight", weight="1.5", note="Renewal").text
    )
    assert "Set to 1.50" in staff.open("/deals").text and "D: 1.5. Renewal" in staff.open("/audit").text
    viewer = Visitor(station, "viewer").open("/deals/D")
    assert "Renewal" in viewer.text and "Set the weight" not in viewer.text
    for bad in ("nan", "-1", ""):
        assert staff.open("/deals/D").press("Set the weight", weight=bad).response.status_code == 422
    assert "There is none" in staff.open("/deals/D").press("Clear the override").text
    assert "Did you mean 'DR'" in staff.open("/deals/DR2").text and staff.response.status_code == 404


def test_any_name_has_a_page_and_stays_text(station):
    names = ["..", "A/B ?#% <i>", "=1+1", "Café/override"]
    with store.writing(station.site) as session:
        record_deals(session, [Deal(id=name, guarantee=1) for name in names], LOG.day.date)
    staff = Visitor(station).open("/deals")
    shown = [
        staff.open(path).page.find(".//h1").text_content() for path in staff.page.xpath("//tbody//a/@href")
    ]
    assert set(shown) == {*names, "D"}
    assert "'=1+1" in [row["deal"] for row in table(staff.client.get("/deals?export=csv"))]


def test_the_commands_print_what_the_api_answers(station, capsys):
    client, headers = Visitor(station).client, bearer(station.site, "approver")

    def command(*words):
        code = run([*map(str, words), "--site", str(station.site.folder)])
        return capsys.readouterr().out if code == 0 else code

    def api(path):
        return client.get(f"/api{path}", headers=headers).json()

    answer = client.put("/api/deals/D/override", json={"weight": 2}, headers=headers).json()
    assert answer["override"]["weight"] == 2 and answer == json.loads(command("deal", "D", "--json"))
    assert api("/deals?find=alder") == json.loads(command("deals", "--find", "alder", "--json"))["deals"]
    assert api("/morning") == json.loads(command("morning", "--date", "2026-08-11", "--json"))
    assert client.delete("/api/deals/D/override", headers=headers).json()["override"] is None
    assert api("/deals/none")["why"] == "not_found"
    file = station.site.folder / "morning.csv"
    assert "Did not air" in command("morning", "--date", "2026-08-11", "--export", file)
    assert file.read_bytes() == client.get("/morning?export=csv").content
    assert command("deals", "--export", file) == 2 and "Prime" in command("deal", "D")
