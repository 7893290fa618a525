"""How the search's functions are compiled, and its random numbers."""

import numpy as np

from traffic_opt.api import compiled
from traffic_opt_plugins.break_assignment.arrays import Arrays

# Nothing here allocates, and counting references to every array would cost more than the search itself.
_LEAN = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
entry_point = compiled(cached=True, **_LEAN)
outlined = compiled(cached=False, no_cpython_wrapper=True, **_LEAN)
inlined = compiled(cached=False, no_cpython_wrapper=True, forceinline=True, **_LEAN)

_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)  # Knuth's MMIX
_HALF = np.uint64(32)


@inlined
def below(s: Arrays, count: int) -> int:
    """A random whole number in [0, count)."""
    run = s.run[0]
    run.random = run.random * _MULTIPLIER + _INCREMENT
    return int(np.int64(run.random >> _HALF) * count >> 32)
