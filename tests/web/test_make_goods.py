import io

import pytest
from openpyxl import load_workbook

from tests.service.station import Station, utc
from tests.stewardship.short_deal import run_the_flight
from tests.web.test_access import bearer
from tests.web.visitor import Visitor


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
