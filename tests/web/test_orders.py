import io
import json
import zipfile

import pytest

from tests.planning.sold import sell
from tests.service.station import Station
from tests.web.visitor import Visitor


@pytest.fixture
def station(tmp_path):
    station = Station(tmp_path)
    sell(station.site, "<b>Harbor</b>")
    return station


def test_a_plans_page_shows_its_lines_and_offers_both_downloads(station):
    visitor = Visitor(station, "viewer").open("/plans/1")
    assert "3 lines, 13 spots: 13 unplaced" in visitor.text and "TIP needs the buyer" in visitor.text
    assert len(visitor.page.xpath("//*[@id='orders']//tbody/tr")) == 3 and not visitor.page.xpath("//b")
    files, tip = visitor.page.xpath("//*[@id='orders']//a/@href")
    archive = zipfile.ZipFile(io.BytesIO(visitor.client.get(files).content))
    tables = {name: archive.read(name).decode("utf-8-sig") for name in archive.namelist()}
    assert tables == visitor.client.get("/api/orders/tables?plan=1").json()["files"]
    order = visitor.client.get(f"{tip}&buyer=Birch&deal=").json()
    assert (order["buyer"]["buyerName"], order["advertiser"]["advertiserName"]) == ("Birch", "<b>Harbor</b>")


def test_the_api_gives_lines_and_files_to_users_alone(station):
    client, stranger = Visitor(station, "viewer").client, Visitor(station, None).client
    lines = client.get("/api/orders", params={"deal": "<B>harbor</b>"}).json()["lines"]
    assert [line["unplaced"] for line in lines] == [3, 7, 3]
    answer = client.get("/api/orders/tip?plan=1&outlet=LARK").json()
    assert json.loads(answer["files"]["order.json"])["mediaOutlets"][0]["mediaOutletName"] == "LARK"
    assert "the buyer" in answer["warnings"][0]
    refused = {"?plan=2": 404, "?deal=Nobody": 404, "/tip?offer=1": 404, "/edi": 422, "?deal=%00": 422}
    assert {path: client.get(f"/api/orders{path}").status_code for path in refused} == refused
    assert stranger.get("/api/orders/tip").status_code == 401
    assert stranger.get("/orders/files.zip").url.path == "/sign-in"
