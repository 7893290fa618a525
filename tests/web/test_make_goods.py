import io

import pytest
from openpyxl import load_workbook

from tests.service.station import Station, utc
from tests.stewardship.short_deal import CASH, DEAL, MONDAY, TUESDAY, air, day, own_spot, run_the_flight
from tests.web.test_access import bearer
from tests.web.visitor import Visitor
from traffic_opt.web.pages import make_goods


@pytest.fixture
def station(tmp_path):
    station = Station(tmp_path)
    station.time = utc("2026-08-12 08:00")
    run_the_flight(station.site, terms={"advertiser": "<b>Alder"})
    return station


def test_an_approver_goes_from_the_offer_to_the_agencys_workbook(station):
    staff = Visitor(station).follow("Make-goods")
    assert "<b>Alder · P18-49 · $30.00 of $35.00 cleared" in staff.text
    staff.press("Approve the checked", offer="1")
    assert "2 unplaced" in staff.text and "$10.00 of $15.00 cleared" in staff.text
    workbook = staff.client.get(staff.page.xpath("//*[@id='approved']//small/a/@href")[0])
    assert [row[:2] for row in load_workbook(io.BytesIO(workbook.content))["Units"].values][1:] == [
        (1, "Approved")
    ]
    assert "0 of 2 make-goods aired" in staff.open("/deals").text
    assert "0 of 2 aired" in staff.open("/deals/D").text
    staff.follow("See its make-goods").press("Withdraw offer 1")
    assert "$30.00 of $35.00 cleared" in staff.text
    assert staff.press("Approve the checked", offer="1").response.status_code == 409
    assert "Make good withdrawn" in staff.open("/audit").text


def test_only_an_approver_decides_and_only_once(station):
    viewer = Visitor(station, "viewer").open("/make-goods")
    assert "News" in viewer.text and not viewer.page.xpath("//main//button")
    Visitor(station)
    client = Visitor(station, None).client
    reader, approver = (bearer(station.site, name) for name in ("viewer", "approver"))
    offers = client.get("/api/make-goods", headers=reader).json()["offers"]
    assert [(offer["deal"], offer["units"]) for offer in offers] == [("D", 2), ("D", 1)]
    answers = [
        client.post("/api/make-goods/approve", json={"offers": [number]}, headers=who)
        for number, who in ((1, reader), (1, approver), (1, approver), (99, approver))
    ]
    assert [answer.status_code for answer in answers] == [403, 200, 409, 404]
    assert answers[2].json()["why"] == "already_decided"
    assert client.get("/api/make-goods?deal=nobody", headers=reader).status_code == 404


def test_each_page_of_a_long_list_has_the_totals_of_them_all(tmp_path, monkeypatch):
    station, other = Station(tmp_path), DEAL.replace(id="E", guarantee=9000)
    station.time = utc("2026-08-12 08:00")
    for date in (MONDAY, TUESDAY):
        own = own_spot(f"a{date}"), own_spot(f"e{date}", deal="E", advertiser="Elm", category="Cars")
        air(station.site, day(date, *own, unsold=(60, 60)).replace(deals=[DEAL, other, CASH]))
    staff = Visitor(station).open("/make-goods")
    totals = staff.page.find_class("tiles")[0].text_content()
    offers = staff.client.get("/api/make-goods").json()
    assert f"${offers['liability_cleared']:.2f}" in totals and "for 2 deals" in totals
    monkeypatch.setattr(make_goods, "DEALS_A_PAGE", 1)
    assert "Elm" in staff.open("/make-goods").text and "Alder" not in staff.text
    assert "deals 2 to 2 of 2" in staff.follow("Next deals").text and "Alder" in staff.text
    assert staff.page.find_class("tiles")[0].text_content() == totals
    assert "Alder" in staff.open("/make-goods", page=9).text
    staff.press("Approve all")
    assert len(staff.client.get("/api/make-goods").json()["approved"]) == len(offers["offers"])
