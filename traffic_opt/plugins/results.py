"""Runs whatever is lazy in a hook's answer while the plugin can still be blamed for it."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from traffic_opt.model.constraints import Constraint
from traffic_opt.model.flight_rules import FlightRule


class _Lists:
    """Reads each generator once, so that two constraints may share one."""

    def __init__(self) -> None:
        self._read: dict[Iterator[Any], list[Any]] = {}

    def of(self, value: Any) -> Any:
        if not isinstance(value, Iterator):
            return value
        if value not in self._read:
            self._read[value] = [self.of(part) for part in value]
        return self._read[value]

    def within(self, thing: Any) -> Any:
        if not isinstance(thing, Constraint | FlightRule):
            return thing
        lazy = {name: self.of(value) for name, value in vars(thing).items() if hasattr(value, "__next__")}
        groups = getattr(thing, "groups", None)
        if isinstance(groups, list | tuple) and any(hasattr(group, "__next__") for group in groups):
            lazy["groups"] = [self.of(group) for group in groups]
        return dataclasses.replace(thing, **lazy) if lazy else thing


def settled(hook: str, answer: Any) -> Any:
    """A generator inside a constraint is read as it is yielded: later, its loop's variable has moved on."""
    if hook not in ("constraints", "flight_rules", "precheck", "veto"):
        return list(answer) if isinstance(answer, Iterator) else answer
    if answer is None:
        return None
    several = isinstance(answer, Iterable) and not isinstance(answer, str | bytes | Mapping | BaseModel)
    return list(map(_Lists().within, answer if several else [answer]))
