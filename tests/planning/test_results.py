import datetime as dt
import io
import json
from dataclasses import replace

import numpy as np
import pytest
from openpyxl import load_workbook

from tests.builders import plugin
from tests.forecasting.histories import history, targets
from tests.planning.invented import offer
from traffic_opt.api import InputError, PlanningResult, PlanningTable, Site, TrafficOptError
from traffic_opt.planning import outputs
from traffic_opt.planning.cells import cells_of
from traffic_opt.planning.jobs import run_job
from traffic_opt.planning.validation import checked
from traffic_opt.planning.workbook import FILLS, workbook_bytes
from traffic_opt.plugins.manager import Plugins

RESULT = PlanningResult("Plan", files={"week.svg": b"<svg/>"})


def test_an_answer_becomes_plain_values():
    table = PlanningTable("T", "abc", [[np.int64(3), float("nan")]], [[7, np.nan]])
    figures = {"gap": np.float64("inf"), "weeks": (dt.date(2026, 8, 10),), "units": np.arange(2)}
    result = checked("p", PlanningResult("Plan", figures=figures, tables=[table]))
    assert json.dumps(result.figures) == '{"gap": null, "weeks": ["2026-08-10"], "units": [0, 1]}'
    assert json.dumps([result.tables[0].rows, result.tables[0].heat]) == json.dumps(
        [[[3, None, None]], [[1.0, None, None]]]
    )


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"files": {"../week.svg": b""}}, "plain name"),
        ({"files": {"C:week.svg": b""}}, "plain name"),
        ({"tables": [PlanningTable("T", ["a"], [[1, 2]])]}, "longer than its header"),
        ({"tables": [PlanningTable("T", ["a"], [[1]], [])]}, "heat for 0"),
        ({"offers": [offer("A"), offer("a")]}, "one deal id"),
        ({"offers": [offer("A", units=1.5)]}, "whole units"),
    ],
)
def test_a_senseless_answer_names_its_plugin(fault, message):
    with pytest.raises(TrafficOptError, match=f"plugin mine: .*{message}"):
        checked("mine", replace(RESULT, **fault))


def test_a_columns_figures_share_their_decimals():
    table = PlanningTable("T", "abc", [[4_900_000.25, 2.0, 0], [12.5, 3.0, None], [1.0, 1200, "x"]])
    texts = [[cell.text for cell in row] for row in cells_of(table)]
    assert texts == [["4,900,000", "2", "0"], ["12.5", "3", ""], ["1.0", "1,200", "x"]]


def test_the_workbook_has_heat_and_frozen_headers_and_no_formulas():
    table = PlanningTable("Q1/Q2: " + "x" * 40, ["=A1", "Units"], [["=1+1\0", 1.25]], [[None, 1]], "=note")
    result = PlanningResult("=title", ["=line"], tables=[table, table, PlanningTable("summary", ["a"], [])])
    book = load_workbook(io.BytesIO(workbook_bytes(result)))
    assert book.sheetnames == ["Summary", "1. Q1 Q2 " + "x" * 22, "2. Q1 Q2 " + "x" * 22, "3. summary"]
    sheet = book.worksheets[1]
    assert list(sheet.values) == [("=A1", "Units"), ("=1+1\ufffd", 1.25)]
    assert (sheet.freeze_panes, sheet["B2"].fill.fgColor.rgb[2:]) == ("B2", FILLS[-1])
    assert sheet["A2"].fill.fill_type is None
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


def test_out_replaces_an_earlier_output_and_nothing_else(tmp_path):
    for _ in range(2):
        written = outputs.write_result(RESULT, tmp_path / "plan.xlsx")
    assert [path.name for path in written] == ["plan.xlsx", "plan-week.svg"]
    for mine, out in (("rates.xlsx", "rates.xlsx"), ("new-week.svg", "new.xlsx")):
        (tmp_path / mine).write_text("mine")
        with pytest.raises(InputError, match="not an earlier output"):
            outputs.write_result(RESULT, tmp_path / out)
        assert (tmp_path / mine).read_text() == "mine"


def test_templates_are_not_mixed_with_a_planners_tables(tmp_path):
    (tmp_path / "Rates.xlsx").write_text("mine")
    with pytest.raises(InputError, match="nothing was written"):
        outputs.write_templates(replace(RESULT, files={"request.csv": b"", "rates.csv": b""}), tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["Rates.xlsx"]


def test_a_job_gets_the_forecaster_of_a_site_with_ratings(tmp_path):
    def run_planning(job):
        return PlanningResult("", figures={"mean": job.forecast and job.forecast(targets(20))["mean"][0]})

    mine = plugin(run_planning=run_planning, read_ratings=lambda: history(lambda *_: 500))
    plugins = Plugins(Site(folder=tmp_path), {"mine": mine}, only=["forecast"])
    plugins.site.file.touch()
    assert run_job("plan", tmp_path, plugins, {}).result.figures == {"mean": None}
    (tmp_path / "ratings").mkdir()
    (tmp_path / "ratings" / "week.panel").write_text("invented")
    assert run_job("plan", tmp_path, plugins, {}).result.figures["mean"] == pytest.approx(500, rel=0.02)
