import json
import signal
from pathlib import Path

import pytest

from tests.builders import brk, log, spot
from traffic_opt.api import BIN, Budget, hookimpl
from traffic_opt.cli.render import summaries
from traffic_opt.cli.terminal_run import run_in_terminal
from traffic_opt.model.proposal import Proposal, Score
from traffic_opt.pipeline.file_run import STOPPED
from traffic_opt.pipeline.outputs import Outputs
from traffic_opt.plugins.manager import Plugins
from traffic_opt.report import summarize
from traffic_opt.settings.site import Site


def run_with_ctrl_c(log_file, presses):
    class Interrupted:
        @hookimpl
        def assign_breaks(self, budget):
            for _ in range(presses):
                signal.raise_signal(signal.SIGINT)
            assert budget.stop.is_set()
            return {"A": ["cheap"], "B": ["dear"], BIN: []}

    plugins = Plugins(Site(), {"interrupted": Interrupted()})
    return run_in_terminal(log_file, Outputs(Path("new.json"), Path("report.csv")), plugins, Budget(work=1))


def test_ctrl_c_writes_the_best_log_so_far(day, save):
    handler = signal.getsignal(signal.SIGINT)
    done = run_with_ctrl_c(save(day), presses=1)
    summary, written = done.summary, done.written
    assert (summary.gain, STOPPED in summary.notes) == (160, True)
    assert written["log"].is_file()
    assert signal.getsignal(signal.SIGINT) is handler


def test_a_second_ctrl_c_writes_nothing(day, save):
    with pytest.raises(KeyboardInterrupt):
        run_with_ctrl_c(save(day), presses=2)
    assert [path.name for path in Path().iterdir()] == ["day.json"]


@pytest.mark.parametrize(("seconds", "passed"), [(1e-6, True), (600, False)])
def test_a_limit_that_reading_spends_still_leaves_a_search_and_says_why(day, save, seconds, passed):
    class Timely:
        @hookimpl
        def assign_breaks(self, budget):
            return {"A": ["cheap"], "B": ["dear"], BIN: []} if budget.remaining() else None

    plugins = Plugins(Site(), {"timely": Timely()})
    summary = run_in_terminal(save(day), Outputs(Path("new.json")), plugins, Budget(seconds=seconds)).summary
    assert summary.gain == 160
    assert any("was passed: reading the log" in note for note in summary.notes) == passed


def test_a_weight_is_in_the_score_and_never_in_the_saving(day, save, command):
    day["deals"][0]["weight"] = 2
    result = json.loads(
        command("optimize", save(day), "--out", "new.json", "--work-limit", 20_000, "--json")[1]
    )
    assert (result["gain"], result["weighted"], result["money"]["saved"]) == (400, True, 160)
    assert (sum(move["saved"] for move in result["moves"]), result["realised_saved"]) == (160, None)


def binning(log_format):
    original = log(brk("09:00", spot("out", advertiser="Ousted Ltd")), bin=[spot("in")], format=log_format)
    result, score = original.with_lineup({"09:00": ["in"]}), Score(value=10, penalties={})
    return summarize(
        Proposal(
            original=original, result=result, before=score, after=score, moves=(), findings=(), frozen={}
        )
    )


def test_a_binned_spot_is_announced_and_listed_before_the_log_is_written(tmp_path, capsys):
    files = Outputs(tmp_path / "new.xml").contents(b"<log/>", binning("bxf"))
    assert [path.name for path, _ in files.values()] == ["new.xml.bin.csv", "new.xml"]
    assert b"Ousted Ltd" in files["bin"][1]
    summaries.show_result(binning("bxf"), {"bin": files["bin"][0]})
    assert "WARNING: 1 placed spot went to the bin" in capsys.readouterr().out


def test_a_format_with_a_bin_needs_no_list_and_an_old_list_is_pointed_out(tmp_path):
    outputs, summary = Outputs(tmp_path / "new.json"), binning("traffic-day/1")
    assert (list(outputs.contents(b"{}", summary)), outputs.notes(summary)) == (["log"], [])
    outputs.bin.write_text("")
    assert "left from an earlier run" in outputs.notes(summary)[0]
