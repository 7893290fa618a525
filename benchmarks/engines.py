"""Each way of running the search, for real: how long it takes to get ready, and how many moves it tries."""

import json
import tempfile
import time
from pathlib import Path

from commands import table
from make_day import make_day

from traffic_opt import pipeline
from traffic_opt.api import Budget, Site
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.plugins.manager import Plugins
from traffic_opt_plugins.break_assignment.encoding import encode
from traffic_opt_plugins.break_assignment.engine import choosing, interpreter, machine_code, ordinary_numba
from traffic_opt_plugins.break_assignment.engine.self_test import prove
from traffic_opt_plugins.break_assignment.records import ANNEAL, LOAD, MICRO

ENGINES = {
    "Machine code": lambda: machine_code.link(choosing.compile_in_child(Budget())),
    "Ordinary numba": ordinary_numba.compile_dispatch,
    "Plain Python": lambda: interpreter.dispatch,
}
TRIES = 50_000


def row(name, arrays):
    began = time.monotonic()
    dispatch = ENGINES[name]()
    ready = time.monotonic() - began
    prove(dispatch)
    s = arrays.fork()
    s.run["random"] = 1
    dispatch(s, LOAD, 0, 0.0, 0, s.movable, *s.home_seating()[:2])
    began = time.process_time()
    dispatch(s, ANNEAL, TRIES, 20.0 * MICRO, 0, s.movable, s.movable, s.movable)
    return name, f"{ready:.0f} s", f"{TRIES / (time.process_time() - began):,.0f}", s.run["score"][0] / MICRO


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        file, plugins = Path(folder, "day.json"), Plugins(Site())
        file.write_text(json.dumps(make_day(11, "wide", 0)))
        day = encode(Precheck.of(pipeline.load(file, plugins).log, plugins).plain_problem({}))
    table("Engines", ["Engine", "Compiling", "Tries a second", "Score"], (row(name, day) for name in ENGINES))
