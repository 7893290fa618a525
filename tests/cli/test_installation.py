import ast
import os
import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

from alembic import command as alembic
from alembic.config import Config
from sqlalchemy import NullPool, create_engine

from traffic_opt.cli.app import app
from traffic_opt.cli.sections import in_sections
from traffic_opt.store.database import MIGRATIONS

ROOT = Path(__file__).parents[2]


def imported_packages():
    for folder in ("traffic_opt", "adapters", "plugins"):
        for path in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import):
                    yield from (alias.name.partition(".")[0] for alias in node.names)
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    yield node.module.partition(".")[0]


def test_every_imported_package_is_declared():
    def plain(requirement):
        return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = {*map(plain, project["dependencies"]), "distributed"}  # which the extra `dask` brings
    outside = set(imported_packages()) - sys.stdlib_module_names - {"_typeshed"}
    owners = packages_distributions()
    needed = {plain(owners[name][0]) for name in outside if not name.startswith("traffic_opt")}
    assert "numpy" in needed
    assert needed - declared == set()


def test_help_puts_daily_work_first_and_hides_no_command(command):
    listed = re.findall(r"^  ([a-z][\w-]+)  ", command("--help")[1], re.MULTILINE)
    assert listed[:2] == ["check", "optimize"]
    assert len(listed) == len(app.registered_commands) + len(app.registered_groups)
    assert in_sections(["new", "check"]) == {"The day's log": ["check"], "Other commands": ["new"]}


def test_the_shell_completes_a_command():
    asked = {"_TRAFFIC_OPT_COMPLETE": "complete_bash", "COMP_WORDS": "traffic-opt opt", "COMP_CWORD": "1"}
    done = subprocess.run([sys.executable, "-m", "traffic_opt"], env=os.environ | asked, capture_output=True)
    assert done.stdout.split() == [b"optimize"]


def test_a_bug_does_not_exit_like_a_found_fault():
    script = "from traffic_opt import cli; cli.run = lambda *_: 1 / 0; cli.main()"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert done.returncode == 3
    assert b"ZeroDivisionError" in done.stderr


def test_upgrade_mends_an_older_database(day, save, command):
    database = save(day).with_name("traffic-opt.db")
    with create_engine(f"sqlite:///{database}", poolclass=NullPool).begin() as connection:
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        alembic.upgrade(config, "0003")
    optimize = ("optimize", "day.json", "--work-limit", 20_000, "--out", "better.json")
    code, _, error = command(*optimize)
    assert code == 2
    assert "traffic-opt upgrade --site" in error
    assert command("upgrade", "--site", database.parent)[:2] == (0, "The database is up to date.\n")
    assert command(*optimize)[0] == 0


def test_upgrade_creates_nothing(tmp_path, command):
    assert command("upgrade", "--site", tmp_path)[0] == 2
    (tmp_path / "traffic-opt.toml").touch()
    assert "nothing to upgrade" in command("upgrade", "--site", tmp_path)[1]
    assert [path.name for path in tmp_path.iterdir()] == ["traffic-opt.toml"]
