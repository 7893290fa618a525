"""A solver in a process of its own: none hears Ctrl-C or keeps a deadline well, and any may abort."""

import pickle
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from traffic_opt.api import LinearProgram
from traffic_opt_plugins.break_assignment.bounds import solvers


class Child:
    def __init__(self, solver: str, model: LinearProgram, seconds: float) -> None:
        self._output = tempfile.TemporaryFile()  # noqa: SIM115 - open until `end`
        with tempfile.TemporaryFile() as pickled:
            pickle.dump(model, pickled)
            pickled.seek(0)
            command = [sys.executable, "-P", str(Path(solvers.__file__)), solver, str(time.time() + seconds)]
            self._process = subprocess.Popen(
                command, stdin=pickled, stdout=self._output, stderr=subprocess.DEVNULL
            )

    @property
    def exit_code(self) -> int | None:
        return self._process.poll()

    def end(self) -> dict[str, list[str]]:
        """Stop it, and return what it said under each first word. A line cut short does not count."""
        self._process.kill()
        self._process.wait()
        said: dict[str, list[str]] = {}
        with self._output as output:
            output.seek(0)
            for line in output.read().decode(errors="replace").split("\n")[:-1]:
                word, _, rest = line.partition(" ")
                said.setdefault(word, []).append(rest)
        return said
