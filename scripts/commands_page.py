"""docs/reference/commands.md, from the commands themselves."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from typer.main import get_command

from scripts.markdown import page, table
from traffic_opt.cli.app import app
from traffic_opt.cli.sections import in_sections

OPENING = """# Commands

`traffic-opt COMMAND --help` prints the same. `traffic-opt --version` shows the release, and
[Installing](../engineering/install.md#shell-completion) sets up completion."""
SHARED = {
    "--site DIR": "Use the traffic-opt.toml in this folder. By default it is looked for beside the log or "
    "the tables, then in the current folder.",
    "--json": "Print one JSON document instead of text.",
    "--channel NAME": "Use this channel, where there are several.",
}
"""Explained once, and only named under each command."""
EXIT_CODES = [
    (
        "0",
        "The command finished. That includes `optimize` after one Ctrl-C, which writes its best log, "
        "and a stopped `serve`.",
    ),
    (
        "1",
        "`check` found a fault or a violation; `rotate` left a spot without valid copy, or met instructions "
        "that conflict; `plugins` found one that does not load; `test-alert` did not reach a recipient. "
        "Or the output's pipe was closed.",
    ),
    ("2", "A file, a setting, an option or a plugin cannot be used. The message names the cause."),
    ("3", "traffic-opt has a bug, and printed a traceback."),
    ("130", "The command was stopped with Ctrl-C."),
]


def _is_argument(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "argument")


def _name(parameter: Any) -> str:
    if _is_argument(parameter):
        return str(parameter.metavar or parameter.name.upper())
    flags = ", ".join([*parameter.opts, *parameter.secondary_opts])
    return flags if parameter.is_flag else f"{flags} {parameter.metavar or parameter.name.upper()}"


def _meaning(parameter: Any) -> str:
    meaning, default = parameter.help or "", getattr(parameter.default, "value", parameter.default)
    if parameter.required:
        return meaning if _is_argument(parameter) else f"{meaning} This option is required."
    if default is None or default is False or default in ("", [], ()):
        return meaning
    shown = "the current folder" if default == Path() else f"`{str(default).removesuffix('.0')}`"
    return f"{meaning} The default is {shown}.".strip()


def _blocks(name: str, command: Any) -> Iterator[str]:
    if inner := getattr(command, "commands", None):
        for word, one in inner.items():
            yield from _blocks(f"{name} {word}", one)
        return
    shown = [parameter for parameter in command.params if not parameter.hidden]
    shared = [f"`{flag}`" for flag in map(_name, shown) if flag in SHARED]
    yield f"### `{' '.join([name, *map(_name, filter(_is_argument, shown))])}`"
    yield " ".join((command.help or "").split()) + (f" It takes {', '.join(shared)}." if shared else "")
    if rows := [(f"`{_name(one)}`", _meaning(one)) for one in shown if _name(one) not in SHARED]:
        yield table(("Argument or option", "Meaning"), rows)


def commands_page() -> str:
    root: Any = get_command(app)
    blocks = [OPENING, "## Exit codes", table(("Code", "Meaning"), EXIT_CODES)]
    shared = [(f"`{flag}`", meaning) for flag, meaning in SHARED.items()]
    blocks += ["## Options that many commands take", table(("Option", "Meaning"), shared)]
    for title, names in in_sections(root.commands).items():
        blocks += [f"## {title}", *(block for name in names for block in _blocks(name, root.commands[name]))]
    return page(blocks)
