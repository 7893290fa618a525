"""A replay as one HTML file that loads nothing and runs no script."""

from pathlib import Path

from traffic_opt.base.files import read_file
from traffic_opt.replay.outcome import Outcome
from traffic_opt.report.page import standalone_page

_MARK = b'<meta name="generator" content="traffic-opt replay">'


def page_bytes(outcome: Outcome) -> bytes:
    return standalone_page("traffic_opt.replay", "replay.html", replay=outcome)


def is_replay_page(path: Path) -> bool:
    return _MARK in read_file(path)[:1000]
