"""How the search's functions are compiled, and its random numbers."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numba.core.types import boolean, float64, int32, int64
from numpy.typing import NDArray

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.pointers import BUNDLE, Pointer

Numbers = NDArray[np.int32]
Addresses = NDArray[np.int64]

# Nothing here allocates or is called from Python, so the code needs no runtime and no wrappers.
_LEAN = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


_TYPES = {
    int: int64,
    float: float64,
    bool: boolean,
    Arrays: BUNDLE,
    Numbers: Pointer(int32),
    Addresses: Pointer(int64),
}


def _compile(function: FunctionT, **options: Any) -> FunctionT:
    """Once, for the annotated types. Left to itself, numba compiles again for each width and each literal."""
    kinds = [kind for name, kind in function.__annotations__.items() if name != "return"]
    signature = [tuple(_TYPES[kind] for kind in kinds)] if Any not in kinds else None
    return cast(FunctionT, njit(signature, **_LEAN, **options)(function))


def outlined(function: FunctionT) -> FunctionT:
    return _compile(function)


def inlined(function: FunctionT) -> FunctionT:
    return _compile(function, forceinline=True)


_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)  # Knuth's MMIX
_HALF = np.uint64(32)


@inlined
def below(s: Arrays, count: int) -> int:
    """A random whole number in [0, count)."""
    run = s.run[0]
    run.random = run.random * _MULTIPLIER + _INCREMENT
    return int(np.int64(run.random >> _HALF) * count >> 32)
