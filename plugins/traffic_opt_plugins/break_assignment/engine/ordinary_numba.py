"""Compiles the kernel in this process, through numba's documented interface alone."""

import io
from contextlib import redirect_stdout

import numpy as np

from traffic_opt_plugins.break_assignment.arrays import DTYPES, Arrays, Numbers
from traffic_opt_plugins.break_assignment.engine import Dispatch


def compile_dispatch() -> Dispatch:
    with redirect_stdout(io.StringIO()):  # numba's debugging settings print, and the output may be JSON
        import numba

        from traffic_opt_plugins.break_assignment.engine.translation import translate

        if numba.config.DISABLE_JIT:
            raise RuntimeError("NUMBA_DISABLE_JIT is set")
        empty = Arrays(**{name: np.zeros(0, dtype) for name, dtype in DTYPES.items()})
        types = {Arrays: numba.typeof(empty), Numbers: numba.typeof(empty.choices)}
        dispatch: Dispatch = translate(types, {"nogil": True}, {})
    return dispatch
