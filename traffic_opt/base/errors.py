"""Errors whose message is meant for the user, and shown without a traceback."""

import datetime as dt
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from pydantic import ValidationError

from traffic_opt.base.validation import cause_of, key_path

SEE_INSPECT = " `traffic-opt inspect FILE` shows how a file is read."


class TrafficOptError(Exception):
    """Something that the user can put right."""


class InputError(TrafficOptError):
    """A file cannot be used. Names the file, the place in it and the cause."""

    def __init__(self, file: Path | str, place: str | None, cause: str) -> None:
        super().__init__(file, place, cause)
        self.file, self.place, self.cause = str(file), place, cause

    def __str__(self) -> str:
        return f"{self.file}, {self.place}: {self.cause}" if self.place else f"{self.file}: {self.cause}"

    def pointing_to_inspect(self) -> "InputError":
        """The same refusal, for a file whose columns may have been misunderstood."""
        cause = self.cause.removesuffix(SEE_INSPECT)
        return InputError(self.file, self.place, cause + "." * (not cause.endswith((".", "?"))) + SEE_INSPECT)

    @classmethod
    def from_validation(cls, file: Path | str, error: ValidationError, within: str = "") -> "InputError":
        """The first fault that pydantic found, as a key path such as `spots[3].length`."""
        first = error.errors(include_url=False)[0]
        return cls(file, key_path(first, within) or None, cause_of(first))


class SeveralLogsError(InputError):
    """More than one log of a file fits the source. `choices` holds the channel and date of each that does."""

    def __init__(self, file: Path | str, cause: str, choices: Iterable[tuple[str, dt.date]]) -> None:
        super().__init__(file, None, cause)
        self.choices = tuple(choices)
        self.args = file, cause, self.choices  # pickle rebuilds an error from these


class PluginError(TrafficOptError):
    """A plugin did not load, raised, or gave an answer that makes no sense."""

    def __init__(self, plugin: str, cause: str) -> None:
        super().__init__(plugin, cause)
        self.plugin, self.cause = plugin, cause

    def __str__(self) -> str:
        return f"plugin {self.plugin}: {self.cause}"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append to a message, or nothing if no known word is close."""
    close = get_close_matches(word, list(known), n=1)
    return f" Did you mean {close[0]!r}?" if close else ""
