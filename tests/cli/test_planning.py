import json

import pytest
from openpyxl import load_workbook


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def site(tmp_path):
    """Its own plugin is asked before the built-in one."""
    (tmp_path / "site" / "rules").mkdir(parents=True)
    (tmp_path / "site" / "traffic-opt.toml").touch()
    code = "from tests.planning.invented import Seller\nrun_planning = Seller.run_planning\n"
    (tmp_path / "site" / "rules" / "seller.py").write_text(code)
    return tmp_path / "site"


@pytest.mark.parametrize("kind", [["plan"], ["plan", "--uncertain"], ["snapshot"]])
def test_a_template_runs_as_it_is_and_is_never_overwritten(command, tmp_path, kind):
    assert command(*kind, "new", "--template")[0] == 0
    files = {path: path.read_bytes() for path in (tmp_path / "new").iterdir()}
    code, _, err = command(*kind, "new", "--template")
    assert (code, "already there" in err) == (2, True)
    code, out, err = command(kind[0], "new", "--json")
    assert (code, err) == (0, "")
    assert json.loads(out)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == files


def test_a_plan_is_kept_booked_and_cancelled(command, site):
    code, out, _ = command("plan", "--site", site, "--out", "plan.xlsx")
    assert (code, "Quiz" in out, "bookings --book 1" in out) == (0, True, True)
    assert load_workbook("plan.xlsx").sheetnames == ["Summary", "1. Units"]
    code, out, err = command("plan", site, "--json", "--book")
    assert (code, json.loads(out)) == (0, {"left": 10})
    assert "Booked Harbor (plan 2): 10 units, $1,000." in err
    assert json.loads(command("snapshot", site, "--json")[1]) == {"left": 0}
    code, _, err = command("bookings", "--site", site, "--book", 1)
    assert (code, "already booked" in err) == (2, True)
    assert "Harbor" in command("bookings", "--site", site, "--cancel", 2)[1]
    assert command("bookings", "--site", site, "--book", 1)[0] == 0
    assert [one["plan"] for one in json.loads(command("bookings", "--site", site, "--json")[1])] == [1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--book"], "needs a site"),
        (["missing"], "no such folder"),
        (["--out", "plan.csv"], "must end in .xlsx"),
        (["--out", "missing/plan.xlsx"], "there is no folder"),
        (["--time-limit", "nan"], "above 0"),
        (["--template", "--book"], "makes no plan"),
    ],
)
def test_a_slip_is_explained_before_any_work(command, tmp_path, arguments, message):
    code, _, err = command("plan", *arguments)
    assert (code, message in err, list(tmp_path.iterdir())) == (2, True, [])


def test_a_proposal_replaces_only_an_earlier_one_and_an_option_is_booked(command, tmp_path):
    command("plan", "new", "--template")
    (tmp_path / "traffic-opt.toml").touch()
    (tmp_path / "theirs.xml").write_text("<AAAA-Message/>")
    assert command("plan", "new", "--proposal", "theirs.xml")[0] == 2
    for _ in range(2):
        assert "Wrote ours.xml" in command("plan", "new", "--proposal", "ours.xml")[1]
    assert b"SpotTVCableProposal" in (tmp_path / "ours.xml").read_bytes()
    (booked,) = json.loads(command("bookings", "--book", 2, "--option", "expand", "--json")[1])
    assert (booked["option"], booked["dollars"]) == ("Expand 10%", pytest.approx(1_100_000, rel=0.01))
