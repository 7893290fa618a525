import json
from collections import Counter
from pathlib import Path

import pytest

HEAD = "channel,date,time,length,advertiser,isci,house number,spot id\n"
COPY = "advertiser,length,isci,house number,count\nHarbor,30,A,HA,3\nHarbor,30,B,HB,3\n"


def table(date, codes):
    return HEAD + "".join(f"T,{date},1{n}:00:00,30,Harbor,{c},H{c},s{n}\n" for n, c in enumerate(codes))


def test_counts_and_fixed_slots(command):
    code, out, _ = command("rotate", "--counts", "A=5,B=3", "--fix", "6=B,8=A", "--json")
    found = json.loads(out)
    assert (code, list(found), found["exact"]) == (0, ["sequence", "cost", "exact"], True)
    assert (Counter(found["sequence"]), found["sequence"][5::2]) == ({"A": 5, "B": 3}, ["B", "A"])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", "Give a log"),
        ("log.csv", "where to write"),
        ("--counts A5", "is not like A=5"),
        ("--counts A=-1", "not a whole number"),
        ("--counts A=1,A=2", "given twice"),
        ("--counts A=0", "add up to 0"),
        ("--counts A=2 --fix 0=A", "numbered from 1 to 2"),
        ("--counts A=2 --fix 1=B", "not among the codes"),
        ("--counts A=1,B=1 --fix 1=A,1=B", "given both"),
        ("--counts A=1,B=1 --fix 1=A,2=A", "its count is 1"),
    ],
)
def test_a_bad_request_is_explained(command, arguments, words):
    code, _, err = command("rotate", *arguments.split())
    assert code == 2 and words in err


def test_a_log_goes_on_from_an_as_run_file(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("log.csv").write_text(table("2026-08-11", "AAAA"))
    Path("monday.csv").write_text(table("2026-08-10", "AA"))
    assert "no copy instruction" in command("rotate", "log.csv", "--out", "new.csv")[2]
    Path("copy.csv").write_text(COPY)
    code, out, err = command("rotate", "log.csv", "--out", "new.csv", "--as-run", "monday.csv", "--json")
    assert code == 0, err
    assert [change["after"]["house_number"] for change in json.loads(out)["copy_changes"]] == ["HB"] * 3
    assert Path("new.csv").read_text().count(",B,HB,") == 3
    Path("copy.csv").write_text(COPY.replace(",3\n", ",1\n"))
    code, out, _ = command("rotate", "log.csv", "--out", "new.csv")
    assert code == 1 and "cannot be met" in out


@pytest.mark.parametrize("suffix", ["html", "csv", "json"])
def test_optimize_shows_and_reports_new_copy(command, day, save, suffix):
    file = save(day)
    Path("copy.csv").write_text("advertiser,length,code\nDear Motors,30,DEAR0001\n")
    _, out, _ = command(
        "optimize", file, "--out", "new.json", "--work-limit", 1000, "--report", f"r.{suffix}"
    )
    assert "2 changes in 1 trade" in out  # a moved spot's new copy is no further change
    assert all(
        "DEAR0001" in text for text in (out, Path("new.json").read_text(), Path(f"r.{suffix}").read_text())
    )


def test_a_share_that_is_missed_on_the_last_day_is_no_fault(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("log.csv").write_text(table("2026-08-11", "AAAA"))
    Path("monday.csv").write_text(table("2026-08-10", "AAAB"))
    Path("copy.csv").write_text(
        "advertiser,length,isci,house number,percent,window,last date\n"
        "Harbor,30,A,HA,50,,2026-08-11\nHarbor,30,B,HB,50,1p-2p,2026-08-11\n"
    )
    code, out, _ = command("rotate", "log.csv", "--out", "new.csv", "--as-run", "monday.csv", "--json")
    assert (code, Path("new.csv").read_text()) == (0, table("2026-08-11", "AAAB"))
    assert "can reach only 25% by 2026-08-11, not its 50%" in out


def test_recording_a_log_that_passes_a_count_is_a_warning(command, tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    Path("traffic-opt.toml").touch()
    Path("copy.csv").write_text("advertiser,length,code,count\nHarbor,30,A,3\n")
    for date, passes in (("2026-08-11", False), ("2026-08-10", True)):
        Path("log.csv").write_text(table(date, "AA"))
        assert command("record", "log.csv")[0] == 0
        assert ("this log has 2 and the rest of its flight 2" in caplog.text) == passes
