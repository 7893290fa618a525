"""test_manual.py runs the scaffold's own tests, and installs it."""

import tomllib
from pathlib import Path

import pytest

from traffic_opt.cli import run


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("name", "module"), [("late-beer", "late_beer"), ("class", "class")])
def test_the_package_names_its_plugin_and_asks_pip_for_nothing(name, module, capsys):
    assert run(["new-plugin", name]) == 0
    project = tomllib.loads(Path(name, "pyproject.toml").read_text("utf-8"))["project"]
    assert project["entry-points"] == {"traffic_opt": {name: f"traffic_opt_{module}"}}
    assert project["dependencies"] == []
    assert Path(name, "src", f"traffic_opt_{module}", "__init__.py").is_file()
    assert "pip install ." in capsys.readouterr().out


@pytest.mark.parametrize(
    "name", ["", "../up", "Late", "a b", "9pm", "a_", "é", "a" * 41, "nul", "plugins", "category-limit"]
)
def test_a_bad_name_writes_nothing(name, capsys):
    assert run(["new-plugin", name]) == 2
    assert "name" in capsys.readouterr().err
    assert list(Path().iterdir()) == []


def test_nothing_is_overwritten(capsys):
    Path("mine").mkdir()
    Path("mine", "pyproject.toml").write_text("precious")
    assert run(["new-plugin", "mine"]) == 2
    assert "this exists" in capsys.readouterr().err
    assert [path.read_text() for path in Path("mine").iterdir()] == ["precious"]
