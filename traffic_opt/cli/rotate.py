"""`traffic-opt rotate`."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from traffic_opt.cli.options import AsJson, Channel, Date, SiteFolder

MOST_SLOTS = 10_000


def register(app: typer.Typer) -> None:
    app.command()(rotate)


def rotate(
    log_file: Annotated[
        Path | None, typer.Argument(metavar="[LOG]", help="Name a log that has a `copy` table beside it.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", help="Write the log with its new copy to this file."),
    ] = None,
    as_run: Annotated[
        list[Path] | None,
        typer.Option(
            "--as-run",
            metavar="FILE",
            help="Count the airings in this as-run log, which has not been posted. You may repeat the "
            "option.",
        ),
    ] = None,
    counts: Annotated[
        str | None,
        typer.Option(
            "--counts",
            metavar="A=5,B=3",
            help="Rotate these numbers of airings for each copy code, instead of a log.",
        ),
    ] = None,
    fix: Annotated[
        str | None,
        typer.Option(
            "--fix",
            metavar="6=B,8=A",
            help="Give these slots, counted from 1, a fixed copy code. This needs --counts.",
        ),
    ] = None,
    as_json: AsJson = False,
    site: SiteFolder = None,
    channel: Channel = None,
    date: Date = None,
) -> None:
    """Give spots their copy, evenly spread. No spot moves.

    With a log, exits with 1 if some spot is left without valid copy, or instructions cannot be met.
    """
    if counts is not None:
        if log_file or out or as_run or channel or date:
            cause = "It takes no log, and no --out, --as-run, --channel or --date."
            raise typer.BadParameter(cause, param_hint="--counts")
        wanted = _counts(counts)
        _rotate_counts(wanted, _fixed(fix, wanted), site, as_json)
    elif log_file is None:
        raise typer.BadParameter("Give a log and --out FILE, or --counts A=5,B=3.")
    elif fix is not None:
        raise typer.BadParameter(
            "It needs --counts. In a log, the copy table assigns spots.", param_hint="--fix"
        )
    elif out is None:
        raise typer.BadParameter("Say where to write the log.", param_hint="--out")
    else:
        from traffic_opt.cli.rotate_log import rotate_log

        if not rotate_log(log_file, out, as_run or [], site, channel, date, as_json):
            raise typer.Exit(1)


def _pairs(text: str, option: str, example: str) -> Iterator[tuple[str, str]]:
    for part in text.strip().removesuffix(",").split(","):
        sides = [side.strip() for side in part.split("=")]
        if len(sides) != 2 or not all(sides):
            raise typer.BadParameter(f"{part.strip()!r:.40} is not like {example}.", param_hint=option)
        yield sides[0], sides[1]


def _counts(text: str) -> dict[str, int]:
    counts: dict[str, int] = {}
    for code, number in _pairs(text, "--counts", "A=5"):
        if code in counts:
            raise typer.BadParameter(f"{code!r:.40} is given twice.", param_hint="--counts")
        if not re.fullmatch("[0-9]{1,18}", number):
            cause = f"The count of {code!r:.40} is {number!r:.40}, which is not a whole number, 0 or more."
            raise typer.BadParameter(cause, param_hint="--counts")
        counts[code] = int(number)
    if not 0 < (total := sum(counts.values())) <= MOST_SLOTS:
        cause = f"The counts add up to {total:,}, which is not from 1 to {MOST_SLOTS:,}."
        raise typer.BadParameter(cause, param_hint="--counts")
    return counts


def _fixed(text: str | None, counts: dict[str, int]) -> dict[int, str]:
    """Codes by slot, from 0."""
    fixed: dict[int, str] = {}
    total = sum(counts.values())
    for number, code in _pairs(text, "--fix", "6=B") if text else ():
        if not (re.fullmatch("[0-9]{1,18}", number) and 1 <= int(number) <= total):
            cause = f"there is no slot {number!r:.40}: slots are numbered from 1 to {total}"
        elif code not in counts:
            cause = f"{code!r:.40} is not among the codes of --counts."
        elif (earlier := fixed.setdefault(int(number) - 1, code)) != code:
            cause = f"Slot {number} is given both {earlier!r:.40} and {code!r:.40}."
        else:
            continue
        raise typer.BadParameter(cause, param_hint="--fix")
    for code, times in Counter(fixed.values()).items():
        if times > counts[code]:
            cause = f"{code!r:.40} is fixed in {times} of the slots, but its count is {counts[code]}."
            raise typer.BadParameter(cause, param_hint="--fix")
    return fixed


def _keeps(sequence: Sequence[str], counts: dict[str, int], fixed: dict[int, str]) -> bool:
    return Counter(sequence) == counts and all(sequence[slot] == code for slot, code in fixed.items())


def _rotate_counts(counts: dict[str, int], fixed: dict[int, str], site: Path | None, as_json: bool) -> None:
    from traffic_opt.base.errors import PluginError, TrafficOptError
    from traffic_opt.cli.render import terminal
    from traffic_opt.model.rotation import Rotated, Rotation
    from traffic_opt.plugins.manager import Plugins
    from traffic_opt.settings.site import load_site

    counts = {code: number for code, number in counts.items() if number}
    anything = frozenset(counts)
    allowed = [frozenset([fixed[at]]) if at in fixed else anything for at in range(sum(counts.values()))]
    plugins = Plugins(load_site(site))
    plugins.require_all()
    for plugin, found in plugins.each("solve_rotation", rotation=Rotation(counts, allowed)):
        if not (isinstance(found, Rotated) and _keeps(found.sequence, counts, fixed)):
            raise PluginError(plugin, f"solve_rotation gave {found!r:.60}, which breaks the counts or --fix")
        if as_json:
            terminal.print_json({"sequence": list(found.sequence), "cost": found.cost, "exact": found.exact})
        else:
            screen = terminal.Screen()
            screen.line(" ".join(found.sequence), "bold")
            proof = "No sequence is more even." if found.exact else "The best found; not proved the best."
            screen.line(f"Gaps differ from even spacing by {found.cost:.2f} slots in all. {proof}")
        return
    raise TrafficOptError("No plugin rotates copy. Turn isci_rotation on in the settings.")
