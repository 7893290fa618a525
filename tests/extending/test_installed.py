import json
import shutil
from pathlib import Path

from tests.extending.installing import pip_install, python

EXAMPLE = Path(__file__).parents[2] / "examples" / "fixed_width_reader"


def test_the_example_reader_passes_its_tests_installs_and_serves_the_command_line(tmp_path):
    package, target = shutil.copytree(EXAMPLE, tmp_path / "package"), tmp_path / "installed"
    assert "5 passed" in python("-m", "pytest", cwd=package)
    pip_install(package, target)
    log_file = shutil.move(package / "sample", tmp_path / "sample") / "tuesday.fwlog"
    arguments = "optimize", log_file, "--out", "better.fwlog", "--work-limit", 20_000, "--json"
    result = json.loads(python("-m", "traffic_opt", *arguments, cwd=tmp_path, path=target))
    # Three spots may move, so one pair swaps: ($30 - $10) x (400,000 - 50,000) / 1,000.
    assert (result["format"], result["gain"]) == ("fwlog", 7000)
    written = (tmp_path / "better.fwlog").read_text("utf-8")
    assert "21:15:00 Harbor Precinct  S101   030 MOTORS   Autos      Harbor Motors\n" in written
