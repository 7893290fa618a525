import io

import pytest
from openpyxl import load_workbook

from tests.planning.invented import PICTURE, book, made, taken
from tests.service.station import Station
from tests.web.visitor import Visitor


@pytest.fixture
def station(tmp_path):
    return Station(tmp_path)


def test_an_approver_books_a_plan_and_cancels_one_of_its_deals(station):
    visitor = Visitor(station)
    assert "Nothing is here yet" in visitor.follow("Sales plans").text
    made(station.site, "<b>Harbor</b>", "Other")
    assert "Not booked" in visitor.follow("Sales plans").rows()[0]
    visitor.follow("Plan for <b>Harbor</b>")
    assert visitor.page.xpath("//td[contains(@class, 'heat-4')]/text()") == ["10"]
    assert not visitor.page.xpath("//b | //@style")
    assert "$1,000 booked" in visitor.press("Book this plan").text
    assert "Partly booked" in visitor.press("Give the inventory back", deal="Other").text
    assert [one.client for one in taken(station.site)] == ["<b>Harbor</b>"]
    assert "Booking cancelled" in visitor.follow("Audit trail").text


def test_a_plan_that_was_overtaken_while_on_screen_is_refused(station):
    mine, rival = made(station.site), made(station.site, "Rival")
    visitor = Visitor(station).open(f"/plans/{mine}")
    book(station.site, rival)
    assert "Nothing was changed. Since plan 1 was made, Rival" in visitor.press("Book this plan").text
    assert (visitor.response.status_code, "Book this plan" in visitor.text) == (409, False)


def test_booking_needs_an_approver_and_the_pages_own_form(station):
    made(station.site)
    viewer, approver = Visitor(station, "viewer").open("/plans/1"), Visitor(station)
    assert "An approver can book it" in viewer.text
    form = {"csrf": viewer.page.xpath("//input[@name='csrf']/@value")[0]}
    for action in ("book", "cancel"):
        assert viewer.client.post(f"/plans/1/{action}", data=form).status_code == 403
        assert approver.client.post(f"/plans/1/{action}").status_code == 403
    assert taken(station.site) == []
    stranger = Visitor(station, None).client
    for path in ("/plans", "/grids", "/plans/1", "/plans/1/workbook.xlsx", "/plans/1/files/week.svg"):
        assert stranger.get(path).url.path == "/sign-in"


def test_a_grid_has_its_own_list_a_picture_and_a_workbook(station):
    made(station.site, kind="grid")
    visitor = Visitor(station)
    assert visitor.open("/plans").rows() == []
    visitor.open("/grids").follow("Plan for Harbor")
    picture = visitor.client.get(visitor.page.xpath("//img/@src")[0])
    assert (picture.content, picture.headers["content-type"]) == (PICTURE, "image/svg+xml")
    assert picture.headers["content-disposition"].startswith("attachment")
    data = visitor.client.get(visitor.page.xpath("//a[.='Download the workbook']/@href")[0]).content
    assert list(load_workbook(io.BytesIO(data))["1. Units"].values) == [("Show", "Aug 10"), ("Quiz", 10)]
    for missing in ("/plans/2", "/plans/2/workbook.xlsx", "/plans/1/files/other.svg"):
        assert visitor.open(missing).response.status_code == 404
