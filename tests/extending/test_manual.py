"""Runs the code blocks of docs/plugins/plugins.md."""

import re
import shlex
from pathlib import Path

import pandas as pd

from tests.builders import brk, log, optimized, spot
from tests.extending.installing import pip_install, python
from tests.forecasting.histories import history, targets
from traffic_opt import pipeline
from traffic_opt.api import Airing, AsRun, Budget, Deal, PlanningJob, Rotation, SalesOrder, Source
from traffic_opt.cli import run
from traffic_opt.forecasting import forecast
from traffic_opt.model.make_goods import MakeGoodChoice, MakeGoodProblem
from traffic_opt.optimizer.collect_constraints import KINDS, gather_constraints
from traffic_opt.plugins.diagnostics import HOOKS
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings.library import read_ratings_file
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.as_run import read_as_run

PAGE = (Path(__file__).parents[2] / "docs/plugins/plugins.md").read_text("utf-8")
DAY = log(
    brk("08:00", spot("a", category="Beer"), spot("b", category="Autos"), program="Evening News"),
    brk("21:00", spot("teaser"), spot("reveal", category="Political"), audience=5000),
    deals=[Deal(id="D", demo="P18-49", cpm=10, guarantee=90_000, units=8)],
)


def blocks(heading):
    section = PAGE.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    return re.findall(r"^```(\w+)\n(.*?)^```", section, re.MULTILINE | re.DOTALL)


def as_rule_files(heading, folder):
    (folder / "rules").mkdir()
    for number, (_, code) in enumerate(blocks(heading)):
        (folder / "rules" / f"block{number}.py").write_text(f"from traffic_opt.api import *\n{code}", "utf-8")
    return Plugins(Site(folder=folder))


def test_the_tutorial(tmp_path, monkeypatch, capsys):
    def output_of(command):
        match shlex.split(command):
            case ["traffic-opt", name, *arguments]:
                code, (out, err) = run([name, *arguments]), capsys.readouterr()
                assert code == (1 if name == "check" else 0), err
                return out
            case ["python", "-m", "pip", "install", package]:
                pip_install(package, tmp_path / "installed")
                monkeypatch.syspath_prepend(tmp_path / "installed")
                return ""
            case ["python", *arguments]:
                return python(*arguments)

    monkeypatch.chdir(tmp_path)
    steps = blocks("A rule in five minutes")
    assert {language for language, _ in steps} == {"console", "python", "toml"}
    for language, text in steps:
        if language != "console":  # its first line names the file
            file = Path(text.partition("\n")[0].split()[-1])
            file.parent.mkdir(exist_ok=True)
            with file.open("a", encoding="utf-8") as stream:
                stream.write(text)
            continue
        for command, *shown in (part.splitlines() for part in re.split(r"(?m)^\$ ", text)[1:]):
            output = " ".join(output_of(command).split())
            for line in shown:
                assert re.search(".*".join(map(re.escape, " ".join(line.split()).split("..."))), output), (
                    output
                )


def test_every_kind_has_an_example_that_the_search_accepts(tmp_path):
    given = gather_constraints(DAY, as_rule_files("The kinds of constraint", tmp_path))
    assert {type(one) for one in given if one.rule.startswith("block")} == set(KINDS)
    assert not [note for note in optimized(DAY, folder=tmp_path).notes if "Warning" in note]


def test_the_veto_example(tmp_path):
    site = as_rule_files("Vetoes", tmp_path)
    swapped = DAY.with_lineup({"08:00": ["a", "reveal"], "21:00": ["teaser", "b"]})
    assert site.first("veto", original=DAY, result=DAY) == []
    assert [veto.items for veto in site.first("veto", original=DAY, result=swapped)] == [("reveal",)]


def test_every_hook_has_an_example_that_works(tmp_path):
    site = as_rule_files("The hooks", tmp_path)
    shown = {hook for one in site.found.values() if one.name.startswith("block") for hook in one.hooks}
    assert shown | {"constraints", "veto"} == set(HOOKS)

    source = Source(tmp_path / "day.mylog", DAY.model_dump_json().encode())
    day = pipeline.prepare(source, site).log
    assert (day.spot_by_id["reveal"].locked, day.deals[0].weight) == (True, 2)
    proposal = pipeline.optimize(day, site, Budget(work=1000))
    assert (proposal.notes, proposal.findings[0].rule) == ((), "copy")
    assert (
        pipeline.render(source, proposal.replace(result=day.replace(channel="NEW")), site).count(b"NEW") == 1
    )

    recalled = log(brk("08:00", spot("a", copy_code="HRBR1030H")))
    assert pipeline.optimize(recalled, site, Budget(work=10)).result.spots[0].house_number == "C-20418"
    assert site.first("solve_rotation", rotation=Rotation({"A": 2}, [{"A"}] * 2)).sequence == ("A", "A")

    assert site.first("run_planning", job=PlanningJob("snapshot", tmp_path)).figures == {"units": 0}

    choices = [MakeGoodChoice("D", dollars, 0, 1, 0, False) for dollars in (10, 30)]
    assert site.first("choose_make_goods", problem=MakeGoodProblem(choices, [], {"D": 50})) == {1: 1}

    order = SalesOrder("4410", DAY.deals[0], [], DAY.day.date)
    assert site.first("write_orders", orders=[order], format="totals").files == {
        "totals.txt": b"4410: 0 spots\n"
    }

    panel = tmp_path / "week.panel"
    panel.write_text("station,date,start,end,demo,value\nTEST,2026-08-04,20:00,20:15,P18-49,900\n")
    ratings = read_ratings_file(panel, site)
    assert ratings.table[["date", "value"]].values.tolist() == [[pd.Timestamp("2026-08-04"), 900]]
    assert list(forecast(site, history(lambda *_: 500), targets(20))["low"].round()) == [375]
    aired = AsRun(channel="TEST", day=DAY.day, airings=[Airing(spot=spot("a"), start=0)])
    assert list(read_as_run(Source(Path("day.aired"), aired.model_dump_json().encode()), site)) == [aired]
