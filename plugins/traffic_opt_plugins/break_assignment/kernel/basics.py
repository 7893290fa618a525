"""The marks that tell the compiler what to do with a function, and the search's random numbers."""

from collections.abc import Callable
from typing import Any, TypeVar

from traffic_opt_plugins.break_assignment.arrays import Arrays

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])

FUNCTIONS: dict[Any, bool] = {}
"""Every function of the kernel, each after those that it calls, and whether it is inlined."""


def outlined(function: FunctionT) -> FunctionT:
    FUNCTIONS[function] = False
    return function


def inlined(function: FunctionT) -> FunctionT:
    FUNCTIONS[function] = True
    return function


# Marsaglia's multiply-with-carry generator. Its state stays under 63 bits, so Python and machine code agree.
MULTIPLIER = 1_965_537_969
LOW_HALF = 0xFFFF_FFFF


@inlined
def below(s: Arrays, count: int) -> int:
    """A random whole number in [0, count)."""
    run = s.run[0]
    run.random = MULTIPLIER * (run.random & LOW_HALF) + (run.random >> 32)
    return int((run.random & LOW_HALF) * count >> 32)


@inlined
def one_in(s: Arrays, count: int) -> bool:
    return below(s, count) == 0


@inlined
def next_around(index: int, count: int) -> int:
    """For a walk over a list that starts at a random index."""
    return index + 1 if index + 1 < count else 0
