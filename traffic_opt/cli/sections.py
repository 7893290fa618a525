"""The order of the commands in `--help` and in the reference: daily work first."""

from collections.abc import Iterable
from typing import Any

from typer.core import TyperGroup

SECTIONS = {
    "The day's log": ("check", "optimize", "explain", "rotate", "review", "failures", "convert", "inspect"),
    "Deals": ("record", "post", "morning", "deals", "deal", "lift", "weights", "override", "replay"),
    "Spots that are owed": ("orders", "pre-emptions", "make-goods"),
    "Audiences": ("ratings", "forecast", "backtest"),
    "Planning": ("avails", "plan", "bookings", "snapshot", "grid", "grids"),
    "Setting up": (
        "demo",
        "init",
        "serve",
        "users",
        "tokens",
        "test-alert",
        "plugins",
        "new-plugin",
        "schema",
    ),
    "Upkeep": ("backup", "restore", "catch-up", "prune", "upgrade"),
}


def in_sections(names: Iterable[str]) -> dict[str, list[str]]:
    """A command that no section names comes last, so that none is hidden."""
    given, placed = list(names), {name for section in SECTIONS.values() for name in section}
    sections = {title: [name for name in section if name in given] for title, section in SECTIONS.items()}
    sections["Other commands"] = [name for name in given if name not in placed]
    return {title: section for title, section in sections.items() if section}


class SectionedHelp(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for title, names in in_sections(self.commands).items():
            with formatter.section(title):
                formatter.write_dl(
                    [(name.ljust(width), self.commands[name].get_short_help_str(200)) for name in names]
                )
