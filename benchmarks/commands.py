"""Runs `traffic-opt` as a whole process, times it, and has the referee judge what it wrote."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import referee

COMMAND = [sys.executable, "-m", "traffic_opt"]
# An installed package has its bytecode, so the runs may write it.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


def timed(command, env=ENVIRONMENT, allowed=(0,)):
    """A process's output, seconds and megabytes."""
    began = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=env) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in allowed:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return output, time.monotonic() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def optimize(file: Path, *flags, env=ENVIRONMENT) -> dict:
    """The command's JSON, with its `score`, `seconds` and `megabytes`."""
    out = file.with_name(f"result{file.suffix}")
    command = [*COMMAND, "optimize", file, "--out", out, "--json", *map(str, flags)]
    output, took, megabytes = timed(command, env)
    result = json.loads(output)
    score = result["after"]["total"]
    if (
        file.suffix == ".json"
        and abs((judged := referee.judge(file, json.loads(out.read_text()))) - score) > 0.02
    ):
        sys.exit(f"{file}: the referee scores {judged:,.2f}, and the product {score:,.2f}")
    out.unlink()
    return result | {"score": score, "seconds": took, "megabytes": megabytes}


def table(title, header, rows):
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
