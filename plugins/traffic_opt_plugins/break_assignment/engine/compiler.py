"""A script that compiles the kernel for this processor, proves it, and writes the object file that is named.

This and `pointers.py` are all that rests on numba's private interfaces.
"""

import gc
import sys
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm

from traffic_opt_plugins.break_assignment.arrays import Arrays, Numbers
from traffic_opt_plugins.break_assignment.engine.machine_code import ENTRY, link, target_machine
from traffic_opt_plugins.break_assignment.engine.self_test import prove

# The kernel neither allocates nor is called from Python, so it needs no runtime and no wrappers.
LEAN = {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": True}


def _compile_entry() -> Any:
    from numba import int32

    from traffic_opt_plugins.break_assignment.engine.pointers import BUNDLE, Pointer
    from traffic_opt_plugins.break_assignment.engine.translation import translate

    dispatch = translate({Arrays: BUNDLE, Numbers: Pointer(int32)}, LEAN, {"forceinline": True})
    (compiled,) = dispatch.overloads.values()
    return compiled


def object_code() -> bytes:
    compiled = _compile_entry()
    module = llvm.parse_assembly(compiled.library.get_llvm_str())
    for symbol in (*module.functions, *module.global_variables):
        if symbol.name == compiled.fndesc.llvm_func_name:
            symbol.name = ENTRY
            symbol.linkage = "external"
        elif not symbol.is_declaration:
            symbol.linkage = "internal"
    # numba optimizes each function, and again in each caller. Once over the whole is several times quicker.
    machine = target_machine()
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
    builder.getModulePassManager().run(module, builder)
    if outside := [f.name for f in module.functions if f.is_declaration and not f.name.startswith("llvm.")]:
        raise RuntimeError(f"the kernel must stand alone, but calls {', '.join(outside)}")
    return bytes(machine.emit_object(module))


if __name__ == "__main__":
    gc.disable()  # a short life, and millions of small objects
    code = object_code()
    prove(link(code))  # if the code is going to crash, it does so here
    Path(sys.argv[1]).write_bytes(code)
