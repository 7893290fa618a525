"""One figure, kept for as long as the records stay as they were."""

import threading
import time
from collections.abc import Callable, Hashable
from typing import Generic, NamedTuple, TypeVar

ValueT = TypeVar("ValueT")
WORTH_A_WAIT = 0.15
"""Seconds of computing. A figure that takes no longer is never shown out of date."""


class Shown(NamedTuple, Generic[ValueT]):
    value: ValueT
    is_behind: bool


class Latest(Generic[ValueT]):
    def __init__(self, state: Callable[[], Hashable], work_out: Callable[[], ValueT]) -> None:
        self._state, self._work_out, self._turn = state, work_out, threading.Lock()
        self._kept: tuple[Hashable, ValueT] | None = None
        self._seconds = 0.0
        self.is_tended = False
        """Something will call `exact` soon after each change."""
        self.is_slow = False
        """It is worked out in another process, whose computing is not counted here."""

    def exact(self) -> ValueT:
        with self._turn:
            state, began = self._state(), time.thread_time()  # first, so that a change meanwhile shows
            if self._kept is None or self._kept[0] != state:
                self._kept = state, self._work_out()
                self._seconds = time.thread_time() - began
            return self._kept[1]

    def work_out_again(self, work_out: Callable[[], ValueT] | None = None) -> None:
        """For a figure that also rests on something besides the records, or is wanted by a quicker way."""
        with self._turn:
            self._kept = self._state(), (work_out or self._work_out)()

    def at_once(self) -> Shown[ValueT]:
        if (kept := self._kept) and self.is_tended and (self.is_slow or self._seconds > WORTH_A_WAIT):
            return Shown(kept[1], kept[0] != self._state())
        return Shown(self.exact(), False)
