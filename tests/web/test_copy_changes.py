import io
import json

from openpyxl import load_workbook

from tests.service.station import Station, day, utc
from tests.web.visitor import Visitor
from traffic_opt.service import timing


def test_a_proposal_of_copy_alone_is_stored_revised_and_delivered(tmp_path):
    (tmp_path / "orders").mkdir()
    (tmp_path / "orders" / "copy.csv").write_text("deal,length,code,house_number\ndear,30,NEW1,H1\n")
    station = Station(tmp_path, orders="orders", lockout_minutes=30)
    station.drop(day(cpm=10))  # no move gains
    assert station.tick() == ["ready"]
    view = station.reviews.proposal(1)
    assert (view.moves, view.copy_changes) == (0, 2)
    assert timing.good_until(view.proposal, station.site.channels["ONE"]) == utc("2026-08-11 09:30")

    staff = Visitor(station).open("/")
    assert "2in 1 trade" in staff.text
    staff.follow("Review")
    assert "Approve all 2 changes" in staff.text and staff.changed == ["a", "c"]
    assert "NEW1 (H1) replaces no copy" in staff.rows()[0]
    book = load_workbook(io.BytesIO(staff.client.get("/proposals/1/changes.xlsx").content))
    assert book["Copy changes"].max_row == 3
    assert "new copy" in staff.follow("Breaks before").text

    assert staff.open("/proposals/1").press("Refuse these", whose="Firm a").changed == ["c"]
    staff.press("Approve all")
    spots = json.loads(station.sent()["log.json"])["spots"]
    assert [spot.get("house_number") for spot in spots] == [None, None, "H1", None]
