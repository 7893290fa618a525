"""Small invented folders of tables."""

from pathlib import Path

from traffic_opt.api import PlanningJob, Site
from traffic_opt_plugins.program_grid import run_planning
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
    write(folder, **SMALL | tables)
    return read_case(PlanningJob("grid", folder, {"objective": objective}), Site())


def scores_of(folder, **tables):
    scoring = score_case(case_of(folder, **tables), PlanningJob("grid", folder), Site())
    return scoring.objectives, scoring.tables


def write(folder, **tables):
    for name, text in tables.items():
        suffix = "xml" if text.startswith("<") else "csv"
        (folder / f"{name}.{suffix}").write_text(text, encoding="utf-8")
    return folder


def answer(folder, **options):
    return run_planning(PlanningJob("grid", folder, {"time_limit": 600, **options}), Site(), None)


def shown(airings):
    return [f"{one['day']} {one['start']} {one['show']}" for one in airings]
