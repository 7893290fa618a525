"""Writes a new plugin's package from the templates beside this file."""

import re
import shutil
from importlib.metadata import entry_points
from importlib.resources import files
from pathlib import Path
from string import Template

from traffic_opt.base.errors import InputError, TrafficOptError
from traffic_opt.plugins.hookspecs import API_VERSION, PROJECT

MAX_NAME = 40
_NAME = re.compile(r"[a-z][a-z0-9]*([_-][a-z0-9]+)*")
# The product's own packages and folder, the service's own plugin, and what Windows keeps for devices.
_RESERVED = re.compile(r"adapters|plugins|rules|service|con|prn|aux|nul|(com|lpt)[0-9]")
_TARGETS = {
    "pyproject.toml.in": "pyproject.toml",
    "README.md.in": "README.md",
    "rule.py.in": "src/$module/__init__.py",
    "test_rule.py.in": "tests/test_$module.py",
}


def _check_name(name: str) -> None:
    if len(name) > MAX_NAME or not _NAME.fullmatch(name):
        raise TrafficOptError(
            f"{name!r:.60} cannot name a plugin. Begin with a letter, and use up to {MAX_NAME} of a-z and "
            "0-9, with _ or - between words: late_beer."
        )
    if _RESERVED.fullmatch(name):
        raise TrafficOptError(f"the name {name} is reserved. Choose another.")
    # To pip, late-beer and late_beer are one package, and installing one would remove the other.
    if name.replace("-", "_") in {point.name.replace("-", "_") for point in entry_points(group=PROJECT)}:
        raise TrafficOptError(f"a plugin called {name} is installed already. Choose another name.")


def _contents(name: str) -> dict[str, str]:
    words = {
        "name": name,
        "module": f"traffic_opt_{name.replace('-', '_')}",
        "distribution": f"traffic-opt-{name.replace('_', '-')}",
        "api_version": API_VERSION,
    }
    return {
        Template(target).substitute(words): Template(text).substitute(words)
        for template, target in _TARGETS.items()
        for text in [files(__name__).joinpath(template).read_text("utf-8")]
    }


def write_package(name: str, parent: Path) -> list[Path]:
    """Into a new folder `name`. Returns the files; after a failure there are none."""
    _check_name(name)
    folder, contents = parent / name, _contents(name)
    try:
        folder.mkdir()
    except FileExistsError:
        raise InputError(folder, None, "this exists, and is left as it is. Choose another name.") from None
    except OSError as error:
        raise InputError(folder, None, f"it cannot be made: {error.strerror}") from None
    try:
        for target, text in contents.items():
            (folder / target).parent.mkdir(parents=True, exist_ok=True)
            (folder / target).write_text(text, "utf-8")
    except OSError as error:
        shutil.rmtree(folder, ignore_errors=True)
        raise InputError(folder, None, f"it cannot be written: {error.strerror}") from None
    return [folder / target for target in contents]
