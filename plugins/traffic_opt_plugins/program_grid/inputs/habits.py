"""Restrictions that keep what viewers are used to: today's strips, and a limit on moves."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from traffic_opt_plugins.program_grid.checking import loose_starts, stripped_slots
from traffic_opt_plugins.program_grid.inputs.settings import Settings
from traffic_opt_plugins.program_grid.model import Case, Restriction

FEWEST_DAYS = 4
_OVERRULING = ("strip", "together", "order")


def _strips(case: Case) -> Iterator[Restriction]:
    """A strip moves whole, and gives way only to another strip: not to a different show each night."""
    ruled = {show for rule in case.restrictions if rule.kind in _OVERRULING for show in rule.shows}
    days_at: dict[str, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    for show, start in case.today:
        if show not in ruled:
            days_at[show][start.minute].add(start.day)
    patterns: Counter[tuple[int, ...]] = Counter()
    for show, times in days_at.items():
        if strips := [tuple(sorted(days)) for days in times.values() if len(days) >= FEWEST_DAYS]:
            loose, days = min((len(loose_starts(case.today, show, days)), days) for days in strips)
            name = f"the setting `keep strips`: {show} stays a strip"
            yield Restriction(name, "stripped", (show,), days=days, count=loose)
            patterns.update(strips)
    for days, _ in patterns.most_common(1):
        able = tuple(name for name in case.show if name not in ruled and case.most_airings(name) >= len(days))
        count = stripped_slots(case, [placed for placed in case.today if placed.show in able], days)
        name = "the setting `keep strips`: only a strip replaces a strip"
        yield Restriction(name, "strips", able, days=days, count=count)


def habits(case: Case, settings: Settings) -> Iterator[Restriction]:
    if settings.keep_strips:
        yield from _strips(case)
    if settings.most_moves is not None:
        name = f"the setting `most moves`: {settings.most_moves}"
        yield Restriction(name, "steady", tuple(case.show), count=settings.most_moves)
