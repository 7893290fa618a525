"""Keeps the kernel's machine code, and calls it.

Importing numba and reading its own cache takes half a second, a quarter of a short run. The kernel needs
nothing of numba once it is compiled, so a run only loads an object file.
"""

import ctypes
import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
from platformdirs import user_cache_path

from traffic_opt_plugins.break_assignment.arrays import Arrays, Numbers
from traffic_opt_plugins.break_assignment.engine import Dispatch

ENTRY = "traffic_opt_dispatch"
PACKAGE = Path(__file__).parents[1]
_POINTER, _WHOLE = ctypes.c_void_p, ctypes.c_int64
# numba's own convention: where the answer goes, where an exception would, and then the arguments.
_SIGNATURE = ctypes.CFUNCTYPE(
    ctypes.c_int32, *[_POINTER] * 3, _WHOLE, _WHOLE, ctypes.c_double, _WHOLE, *[_POINTER] * 3
)
_linked: list[Any] = []  # code lives as long as the linker that holds it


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
    patterns = ("arrays.py", "records.py", "kernel/*.py", "engine/*.py")
    sources = [file for pattern in patterns for file in sorted(PACKAGE.glob(pattern))]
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


def link(code: bytes) -> Dispatch:
    """ctypes lets go of the interpreter's lock during a call, so threads search side by side."""
    linker = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    linker.add_object_file(llvm.ObjectFileRef.from_data(code))
    linker.finalize_object()
    if not (address := linker.get_function_address(ENTRY)):
        raise RuntimeError("the compiled search has no entry point")
    _linked.append(linker)
    entry = _SIGNATURE(address)

    def dispatch(
        s: Arrays, job: int, count: int, temperature: float, price_step: int, *lists: Numbers
    ) -> int:
        if not all(one.dtype == "int32" and one.flags.c_contiguous for one in lists):
            raise TypeError("the kernel would misread a list of numbers")
        answer, exception = _WHOLE(), _POINTER()
        outputs = ctypes.byref(answer), ctypes.byref(exception)
        addresses = (one.ctypes.data for one in lists)
        if entry(*outputs, s.addresses.ctypes.data, job, count, temperature, price_step, *addresses):
            raise RuntimeError("the compiled search raised an exception")
        return answer.value

    return dispatch
