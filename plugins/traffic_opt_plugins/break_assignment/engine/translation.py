"""Hands the kernel's functions to numba. The kernel itself stays plain Python."""

from collections.abc import Mapping
from types import FunctionType
from typing import Any

from numba import boolean, float64, int64, njit

from traffic_opt_plugins.break_assignment.kernel import jobs
from traffic_opt_plugins.break_assignment.kernel.basics import FUNCTIONS


def translate(types: Mapping[Any, Any], options: Mapping[str, Any], inlining: Mapping[str, Any]) -> Any:
    """The compiled `dispatch`. `types` are numba's for the annotations that name arrays."""
    types = {int: int64, float: float64, bool: boolean, **types}
    compiled: dict[int, Any] = {}
    for function, inlined in FUNCTIONS.items():
        # A copy of the function, to which every name of the kernel means the compiled form.
        names = {name: compiled.get(id(value), value) for name, value in function.__globals__.items()}
        copy = FunctionType(function.__code__, names, function.__name__)
        # Left to itself, numba would compile it again for each width of integer and each literal.
        kinds = [kind for name, kind in function.__annotations__.items() if name != "return"]
        signatures = None if Any in kinds else [tuple(types[kind] for kind in kinds)]
        compiled[id(function)] = njit(
            signatures, error_model="numpy", **options, **(inlining if inlined else {})
        )(copy)
    return compiled[id(jobs.dispatch)]
