"""A script that compiles the kernel for this processor, and writes the object file to standard output."""

import gc
import sys
from typing import Any, cast

import llvmlite.binding as llvm

from traffic_opt_plugins.break_assignment.machine_code import ENTRY, target_machine


def object_code() -> bytes:
    gc.disable()  # a short life, and millions of small objects
    from traffic_opt_plugins.break_assignment.kernel.anneal import dispatch

    (compiled,) = cast(Any, dispatch).overloads.values()
    module = llvm.parse_assembly(compiled.library.get_llvm_str())
    for symbol in (*module.functions, *module.global_variables):
        if symbol.name == compiled.fndesc.llvm_func_name:
            symbol.name, symbol.linkage = ENTRY, "external"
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
    sys.stdout.buffer.write(object_code())
