"""Runs the two provers side by side, each in a process of its own.

Neither solver hears Ctrl-C or keeps a deadline well, and a failed native check aborts its process.
"""

import math
import pickle
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from traffic_opt.api import Budget
from traffic_opt_plugins.break_assignment.program.matrix import Matrix
from traffic_opt_plugins.break_assignment.program.provers import UNFINISHED

PROVERS = ("linear", "integer")
POLL_SECONDS = 0.05


def _bounds(file: Path) -> list[float]:
    """A line that the deadline cut short has no end, and does not count."""
    return [
        float(line[6:]) for line in file.read_text().splitlines(True) if line[:6] + line[-1] == "bound \n"
    ]


def prove(matrix: Matrix, deadline: float, budget: Budget) -> float:
    """The lowest bound that either prover reaches; infinite if neither reaches any."""
    seconds = deadline - time.monotonic()
    with tempfile.TemporaryDirectory() as name, ExitStack() as running:
        folder, children = Path(name), []
        (folder / "program").write_bytes(pickle.dumps(matrix._asdict()))
        for prover in PROVERS:
            script = [sys.executable, "-P", str(Path(__file__).with_name("provers.py"))]
            arguments = [prover, str(folder / "program"), str(time.time() + deadline - time.monotonic())]
            out = running.enter_context((folder / prover).open("w"))
            child = subprocess.Popen(script + arguments, stdin=subprocess.DEVNULL, stdout=out, stderr=out)
            running.enter_context(child)
            running.callback(child.kill)
            children.append(child)
        # The integer prover ends early only with the optimum, and then the linear one has nothing to add.
        while (left := deadline - time.monotonic()) > 0 and not budget.stop.wait(POLL_SECONDS):
            budget.on_progress("Proving a bound", 1 - left / seconds)
            if children[-1].poll() == 0 or all(child.poll() is not None for child in children):
                break
        failed = not budget.stop.is_set() and any(
            child.poll() not in (None, 0, UNFINISHED) for child in children
        )
        running.close()
        bounds = [bound for prover in PROVERS for bound in _bounds(folder / prover)]
    if not bounds or failed:
        why = "A solver failed" if failed else "The time for --prove ran out early"
        budget.notes.append(f"{why}, so the bound may be looser than it could be.")
    return min(bounds, default=math.inf)
