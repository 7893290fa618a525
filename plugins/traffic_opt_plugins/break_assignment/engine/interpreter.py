"""Runs the kernel as plain Python, on views of the arrays that give plain numbers and check their bounds."""

import ctypes
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel import jobs


@cache
def _element(dtype: np.dtype[Any]) -> Any:
    return np.ctypeslib.as_ctypes_type(dtype)


def _view(array: NDArray[Any]) -> Any:
    element: Any = _element(array.dtype)
    assert ctypes.sizeof(element) == array.itemsize
    return (element * len(array)).from_address(array.ctypes.data)


def dispatch(s: Arrays, job: int, count: int, temperature: float, price_step: int, *lists: Any) -> int:
    views = Arrays(**{name: _view(array) for name, array in s._asdict().items()})
    return jobs.dispatch(views, job, count, temperature, price_step, *map(_view, lists))
