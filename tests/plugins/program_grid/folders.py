"""Small invented folders of tables."""

from pathlib import Path

from traffic_opt.api import PlanningJob, Site
from traffic_opt_plugins.program_grid.inputs import read_case
from traffic_opt_plugins.program_grid.model import Placement, Slot
from traffic_opt_plugins.program_grid.scores import score_case

REDDY = Path(__file__).parents[3] / "fixtures" / "grid" / "reddy-1990"
SMALL = {
    "week": "days,hours\nMon-Tue,8-10p",
    "shows": "show,minutes,type,attractiveness\nQuiz,30,Game,4\nNews,30,News,5\nSaga,60,Drama,8",
}


def at(show, day, hour):
    return Placement(show, Slot(day, round(hour * 60)))


def case_of(folder, objective=None, **tables):
    for name, text in (SMALL | tables).items():
        suffix = "xml" if text.startswith("<") else "csv"
        (folder / f"{name}.{suffix}").write_text(text, encoding="utf-8")
    return read_case(PlanningJob("grid", folder, {"objective": objective}), Site())


def scores_of(folder, **tables):
    return score_case(case_of(folder, **tables), PlanningJob("grid", folder), Site())
