import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.builders import FIXTURES, SHARED, needs_shared, plugin, plugins
from traffic_opt import pipeline
from traffic_opt.api import Budget, InputError, Source, TrafficOptError

SAMPLE = (FIXTURES / "days" / "two-breaks.json").read_text(encoding="utf-8")


def run(data, extra=None):
    source, found = Source(Path("day.json"), data), plugins(extra)
    proposal = pipeline.optimize(pipeline.prepare(source, found).log, found, Budget(work=200_000))
    return proposal, pipeline.render(source, proposal, found)


def edited(change):
    document = json.loads(SAMPLE)
    change(document)
    return json.dumps(document).encode()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_only_the_spot_lists_change(encoding):
    expected = json.loads(SAMPLE)
    expected["breaks"][0]["spots"], expected["breaks"][1]["spots"] = ["S1", "S3"], ["S2", "S4"]
    written = run(SAMPLE.encode(encoding))[1].decode(encoding)
    assert written == json.dumps(expected, indent=1, ensure_ascii=False) + "\n"


def test_a_null_program_is_a_blank_one_and_is_written_back_as_null():
    proposal, written = run(edited(lambda d: d["breaks"][0].update(program=None)))
    assert proposal.gain > 0 and proposal.result.breaks[0].program == ""
    assert json.loads(written)["breaks"][0]["program"] is None


def test_a_duplicate_id_is_frozen_and_written_back_twice():
    def double(document):
        document["breaks"][1].update(spots=["S3", "S4", "S4"], length=90)

    proposal, written = run(edited(double))
    assert "duplicate_id" in {finding.rule for finding in proposal.findings}
    assert json.loads(written)["breaks"][1]["spots"] == ["S2", "S4", "S4"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (SAMPLE[:200].encode(), r"line \d+, column \d+: it is not valid JSON"),
        (b"[" * 100_000, "nested too deeply"),
        (edited(lambda d: d["spots"][2].update(length=-1)), r"spots\[2\].length: .* not -1"),
        (edited(lambda d: d["breaks"][1].update(start="late")), r"breaks\[1\].start: 'late' is not a time"),
        (edited(lambda d: d["breaks"][0]["spots"].append("S9")), r"breaks\[0\].spots: 'S9' is not among"),
        (edited(lambda d: d["breaks"][1].update(id="B1")), "break id 'B1' occurs twice"),
        (edited(lambda d: d.pop("date")), "date: it is required"),
        (
            edited(lambda d: d.update(date="8/11/2026")),
            "date: it must be a date like 2026-08-11, not '8/11/2026'",
        ),
    ],
    ids=range(8),
)
def test_bad_input_names_the_place_and_the_cause(data, message):
    with pytest.raises(InputError, match=f"day.json.*{message}"):
        run(data)


def test_a_file_that_does_not_read_back_is_refused():
    with pytest.raises(TrafficOptError, match=r"plugin lazy: .* does not read back"):
        run(SAMPLE.encode(), {"lazy": plugin(write_log=lambda source: source.data)})


@needs_shared
@pytest.mark.parametrize("options", [["11", "tight", "--overrides", "5"], ["22", "wide", "--weighted"]])
def test_the_referee_accepts_the_result_and_agrees_on_the_score(options, tmp_path):
    def tool(name, *arguments):
        return subprocess.run(
            [sys.executable, SHARED / "benchmark" / name, *arguments], capture_output=True
        ).stdout

    before, after = tmp_path / "before.json", tmp_path / "after.json"
    before.write_bytes(tool("make_day.py", *options))
    proposal, written = run(before.read_bytes())
    after.write_bytes(written)
    verdict = json.loads(tool("referee.py", before, after))
    assert verdict["ok"] and proposal.gain > 0
    assert verdict["after"]["score"] == pytest.approx(proposal.after.total, abs=0.01)


def test_programs_have_the_sites_own_columns():
    def describe(document, *genres):
        document["breaks"][0]["program"] = "Toons"
        document["programs"] = [{"name": "TOONS", "genre": genre} for genre in genres]

    day = run(edited(lambda document: describe(document, "Children")))[0].result
    assert day.program_columns(day.breaks[0]) == {"genre": "Children"}
    with pytest.raises(InputError, match=r"programs\[1\]: 'TOONS' is described twice"):
        run(edited(lambda document: describe(document, "Children", "News")))


def test_a_spot_may_have_other_positions_in_a_break_that_the_file_has():
    def sold(break_id):
        data = edited(lambda d: d["spots"][0].update(position="first", position_by_break={break_id: [2]}))
        log = pipeline.read(Source(Path("day.json"), data), plugins())
        return [found.message for found in pipeline.check(log, plugins())]

    own, other = (brk["id"] for brk in json.loads(SAMPLE)["breaks"])
    assert sold(other) == []
    assert sold(own)[0].startswith("Sold for position 2 in this break, but")
    with pytest.raises(InputError, match=r"spots\[0\].position_by_break.*'B9' is not among the breaks"):
        sold("B9")
