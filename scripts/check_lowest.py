"""Installs the lowest version that pyproject.toml allows of each dependency, and runs the demo on them."""

import json
import os
import sys
import tempfile
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from scripts.check_wheel import ROOT, build, try_installation
from scripts.try_demo import run

UV = sys.executable, "-m", "uv"


def untried_bounds(requirements: list[str], installed: dict[str, str]) -> list[str]:
    """Those whose lower bound is missing, or is not what was installed, so that the run proves nothing."""
    versions = {canonicalize_name(name): Version(version) for name, version in installed.items()}
    untried = []
    for requirement in map(Requirement, requirements):
        found = versions[canonicalize_name(requirement.name)]
        bounds = [Version(one.version) for one in requirement.specifier if one.operator == ">="]
        # OR-Tools has a build number in third place.
        if not any(found.release[: len(bound.release)] == bound.release for bound in bounds):
            untried.append(f"{requirement} gave {found}")
    return untried


def main() -> None:
    os.environ.pop("PYTHONPATH", None)
    requirements = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
        run(folder, *UV, "venv", "--quiet", "--python", sys.executable, "venv")
        lowest = "--resolution", "lowest-direct", "--only-binary", ":all:"
        run(
            folder,
            *UV,
            "pip",
            "install",
            "--quiet",
            "--python",
            "venv",
            *lowest,
            *requirements,
            build(folder),
        )
        listed = json.loads(
            run(folder, *UV, "pip", "list", "--quiet", "--python", "venv", "--format", "json")
        )
        if untried := untried_bounds(requirements, {one["name"]: one["version"] for one in listed}):
            sys.exit(f"Raise these lower bounds in pyproject.toml: {'; '.join(untried)}.")
        try_installation(folder, programs / "traffic-opt")
    print("The lowest versions work.")


if __name__ == "__main__":
    main()
