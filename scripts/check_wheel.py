"""Builds the wheel, installs it in a clean environment outside the checkout, and runs it."""

import json
import os
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

from scripts.try_demo import run, try_demo

ROOT = Path(__file__).parents[1]
PACKAGES = (
    ROOT / "traffic_opt",
    ROOT / "adapters/traffic_opt_adapters",
    ROOT / "plugins/traffic_opt_plugins",
)


def build(folder: Path) -> Path:
    run(ROOT, sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder)
    (wheel,) = folder.glob("*.whl")
    wanted = {
        path.relative_to(package.parent).as_posix()
        for package in PACKAGES
        for path in package.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    with zipfile.ZipFile(wheel) as archive:
        if missing := wanted - set(archive.namelist()):
            sys.exit(f"The wheel lacks {', '.join(sorted(missing))}")
    return wheel


def try_installation(folder: Path, program: Path) -> None:
    run(folder, program, "optimize", "--help")
    run(folder, program, "plugins")
    run(folder, program, "new-plugin", "my-rule")
    for kind in ("settings", "day"):
        json.loads(run(folder, program, "schema", kind))
    run(folder, program, "init", "site")
    try_demo(folder, program)


def main() -> None:
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        wheel = build(folder)
        venv.create(folder / "venv", with_pip=True)
        programs = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
        run(folder, programs / "python", "-m", "pip", "install", "--quiet", "--no-compile", wheel)
        try_installation(folder, programs / "traffic-opt")
    print("The wheel works.")


if __name__ == "__main__":
    main()
