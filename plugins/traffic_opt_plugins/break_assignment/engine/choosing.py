"""Tries each way of running the kernel in turn. None of their failures fails the run."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from traffic_opt.api import Budget
from traffic_opt_plugins.break_assignment.engine import Engine

INTERPRETED_CHUNK = 200
LONGEST_COMPILE = 600  # seconds


class CompileError(Exception):
    pass


def compile_in_child(budget: Budget) -> bytes:
    """In a child, which hands the code over in a file: anything in the child may write to its output."""
    budget.on_progress("Compiling the search. This happens once and takes about 15 seconds", 0.0)
    # numba's settings are for debugging the user's own code, and some change what it emits.
    settings = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    settings |= {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "NUMBA_OPT": "0"}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "search.o")
        done = subprocess.run(
            [sys.executable, "-P", "-m", f"{__package__}.compiler", file],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env=settings,
            timeout=LONGEST_COMPILE,
        )
        if done.returncode:
            said = done.stderr.decode(errors="replace").strip().splitlines()
            raise CompileError(said[-1] if said else f"the compiler ended with code {done.returncode}")
        return file.read_bytes()


def _machine_code(budget: Budget) -> Engine:
    from traffic_opt_plugins.break_assignment.engine import machine_code

    file = machine_code.cache_file()
    note = ""
    if (code := machine_code.read_cache(file)) is None:
        began = time.monotonic()
        try:
            code = compile_in_child(budget)
        finally:
            budget.excuse(time.monotonic() - began)
        if not machine_code.write_cache(file, code):
            note = f"Every run compiles, as {file.parent} cannot be written. Set NUMBA_CACHE_DIR."
    return Engine(machine_code.link(code), note=note)


def _ordinary_numba(budget: Budget, cause: Exception) -> Engine:
    budget.on_progress("Compiling the search in a slower way. This takes a few minutes", 0.0)
    began = time.monotonic()
    try:
        from traffic_opt_plugins.break_assignment.engine.ordinary_numba import compile_dispatch

        note = f"The search is slower than usual, and every run compiles it, because of this: {cause!s:.200}"
        return Engine(compile_dispatch(), note=note)
    finally:
        budget.excuse(time.monotonic() - began)


def _interpreted(cause: Exception) -> Engine:
    from traffic_opt_plugins.break_assignment.engine.interpreter import dispatch

    note = f"The search ran as plain Python, and so tried very few moves, because of this: {cause!s:.200}"
    return Engine(dispatch, INTERPRETED_CHUNK, note)


def best_engine(budget: Budget) -> Engine | None:
    """None if Ctrl-C stopped the compiler."""
    try:
        import llvmlite.binding as llvm

        llvm.check_jit_execution()  # numba needs executable memory too
    except (ImportError, OSError) as denied:
        return _interpreted(denied)
    try:
        return _machine_code(budget)
    except Exception as failure:  # it rests on numba's private interfaces, which may fail in any way
        cause = failure
    if budget.stop.is_set():
        return None
    try:
        return _ordinary_numba(budget, cause)
    except Exception as failure:
        return _interpreted(failure)
