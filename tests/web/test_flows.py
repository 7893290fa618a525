"""From the pages alone: a grid from the ratings, its choice, the avails, a snapshot's card and a plan."""

import pytest

from tests.planning.evenings import CARD, DRAMA_ON_TUESDAY, MONDAY, WEEK, set_up
from tests.service.station import Station
from tests.web.visitor import Visitor

NEXT = MONDAY + WEEK


@pytest.fixture
def station(tmp_path):
    station = Station(tmp_path)
    set_up(station.site)
    return station


def files(tables):
    return {f"{name}.csv": text.encode() for name, text in tables.items()}


def test_a_plan_follows_the_chosen_grid_at_the_snapshots_rates(station):
    staff = Visitor(station).open("/grids").press("Make the grid", files=files(DRAMA_ON_TUESDAY))
    staff.press("Choose this grid", first_date=str(NEXT))
    assert "chosen by approver" in staff.text
    assert [one["first_date"] for one in staff.client.get("/api/grids/chosen").json()] == [str(NEXT)]
    season = {"rate-card": CARD, "budgets": "client,budget\nAlder,1000\n"}
    season["last-year"] = f"client,show,week,dollars\nAlder,Drama,{NEXT - 52 * WEEK},1000\n"
    staff.open("/plans/new").press("Upload and run", files=files(season), kind="snapshot")
    staff.press("Make a plan at these rates")
    terms = {
        "client": "Alder",
        "demo": "A18-49",
        "units": "2",
        "first date": NEXT,
        "last date": NEXT + WEEK / 2,
    }
    staff.press(
        "Make the plan", used="Drama", **{f"request.{name}": str(value) for name, value in terms.items()}
    )
    assert "come from the chosen grid" in staff.text and "Tue 21:00-22:00" in staff.text
    assert "$7,600 booked" in staff.press("Book this plan").text  # two units, cut by 5%
    assert staff.open("/avails").rows()[8].endswith("Estimate 2 2 2")
    assert f"TEST,{NEXT + WEEK / 7},Prime,Drama,2,2.0,2.0,0.0" in staff.client.get("/avails?export=csv").text
    assert "Choose this grid" in staff.open("/grids/1").press("Undo the choice").text
    assert "Grid choice undone" in staff.open("/audit").text


def test_a_viewer_reads_the_avails_and_chooses_no_grid(station):
    viewer = Visitor(station, "viewer").open("/avails", weeks=1)
    assert len(viewer.rows()) == 7
    assert sum(one["unsold"] for one in viewer.client.get("/api/avails?weeks=1").json()["avails"]) == 28
    for query in ("weeks=0", "first=9999-12-31", "first=0001-01-01", "channel=other"):
        assert 400 <= viewer.client.get(f"/api/avails?{query}").status_code < 500
    form = {"csrf": viewer.page.xpath("//input[@name='csrf']/@value")[0], "first_date": str(NEXT)}
    for path in ("/grids/1/choose", "/grids/1/undo", "/plans/1/rate-card"):
        assert viewer.client.post(path, data=form).status_code == 403
