"""Writing a lineup through the host, which reads the file back and compares it."""

from pathlib import Path
from types import SimpleNamespace

from traffic_opt import pipeline
from traffic_opt.api import Source

FIXTURES = Path(__file__).parents[2] / "fixtures"


def source(data, name="log.csv", **choice):
    return Source(Path(name), data.encode() if isinstance(data, str) else data, **choice)


def rewritten(file, plugins, *breaks, bin=()):
    """Each break lists its new items by their indexes in the old airing order; `bin` continues that order."""
    log = pipeline.read(file, plugins)
    log = log.replace(spots=(*log.spots, *bin))
    order = [item for items in log.lineup.values() for item in items]
    lineup = {brk.id: [order[i] for i in held] for brk, held in zip(log.breaks, breaks, strict=True)}
    return pipeline.render(file, SimpleNamespace(original=log, result=log.with_lineup(lineup)), plugins)
