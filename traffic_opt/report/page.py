"""The report as one HTML file that loads nothing and runs no script."""

from collections import defaultdict

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from traffic_opt.base.text import dollars, printable_in_page
from traffic_opt.model import name_key
from traffic_opt.report.summary import NO_DEALS, Summary

ADVERTISERS_SHOWN = 10


def standalone_page(package: str, template: str, **values: object) -> bytes:
    """From a template of the package, which may include the report's `page.css`."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(name, ".") for name in (package, "traffic_opt.report")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=printable_in_page,
    )
    environment.filters["dollars"] = dollars
    return environment.get_template(template).render(values).encode()


def html_bytes(summary: Summary) -> bytes:
    return standalone_page(
        "traffic_opt.report",
        "report.html",
        run=summary,
        advertisers=_most_changed(summary),
        no_deals=NO_DEALS,
    )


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
