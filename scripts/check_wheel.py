"""Builds the wheel, installs it in a clean environment outside the checkout, and runs it."""

import http.client
import json
import os
import re
import subprocess
import sys
import tempfile
import time
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGES = (
    ROOT / "traffic_opt",
    ROOT / "adapters/traffic_opt_adapters",
    ROOT / "plugins/traffic_opt_plugins",
)
PATIENCE_SECONDS = 120
PAGES = {"/healthz": "{", "/": "<form", "/static/pages.css": "color"}


def run(folder: Path, *command: str | Path) -> str:
    print(">", *command, flush=True)
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, errors="replace").stdout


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


def fetch(port: int, path: str) -> str:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE_SECONDS)
    connection.request("GET", path, headers={"Accept": "text/html"})
    answer = connection.getresponse()
    body = answer.read().decode()
    connection.close()
    if answer.status == http.client.SEE_OTHER:
        return fetch(port, answer.headers["Location"])
    if answer.status != http.client.OK:
        sys.exit(f"{path} answered {answer.status}: {body}")
    return body


def try_service(folder: Path, program: Path) -> None:
    said, deadline = folder / "service.log", time.monotonic() + PATIENCE_SECONDS
    with said.open("wb") as output:
        command = [str(program), "serve", "--site", "site", "--port", "0"]
        service = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
    try:
        while not (found := re.search(rb"Serving http://127\.0\.0\.1:(\d+)/", said.read_bytes())):
            if service.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"The service did not start:\n{said.read_text('utf-8', 'replace')}")
            time.sleep(0.2)
        for path, mark in PAGES.items():
            if mark not in fetch(int(found[1]), path):
                sys.exit(f"{path} has no {mark!r}")
    finally:
        service.terminate()
        service.wait(PATIENCE_SECONDS)


def try_installation(folder: Path, program: Path) -> None:
    run(folder, program, "plugins")
    run(folder, program, "demo")
    run(folder, program, "new-plugin", "my-rule")
    for kind in ("settings", "day"):
        json.loads(run(folder, program, "schema", kind))
    run(folder, program, "init", "site", "--demo")
    try_service(folder, program)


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
