"""The files that a planning job writes. None takes the place of a planner's own."""

from collections.abc import Mapping
from pathlib import Path

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import read_file, write_atomically
from traffic_opt.base.outputs import guard_output
from traffic_opt.model.planning import PlanningResult
from traffic_opt.planning.workbook import is_our_workbook, workbook_bytes

PROPOSAL = "proposal.xml"
PROPOSAL_MARK = b"<!-- traffic-opt proposal -->"
RATE_CARD = "rate-card.csv"
FOR_A_PAGE = ".page.json"
"""The ending of a result's file that only its page reads."""


def check_out(out: Path) -> None:
    guard_output(out, "--out", suffixes=[".xlsx"], replaceable=is_our_workbook)


def check_proposal(path: Path) -> None:
    guard_output(
        path, "--proposal", suffixes=[".xml"], replaceable=lambda old: PROPOSAL_MARK in read_file(old)[:1000]
    )


def check_rate_card(path: Path) -> None:
    """Even an earlier proposal stays, since it may have become the rate card."""
    refusal = "this file exists, and may be a rate card in use. Choose another name."
    guard_output(path, "--rate-card", suffixes=[".csv"], replaceable=lambda _: False, refusal=refusal)


def _write(files: Mapping[Path, bytes]) -> list[Path]:
    for path, data in files.items():
        write_atomically(path, data)
    return list(files)


def write_result(result: PlanningResult, out: Path) -> list[Path]:
    """The workbook, and the result's files beside it: week.svg of grid.xlsx is grid-week.svg."""
    check_out(out)
    files = {name: data for name, data in result.files.items() if not name.endswith(FOR_A_PAGE)}
    beside = {out.with_name(f"{out.stem}-{name}"): data for name, data in files.items()}
    for path in beside:
        guard_output(path, "--out", replaceable=lambda _: out.exists())
    return _write({out: workbook_bytes(result)} | beside)


def write_templates(result: PlanningResult, folder: Path) -> list[Path]:
    """All of them or none, since examples among a planner's own tables would be taken for real."""
    files = {folder / name: data for name, data in result.files.items()}
    stems = {path.stem.casefold() for path in files}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        taken = sorted(path for path in folder.iterdir() if path.stem.casefold() in stems)
    except OSError as error:
        raise InputError(folder, None, f"it cannot be used as a folder: {error.strerror}") from None
    if taken:
        raise InputError(
            taken[0], None, "it is already there, so nothing was written. Choose an empty folder."
        )
    return _write(files)
