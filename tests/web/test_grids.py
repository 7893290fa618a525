import io
import json
import zipfile

import pytest

from tests.plugins.program_grid.folders import REDDY
from tests.service.station import Station
from tests.web.visitor import Visitor

TABLES = {file.name: file.read_bytes() for file in REDDY.glob("*.csv")}


@pytest.fixture
def station(tmp_path):
    return Station(tmp_path)


@pytest.fixture
def director(station):
    return Visitor(station).open("/grids").press("Make the grid", files=TABLES)


def test_uploaded_tables_become_a_grid_that_can_be_solved_again(director):
    assert "0.276 rating points" in director.text
    director.press("Optimize the rest", fixed=json.dumps([{"show": "P1", "day": "Fri", "start": "22:00"}]))
    assert director.response.url.path == "/grids/2"
    assert "0.184 rating points" in director.page.xpath("string(//*[@class='answer'])")
    assert "Optimized with 1 airing fixed" in director.text


@pytest.mark.parametrize("fixed", ["[", "{}", '[{"show": 1, "day": "Mon", "start": "20:00"}]'])
def test_edits_that_are_no_airings_are_refused(director, fixed):
    assert director.press("Optimize the rest", fixed=fixed).response.status_code == 422


def test_a_viewer_can_try_moves_but_start_no_job(director, station):
    viewer = Visitor(station, "viewer").open("/grids/1")
    assert viewer.client.get(viewer.page.xpath("//@data-board")[0]).json()["unit"] == "rating points"
    assert "Optimize the rest" not in viewer.text
    form = {"csrf": viewer.page.xpath("//input[@name='csrf']/@value")[0]}
    for path in ("/grids/jobs", "/grids/1/jobs"):
        assert viewer.client.post(path, data=form).status_code == 403


def test_the_example_tables_can_be_downloaded(station):
    data = Visitor(station).client.get("/grids/example.zip").content
    assert {"week.csv", "shows.csv", "history.csv"} <= set(zipfile.ZipFile(io.BytesIO(data)).namelist())
