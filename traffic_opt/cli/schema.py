"""`traffic-opt schema`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class Kind(StrEnum):
    settings = "settings"
    day = "day"


def schema(
    kind: Annotated[
        Kind,
        typer.Argument(
            metavar="settings|day",
            help="Choose `settings` for traffic-opt.toml, or `day` for a traffic-day/1 file.",
        ),
    ],
) -> None:
    """Print the JSON Schema of the settings or of the day file."""
    package = Path(__file__).parents[1]
    # A wheel has the folder inside the package, and a checkout beside it.
    home = package if (package / "schemas").is_dir() else package.parent
    print((home / "schemas" / f"{kind}.schema.json").read_text("utf-8"), end="")
