"""Compiles the kernel once, keeps the machine code, and calls it.

Importing numba and reading its own cache takes half a second, a quarter of a short run. The kernel needs
nothing of numba once it is compiled, so a run only loads an object file.
"""

import ctypes
import hashlib
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numpy as np
from numpy.typing import NDArray
from platformdirs import user_cache_path

from traffic_opt.api import Budget, TrafficOptError
from traffic_opt_plugins.break_assignment.arrays import ADOPT, ANNEAL, LOAD, PUT_IN_ORDER, Arrays

ENTRY = "traffic_opt_dispatch"
PACKAGE = Path(__file__).parent
_POINTER, _WHOLE = ctypes.c_void_p, ctypes.c_int64
# numba's own convention: where the answer goes, where an exception would, and then the arguments.
_SIGNATURE = ctypes.CFUNCTYPE(
    ctypes.c_int32, _POINTER, _POINTER, _POINTER, _WHOLE, _WHOLE, ctypes.c_double, _WHOLE, _POINTER, _POINTER
)
_lock = threading.Lock()
_loaded: dict[str, Any] = {}


def _processor() -> tuple[str, str]:
    try:
        return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        return "", ""


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target, (name, features) = llvm.Target.from_triple(llvm.get_process_triple()), _processor()
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(
        name, features, opt=2, reloc=relocation, codemodel="jitdefault", jit=True
    )


def cache_file() -> Path:
    """Named after the source, the compiler and the processor, so that it can never be stale."""
    sources = [Path(__file__), PACKAGE / "arrays.py", *sorted((PACKAGE / "kernel").glob("*.py"))]
    setting = repr((llvmlite.__version__, llvm.get_process_triple(), _processor())).encode()
    name = hashlib.sha256(b"".join(map(Path.read_bytes, sources)) + setting).hexdigest()[:16]
    return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("traffic-opt")) / f"search-{name}.bin"


def read_cache(file: Path) -> bytes | None:
    with suppress(OSError):
        stored = file.read_bytes()
        if hashlib.sha256(stored[32:]).digest() == stored[:32]:
            return stored[32:]
    return None


def write_cache(file: Path, code: bytes) -> bool:
    """A half-written file fails its checksum, and is compiled again."""
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(hashlib.sha256(code).digest() + code)
    except OSError:
        return False
    return True


def _compile(budget: Budget) -> bytes | None:
    budget.on_progress("Compiling the search. This happens once and takes about 10 seconds", 0.0)
    began = time.monotonic()
    settings = {
        "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
        "NUMBA_OPT": "0",
        "NUMBA_DISABLE_JIT": "0",
    }
    command = [sys.executable, "-P", "-m", f"{__package__}.kernel.compiler"]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, env=os.environ | settings)
    budget.excuse(time.monotonic() - began)
    if done.returncode and not budget.stop.is_set():  # Ctrl-C reaches the compiler too
        raise TrafficOptError(f"The search did not compile: {done.stderr.decode(errors='replace')[-2000:]}")
    return None if done.returncode else done.stdout


def make_ready(budget: Budget) -> bool:
    """Load the search, compiling it off the clock if need be. False if that was interrupted."""
    with _lock:
        if not _loaded:
            file = cache_file()
            if (code := read_cache(file)) is None:
                if (code := _compile(budget)) is None:
                    return False
                if not write_cache(file, code):
                    budget.notes.append(
                        f"Every run compiles, as {file.parent} cannot be written. Set NUMBA_CACHE_DIR."
                    )
            engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
            engine.add_object_file(llvm.ObjectFileRef.from_data(code))
            engine.finalize_object()
            _loaded.update(engine=engine, dispatch=_SIGNATURE(engine.get_function_address(ENTRY)))
    return True


def _call(s: Arrays, job: int, *figures: float, items: Any = None, place_of: Any = None) -> int:
    """ctypes lets go of the interpreter's lock, so threads search side by side."""
    answer, exception = _WHOLE(), _POINTER()
    lists = [np.ascontiguousarray(() if given is None else given, np.int32) for given in (items, place_of)]
    outputs, addresses = map(ctypes.byref, (answer, exception)), (array.ctypes.data for array in lists)
    if _loaded["dispatch"](*outputs, s.addresses.ctypes.data, job, *figures, *addresses):
        raise RuntimeError("the compiled search raised an exception")
    return answer.value


def anneal(s: Arrays, tries: int, temperature: float, price_step: int) -> None:
    _call(s, ANNEAL, tries, temperature, price_step)


def load(s: Arrays, place_of: NDArray[np.int32]) -> None:
    _call(s, LOAD, 0, 0.0, 0, place_of=place_of)


def adopt(s: Arrays, items: NDArray[np.int32], place_of: NDArray[np.int32]) -> bool:
    return bool(_call(s, ADOPT, len(items), 0.0, 0, items=items, place_of=place_of))


def put_in_order(s: Arrays) -> None:
    _call(s, PUT_IN_ORDER, 0, 0.0, 0)
