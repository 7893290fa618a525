"""A planner's way through the pages, with no scripts."""

from pathlib import Path

import pytest
from lxml import etree

from tests.planning.invented import taken
from tests.service.station import Station
from tests.web.visitor import Visitor

LUMPS = Path(__file__).parents[2] / "fixtures" / "plans" / "requests" / "plan-lumps"
MARKET = {
    name: (LUMPS / name).read_bytes().replace(b"Late", b"<b>Late")
    for name in ("rate-card.csv", "inventory.csv")
}
REQUEST = {"request.client": "=Alder", "request.budget": "48,000"}


@pytest.fixture
def station(tmp_path):
    return Station(tmp_path)


def request_form(station):
    return Visitor(station).follow("Sales plans").follow("New plan").press("Upload and go on", files=MARKET)


def figures(visitor, number):
    return visitor.client.get(f"/api/plans/{number}").json()["figures"]


def cells(visitor, number):
    return {(one["show"], one["week"]): one["units"] for one in figures(visitor, number)["plan"]}


def test_a_request_is_filled_in_pinned_compared_and_booked(station):
    visitor = request_form(station).press("Make the plan", **REQUEST, **{"shows.percent": ["25"] * 4})
    assert "Sales plan for =Alder" in visitor.text
    assert not visitor.page.xpath("//b | //@style")
    assert list(cells(visitor, 1).values()) == [3] * 16
    visitor.press("Book this plan")

    bar = '["<b>Late", "2027-01-04", 30, 0]'
    visitor.press("Solve again", change=bar, show="Morning", week="2027-01-04", length="30", units="6")
    assert "Version 2 of 2" in visitor.text
    assert visitor.page.xpath("//td[contains(@class, 'pinned')]/@data-units") == ["6"]
    # Two more move, to keep Morning and Late within a commercial of their shares.
    assert "Version 2 adds 5 commercials and drops 5" in visitor.follow("See what changed").text
    proposal = etree.fromstring(visitor.client.get("/plans/2/files/proposal.xml").content)
    assert proposal.find("{*}Proposal").get("version") == "2"

    assert "Booked: cut back 10%" in visitor.open("/plans/2").press("Book cut back").text
    assert sum(one.units for one in taken(station.site)) == 43
    visitor.press("Solve again", change='["<b>Late", "2027-01-04", 30, null]')
    assert [pin["show"] for pin in figures(visitor, 3)["sheet"]["pins"]] == ["Morning"]


def test_a_mistake_is_named_by_its_field_and_nothing_typed_is_lost(station):
    visitor = request_form(station)
    visitor.press("Make the plan", **REQUEST, **{"shows.percent": ["40", "much", "", ""]})
    assert "Shows, Daytime, percent: 'much' is not a number" in visitor.text
    assert visitor.page.xpath("//input[@name='shows.percent']/@value") == ["40", "much", "", ""]
    assert "Write it with no separator" in visitor.press("Make the plan", **{"request.budget": "48.000"}).text
    visitor.press("Make the plan", **REQUEST)
    assert "Check at least one show" in visitor.press("Make the plan", used="").text
    visitor.press("Make the plan", used=["Morning", "Fringe"], **{"shows.percent": ["25", "", "", ""]})
    assert sum(units for (show, _), units in cells(visitor, 1).items() if show == "Fringe") == 36

    visitor.press("Solve again", show="Morning", week="2027-01-04", length="30", units="500")
    assert "Nothing was changed. Pins, Morning: the pins in 'Morning'" in visitor.text
    assert visitor.page.xpath("//*[@id='staged']//@value") == ['["Morning", "2027-01-04", 30, 500]']


def test_an_uploaded_workbook_goes_through_the_form_unchanged(station):
    visitor = Visitor(station).open("/plans/new")
    workbook = visitor.client.get(visitor.page.xpath("//a[.='one client']/@href")[0]).content
    visitor.press("Upload and run", files={"plan.xlsx": workbook})
    visitor.follow("Change the request").press("Make a new version")
    first, second = (figures(visitor, number) for number in (1, 2))
    assert (second["goals"], second["plan"], second["sheet"]) == (
        first["goals"],
        first["plan"],
        first["sheet"],
    )

    visitor.follow("Change the request").press("Make a new version", **{"request.cpm": "20"})
    assert "Request changed: cpm 20" in visitor.text
    assert "under the rate card" in visitor.text

    visitor.open("/plans/request", job=1).press("Make the plan", **REQUEST)
    assert (figures(visitor, 4)["sheet"]["pins"], figures(visitor, 4)["proposal_lacks"]) == (
        [],
        ["the agency"],
    )


def test_a_viewer_reads_a_plan_and_a_program_books_it(station):
    approver = request_form(station).press("Make the plan", **REQUEST)
    viewer = Visitor(station, "viewer").open("/plans/1")
    assert "Shows by weeks" in viewer.text
    assert not viewer.page.xpath("//main//button")
    assert viewer.open("/plans/1/request").response.status_code == 403
    headers = {"x-csrf-token": approver.page.xpath("//input[@name='csrf']/@value")[0]}
    booked = approver.client.post("/api/plans/1/book", json={"option": "expand"}, headers=headers).json()
    assert [(one["option"], one["units"]) for one in booked["booked"]] == [("Expand 10%", 53)]
    assert approver.client.post("/api/plans/1/cancel", headers=headers).json()["booked"] == []
    assert approver.client.post("/api/plans/1/cancel", headers=headers).status_code == 409
