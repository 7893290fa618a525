"""The report as one HTML file that loads nothing and runs no script."""

from collections import defaultdict
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from traffic_opt.base.text import dollars, printable_in_page
from traffic_opt.model import name_key
from traffic_opt.report.summary import Summary

ADVERTISERS_SHOWN = 10


def html_bytes(summary: Summary) -> bytes:
    environment = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=printable_in_page,
    )
    environment.filters["dollars"] = dollars
    template = environment.from_string(files(__package__).joinpath("report.html").read_text("utf-8"))
    return template.render(run=summary, advertisers=_most_changed(summary)).encode()


def _most_changed(summary: Summary) -> list[tuple[str, float, float]]:
    """Advertisers with their moves' dollars, and those as a percentage of the largest."""
    sums: defaultdict[str, float] = defaultdict(float)
    spelt: dict[str, str] = {}
    for row in summary.moves:
        if row.advertiser and row.saved:
            sums[spelt.setdefault(name_key(row.advertiser), row.advertiser)] += row.saved
    largest = sorted(sums.items(), key=lambda pair: -abs(pair[1]))[:ADVERTISERS_SHOWN]
    scale = max((abs(amount) for _, amount in largest), default=0) or 1
    largest.sort(key=lambda pair: -pair[1])
    return [(name, amount, round(100 * abs(amount) / scale, 1)) for name, amount in largest]
