"""Exact lead-in, as a flow from the show that ends at each joint to the show that starts there.

Reddy's (10)-(12) tie each pair to its two shows alone, and relax to half of every effect at once. Here the
pairs of a show share its one unit of flow, which leaves the relaxation close to the optimum.
"""

from collections import defaultdict
from collections.abc import Mapping

from traffic_opt_plugins.program_grid.model import Scores, Slot
from traffic_opt_plugins.program_grid.solving.formulation import Formulation

Pair = tuple[str, str]


def add_lead_ins(form: Formulation, scores: Scores, scale: float) -> None:
    ending: dict[Slot, dict[str, int]] = defaultdict(dict)
    for placed, column in form.columns.items():
        ending[form.case.end(placed)][placed.show] = column
    followers: dict[str, list[str]] = defaultdict(list)
    for (earlier, later), effect in scores.lead_ins.items():
        if effect:
            followers[earlier].append(later)
    meetings: dict[frozenset[str], list[int]] = defaultdict(list)
    for joint in form.case.week.slots:
        starting = {show: column for (show, start), column in form.by_slot[joint].items() if start == joint}
        effects = {
            (earlier, later): scores.lead_in(earlier, later, joint) * scale
            for earlier in ending[joint]
            for later in followers[earlier]
            if later in starting
        }
        for pair, column in _add_joint(form, joint, ending[joint], starting, effects).items():
            meetings[frozenset(pair)].append(column)
    once = {show.name for show in form.case.shows if form.case.most_airings(show.name) == 1}
    for shows, columns in meetings.items():
        if shows <= once and len(columns) > 1:  # or halves of two shows would lead into each other in turn
            form.model.row(columns, most=1)


def _add_joint(
    form: Formulation,
    joint: Slot,
    ending: Mapping[str, int],
    starting: Mapping[str, int],
    effects: dict[Pair, float],
) -> dict[Pair, int]:
    groups = _forced_groups(effects)
    pairs = dict.fromkeys(
        [*effects, *((a, b) for earliers, laters in groups for a in earliers for b in laters)]
    )
    flows: dict[Pair, int] = {}
    through: dict[int, list[int]] = defaultdict(list)
    for earlier, later in pairs:
        if earlier != later or form.case.most_airings(earlier) > 1:
            flow = flows[earlier, later] = form.model.column(effects.get((earlier, later), 0.0), whole=False)
            form.products[flow] = ending[earlier], starting[later]
            through[ending[earlier]].append(flow)
            through[starting[later]].append(flow)
    for column, its_flows in through.items():
        form.model.row(its_flows, [column], most=0)
    spanning = [column for placed, column in form.by_slot[joint].items() if placed.start != joint]
    for earliers, laters in groups:
        sides = [*(ending[show] for show in earliers), *(starting[show] for show in laters), *spanning]
        form.model.row(sides, [flows[a, b] for a in earliers for b in laters if (a, b) in flows], most=1)
    return flows


def _forced_groups(effects: Mapping[Pair, float]) -> list[tuple[list[str], list[str]]]:
    """Earlier and later shows between which the flow must run if both air: a harmful one would not by choice.

    One group of all is tightest, but needs a column for every pair, so sparse effects get a group a show.
    """
    harmed: dict[str, list[str]] = defaultdict(list)
    for (earlier, later), effect in effects.items():
        if effect < 0:
            harmed[earlier].append(later)
    earliers, laters = sorted({pair[0] for pair in effects}), sorted({pair[1] for pair in effects})
    if harmed and len(earliers) * len(laters) <= 2 * len(effects):
        return [(earliers, laters)]
    return [([earlier], its_laters) for earlier, its_laters in harmed.items()]
