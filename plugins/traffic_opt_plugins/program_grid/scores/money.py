"""Ratings as revenue and profit."""

from dataclasses import replace

from traffic_opt_plugins.program_grid.inputs.cells import mean
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.inputs.lineup import read_hours
from traffic_opt_plugins.program_grid.inputs.settings import Settings
from traffic_opt_plugins.program_grid.model import Case, Scores, listed


class MissingFigure(Exception):
    """Says what the objective needs."""


def _fact(case: Case, name: str, default: float | None) -> dict[str, float]:
    if default is None and (blank := [show.name for show in case.shows if name not in show.facts]):
        where = "the shows table" if name == "cost" else "the shows table or the settings"
        raise MissingFigure(f"`{name}` in {where}, for {listed(blank)}")
    return {show.name: show.facts.get(name, default or 0.0) for show in case.shows}


def revenue_scores(folder: GridFolder, case: Case, settings: Settings, ratings: Scores) -> Scores:
    if settings.universe is None:
        raise MissingFigure("the setting `universe`: the homes or people that ratings are a percentage of")
    cpm = _fact(case, "cpm", settings.cpm)
    ad_minutes = _fact(case, "ad minutes per hour", settings.ad_minutes_per_hour)
    thousands = settings.universe / 100 / 1000
    # So many minutes of ads in an hour are as many 30-second units in a half hour.
    point = {name: thousands * cpm[name] * ad_minutes[name] for name in cpm}
    index = read_hours(folder, case.week.slot_minutes)
    values = {
        placement: points
        * point[placement.show]
        * mean(index[slot] for slot in case.week.covered(placement.start, case.show[placement.show].minutes))
        for placement, points in ratings.values.items()
    }
    lead_ins = {pair: effect * point[pair[1]] for pair, effect in ratings.lead_ins.items()}
    scales = {slot: scale * ratings.lead_in_scale.get(slot, 1.0) for slot, scale in index.items()}
    return Scores(values, lead_ins, "dollars", scales)


def profit_scores(case: Case, revenue: Scores) -> Scores:
    costs = _fact(case, "cost", None)
    values = {placement: dollars - costs[placement.show] for placement, dollars in revenue.values.items()}
    return replace(revenue, values=values, costs=costs)
