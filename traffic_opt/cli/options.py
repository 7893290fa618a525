"""Arguments and options that several commands share."""

import datetime as dt
import getpass
import math
from pathlib import Path
from typing import Annotated

import typer


def _iso_date(text: str | None) -> str | None:
    try:
        return None if text is None else dt.date.fromisoformat(text).isoformat()
    except ValueError:
        raise typer.BadParameter(f"{text!r:.40} is not a date like 2026-08-11.") from None


def _seconds(value: float | None) -> float | None:
    if value is not None and not (math.isfinite(value) and value > 0):
        raise typer.BadParameter("It must be a number of seconds above 0.")
    return value


def _not_negative(value: float | None) -> float | None:
    if value is not None and not 0 <= value <= 1e9:
        raise typer.BadParameter("It must be a number from 0 to 1,000,000,000.")
    return value


def account_name() -> str:
    """Who is running the command, for the audit trail."""
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):  # an account with no name
        return "staff"


LogFile = Annotated[
    Path, typer.Argument(metavar="LOG", help="Name the log, as the traffic system exported it.")
]
SiteFolder = Annotated[
    Path | None,
    typer.Option(
        "--site",
        metavar="DIR",
        help="Use the traffic-opt.toml in this folder. By default it is looked for beside the log, "
        "then in the current folder.",
    ),
]
Channel = Annotated[
    str | None,
    typer.Option("--channel", metavar="NAME", help="Read this channel from a file that holds several."),
]
Date = Annotated[
    str | None,
    typer.Option(
        "--date",
        metavar="YYYY-MM-DD",
        callback=_iso_date,
        help="Read this broadcast date from a file that holds several.",
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document instead of text.")]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        "--time-limit",
        metavar="SECONDS",
        callback=_seconds,
        help="Finish the whole command in this time. The default is 10 seconds, or more for a log that"
        " is long or slow to read.",
    ),
]
Prove = Annotated[
    float,
    typer.Option(
        "--prove",
        metavar="SECONDS",
        callback=_not_negative,
        help="Spend this much extra time to show how close the result is to the best possible.",
    ),
]
MinGain = Annotated[
    float | None,
    typer.Option(
        "--min-gain",
        metavar="DOLLARS",
        callback=_not_negative,
        help="Make a move only if it earns this much or another move needs it. The default is a share "
        "of the average spot's value.",
    ),
]
Seed = Annotated[
    int,
    typer.Option(
        "--seed",
        metavar="N",
        min=0,
        max=2**31 - 1,
        help="Start the search's random choices from this number.",
    ),
]
WorkLimit = Annotated[
    int | None,
    typer.Option(
        "--work-limit",
        metavar="N",
        min=1,
        max=10**15,
        help="Try N moves instead of watching the clock, so that a seed always gives the same log.",
    ),
]
