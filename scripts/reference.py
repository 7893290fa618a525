"""Writes the JSON Schemas and the reference pages. With --check, fails if one is out of date instead."""

import argparse
import json
import sys
from pathlib import Path

from scripts.commands_page import commands_page
from scripts.schemas import day_schema, settings_schema
from scripts.settings_page import settings_page

ROOT = Path(__file__).parents[1]


def generated() -> dict[str, str]:
    settings = settings_schema()
    return {
        "schemas/settings.schema.json": json.dumps(settings, indent=2) + "\n",
        "schemas/day.schema.json": json.dumps(day_schema(), indent=2) + "\n",
        "docs/reference/settings.md": settings_page(settings),
        "docs/reference/commands.md": commands_page(),
    }


def refresh(root: Path, *, write: bool) -> list[str]:
    """The files that were out of date."""
    stale = []
    for name, text in generated().items():
        path = root / name
        if not path.is_file() or path.read_text("utf-8") != text:
            stale.append(name)
            if write:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(text, "utf-8", newline="\n")
    return stale


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    check = parser.parse_args().check
    if (stale := refresh(ROOT, write=not check)) and check:
        sys.exit(f"Out of date: {', '.join(stale)}. Run `make reference`.")
