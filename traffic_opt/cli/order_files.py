"""Writes the files of `traffic-opt orders`, and over none of the user's own."""

from collections.abc import Sequence
from pathlib import Path

from traffic_opt.base.errors import InputError, TrafficOptError
from traffic_opt.base.files import write_atomically
from traffic_opt.base.outputs import guard_output
from traffic_opt.model.order_export import SalesOrder
from traffic_opt.planning.order_export import TIP, written
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site

EXISTS = "this file exists, and may hold other orders. Choose another place, or give --force."


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(folder, "--out", f"it cannot be made a folder: {error.strerror}") from None


def write_order_files(
    orders: Sequence[SalesOrder], site: Site, out: Path | None, format: str, tip: Path | None, *, force: bool
) -> tuple[list[Path], list[str]]:
    """The files and what they lack. Every name is checked before the first is written."""
    if not (out or tip):
        return [], []
    plugins, files, warnings = Plugins(site), dict[Path, bytes](), list[str]()
    if out:
        answer = written(orders, format, plugins)
        files |= {out / name: data for name, data in answer.files.items()}
        warnings += answer.warnings
        _make_folder(out)
        for path in files:
            guard_output(path, "--out", replaceable=lambda _: force, refusal=EXISTS)
    if tip:
        answer = written(orders, TIP, plugins)
        if len(answer.files) > 1:
            raise TrafficOptError("A plugin writes TIP as several files. Give --out DIR --format tip.")
        taken = dict.fromkeys(files, "a file of --out")
        guard_output(
            tip, "--tip", suffixes=[".json"], taken=taken, replaceable=lambda _: force, refusal=EXISTS
        )
        (files[tip],) = answer.files.values()
        warnings += answer.warnings
    for path, data in files.items():
        write_atomically(path, data)
    return list(files), list(dict.fromkeys(warnings))
