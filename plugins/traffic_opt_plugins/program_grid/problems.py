"""Gathers the faults of the tables, so that one run names them all."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from traffic_opt.api import InputError

MOST_SHOWN = 40
Item = TypeVar("Item")
Read = TypeVar("Read")


class Problems:
    """Raises one error for all that it has noted, when its `with` block ends."""

    def __init__(self) -> None:
        self._found: list[InputError] = []

    def __enter__(self) -> "Problems":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError):
            self.add(error)
        elif error:
            return
        if self._found:
            raise _joined(self._found) from None

    def add(self, error: InputError) -> None:
        self._found += getattr(error, "parts", [error])

    @contextmanager
    def noting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(error)


def read_each(items: Iterable[Item], read: Callable[[Item], Read]) -> list[Read]:
    found = []
    with Problems() as problems:
        for item in items:
            with problems.noting():
                found.append(read(item))
    return found


def _joined(errors: list[InputError]) -> InputError:
    first, *rest = {str(error): error for error in errors}.values()
    if not rest:
        return first
    lines = [str(InputError(Path(one.file).name, one.place, one.cause)) for one in rest[:MOST_SHOWN]]
    lines += [f"and {len(rest) - MOST_SHOWN} more"] * (len(rest) > MOST_SHOWN)
    heading = f"There {'is 1 more problem' if len(rest) == 1 else f'are {len(rest)} more problems'}:"
    joined = InputError(first.file, first.place, "\n  - ".join([f"{first.cause}\n{heading}", *lines]))
    vars(joined)["parts"] = [first, *rest]
    return joined
