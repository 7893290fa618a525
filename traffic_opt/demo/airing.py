"""Stands in for playout on the demo's site, so that an approved log can be followed to its morning report."""

from pathlib import Path

from traffic_opt import pipeline
from traffic_opt.base.clock import DAY, SECOND, format_clock
from traffic_opt.base.errors import InputError
from traffic_opt.base.files import write_atomically
from traffic_opt.demo.network import Network
from traffic_opt.demo.playout import as_aired
from traffic_opt.model.as_run import Airing, AsRun
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.exports import is_demo
from traffic_opt.tables import csv_bytes

_WHEN = ("Channel", "Broadcast Date", "Aired Time", "Length", "Aired Length", "Status")
_WHAT = ("Spot ID", "Advertiser", "Contract", "Line", "House No", "Ad-ID")


def air_outbox(plugins: Plugins) -> list[Path]:
    """Writes an invented as-run log for each log in the outbox, and returns their paths."""
    site, network = plugins.site, Network()
    channel = site.channels.get(network.channel)
    if not (is_demo(site) and channel and channel.as_run):  # invented airings must never reach real deals
        raise InputError(site.folder, None, "this is not a site that `traffic-opt init --demo` made.")
    outbox, written = site.folder / channel.outbox, []
    for file in sorted(outbox.glob("*.xml")):
        as_run = as_aired(network, pipeline.load(file, plugins).log)
        written.append(site.folder / channel.as_run / f"{file.stem}.csv")
        rows = [_row(as_run, airing) for airing in as_run.airings]
        write_atomically(written[-1], csv_bytes((*_WHEN, *_WHAT), rows))
    if not written:
        raise InputError(outbox, None, "there is no log here to air. Approve one first.")
    return written


def _row(as_run: AsRun, airing: Airing) -> tuple[object, ...]:
    spot = airing.spot
    return (
        as_run.channel,
        as_run.day.date,
        format_clock(as_run.day.clock(airing.start) % DAY),
        spot.length // SECOND,
        (airing.aired_length or spot.length) // SECOND if airing.aired else "",
        airing.status or "Aired",
        spot.id,
        spot.advertiser,
        spot.contract,
        spot.line,
        spot.house_number,
        spot.copy_code,
    )
