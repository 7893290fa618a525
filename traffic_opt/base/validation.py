"""Says in a plain sentence what pydantic found wrong with a value."""

import re
from collections.abc import Mapping
from typing import Any

# Steps that pydantic adds to a path, for a table's key or for one member of a union.
_NOT_A_KEY = re.compile(r"\[key\]|str|int|float|bool|constrained-\w+|(function-\w+|literal|list|tuple)\[.*")
# By pydantic's type of error, or by its first word. The names in braces are from the error's context.
_WANTED = {
    "bool": "true or false",
    "int": "a whole number",
    "float": "a number",
    "decimal": "a number",
    "finite_number": "a finite number",
    "string": "text",
    "string_unicode": "Unicode text",
    "path": "a path, written as text",
    "date": "a date like 2026-08-11",
    "datetime": "a date and time like 2026-08-11T20:00:00",
    "list": "a list",
    "tuple": "a list",
    "set": "a list",
    "frozen_set_type": "a list",
    "dict": "a table of keys and values",
    "mapping": "a table of keys and values",
    "model": "a table of keys and values",
    "literal_error": "{expected}",
    "enum": "{expected}",
    "greater_than": "above {gt}",
    "greater_than_equal": "at least {ge}",
    "less_than": "below {lt}",
    "less_than_equal": "at most {le}",
    "string_pattern_mismatch": "text that matches the pattern {pattern}",
}
_WHOLE = {
    "missing": "it is required, but is missing",
    "extra_forbidden": "there is no such key",
    "json_invalid": "it is not valid JSON",
    "string_too_long": "it must have at most {max_length} characters",
    "too_long": "it has {actual_length} entries, and the limit is {max_length}",
    "string_too_short": "it must have {min_length} or more characters",
    "too_short": "it must have {min_length} or more entries",
}


def _written(value: object) -> str:
    """A value as TOML or JSON would have it."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, Mapping | list | tuple):
        return "a table" if isinstance(value, Mapping) else "a list"
    return f"{value!r:.60}" if isinstance(value, str) else f"{value!s:.60}"


def _limit(value: object) -> str:
    if type(value) in (int, float):
        return f"{value:,}".removesuffix(".0")
    return "true" if value == "True" else str(value)


def key_path(fault: Mapping[str, Any], within: str = "") -> str:
    """Where one of `ValidationError.errors()` lies, such as `spots[3].length`."""
    keys = (key for key in fault["loc"] if not _NOT_A_KEY.fullmatch(str(key)))
    steps = (f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys)
    return (within + "".join(steps)).lstrip(".")


def cause_of(fault: Mapping[str, Any], *, quote: bool = True) -> str:
    """A sentence to follow the key's name. Do not `quote` the value where it may be a password."""
    kind = fault["type"]
    context = {name: _limit(value) for name, value in fault.get("ctx", {}).items()}
    if context.get("min_length") == "1":
        return "it must not be empty"
    if kind in _WHOLE:
        return _WHOLE[kind].format_map(context)
    wanted = _WANTED.get(kind) or _WANTED.get(kind.partition("_")[0])
    if not wanted:  # a validator's own sentence, or a rare type of error
        return str(fault["msg"]).removeprefix("Value error, ").replace("Input should", "it must", 1)
    given = f", not {_written(fault['input'])}" if quote and not isinstance(fault["input"], bytes) else ""
    return f"it must be {wanted.format_map(context)}{given}"


def sentence(fault: Mapping[str, Any]) -> str:
    """The cause standing alone, for a field of a form or an option of a command."""
    cause = cause_of(fault, quote=False)
    return f"{cause[:1].upper()}{cause[1:].removesuffix('.')}."
