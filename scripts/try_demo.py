"""Follows the demo as a newcomer would, with an installed `traffic-opt`: as far as tomorrow's proposal."""

import re
import subprocess
import sys
import time
import urllib.request
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlencode

PATIENCE_SECONDS = 600


def run(folder: Path, *command: str | Path) -> str:
    print(">", *command, flush=True)
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, errors="replace").stdout


def try_demo(folder: Path, program: Path) -> None:
    run(folder, program, "demo")
    said = folder / "service.log"
    command = [str(program), "demo", "--serve", "--port", "0", "--no-browser"]
    print(">", *command, flush=True)
    with said.open("wb") as output:
        service = subprocess.Popen(command, cwd=folder, stdout=output, stderr=output)
    try:
        _review(service, lambda: said.read_text("utf-8", "replace"))
    except BaseException:
        print(said.read_text("utf-8", "replace"), file=sys.stderr)
        raise
    finally:
        service.terminate()
        service.wait(PATIENCE_SECONDS)


def _review(service: subprocess.Popen[bytes], printed: Callable[[], str]) -> None:
    browser = urllib.request.build_opener(
        urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
    )
    url, password = _wait_for(r"(?s)Open (http://\S+)/ .*Password: (\S+)\s", printed, service).groups()

    def page(path: str, **form: str) -> str:
        with browser.open(url + path, urlencode(form).encode() or None, PATIENCE_SECONDS) as answer:
            return str(answer.read().decode())

    csrf = _wait_for(r'name="csrf" value="(\w+)"', lambda: page("/"), service)[1]
    page("/sign-in", name="demo", password=password, csrf=csrf)
    proposal = _wait_for(r'href="(/proposals/\d+)">Review<', lambda: page("/"), service)[1]
    marks = {proposal: "Approve", "/healthz": '"problems":0', "/static/pages.css": "color"}
    for path, mark in (marks | dict.fromkeys(("/deals", "/morning", "/plans"), "<table")).items():
        if mark not in page(path):
            sys.exit(f"{path} has no {mark!r}.")


def _wait_for(pattern: str, read: Callable[[], str], service: subprocess.Popen[bytes]) -> re.Match[str]:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := re.search(pattern, read())):
        if service.poll() is not None or time.monotonic() > deadline:
            sys.exit(f"The demo never showed {pattern}.")
        time.sleep(0.5)
    return found
