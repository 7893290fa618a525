"""What the history showed, and how far a gain can be believed, in tables and sentences."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from traffic_opt.api import PlanningTable, did_you_mean, name_key
from traffic_opt_plugins.program_grid.checking import in_order
from traffic_opt_plugins.program_grid.model import DAYS, Grid, Placement, Scores, clock, listed
from traffic_opt_plugins.program_grid.report import span
from traffic_opt_plugins.program_grid.scores.learning import effects as fx
from traffic_opt_plugins.program_grid.scores.learning.held_out import FEWEST_WEEKS, RANGE_ERRORS, errors_pct
from traffic_opt_plugins.program_grid.scores.learning.learned import LEAD_EFFECTS, Learned

_EFFECTS = {
    fx.LEAD_STRENGTH: ("A lead-in 10% stronger, in the first half hour", math.log(1.1)),
    fx.LEAD_ALIKE: ("A lead-in of the same type, in the first half hour", 1.0),
    fx.APPEAL: ("One more mark of attractiveness", 1.0),
    fx.OPPOSITE_ALIKE: ("An average competitor of the same type", 1.0),
    fx.OPPOSITE_STRENGTH: ("Competitors 10% stronger", 0.1),
}


def workings(learned: Learned) -> list[PlanningTable]:
    return [_strengths(learned), _effects(learned), _held_out(learned)]


def _strengths(learned: Learned) -> PlanningTable:
    model, airings = learned.model, Counter(name_key(one.show.title) for one in learned.history)
    times = Counter(
        title for title, _ in {(name_key(a.show.title), a.start.minute // 60) for a in learned.history}
    )
    shows = sorted(
        (show for show in learned.case.shows if not show.version_of), key=model.strength, reverse=True
    )
    _, errors = model.estimate([model.show_terms(show) for show in shows])
    rows: list[Sequence[str | float]] = []
    for show, error in zip(shows, errors * RANGE_ERRORS * learned.widening, strict=True):
        key = name_key(show.title)
        strengths = [round(100 * math.exp(model.strength(show) + side * error)) for side in (0, -1, 1)]
        remark = {0: "no history: as its type" if show.kind else "no history: average", 1: "at one hour only"}
        rows.append((show.name, show.kind, airings[key], *strengths, remark.get(times[key], "")))
    note = (
        "100 is the average show in the same slot. A show that aired at one hour only is hard to tell from "
        "that hour, and one with few airings is taken to be much like its type."
    )
    header = ("Show", "Type", "Airings", "Strength", "Low", "High", "Remark")
    return PlanningTable("Strength of each show", header, rows, note=note)


def _effects(learned: Learned) -> PlanningTable:
    rows: list[tuple[str, float | None, float | None, str]] = []
    for effect, (label, size) in _EFFECTS.items():
        estimate, error = learned.model.effect(effect)
        if effect in LEAD_EFFECTS and effect not in learned.lead_effects:
            why = "the lead-ins table is used" if learned.lead_ins else "not clear from the history"
            rows.append((label, None, None, f"left out: {why}"))
        elif abs(estimate) > 1e-6:
            remark = (
                "as set" if effect in learned.given else "" if learned.is_clear(effect) else "may be chance"
            )
            margin = 100 * RANGE_ERRORS * error * size * learned.widening
            rows.append((label, round(100 * math.expm1(estimate * size), 1), round(margin, 1), remark))
    return PlanningTable("What else moves a rating", ("Cause", "Effect %", "Give or take", "Remark"), rows)


def _held_out(learned: Learned) -> PlanningTable:
    rows: list[Sequence[str | float]] = []
    if held := learned.held_out:
        groups = {
            "All": held.trials,
            "In their old slot": [one for one in held.trials if not one.changed],
            "In a new slot": held.changes,
            "Of a new show": [one for one in held.trials if one.debut],
        }
        for label, trials in groups.items():
            if trials:
                within = 100 * sum(abs(one.surprise) <= RANGE_ERRORS for one in trials) / len(trials)
                errors = [round(error, 1) for error in errors_pct(trials)]
                rows.append((label, sum(one.airings for one in trials), *errors, round(within)))
    note = (
        "Each week is forecast from earlier weeks alone. A slot's average is of its last four airings. "
        f"The scores count {learned.trust:.0%} of any difference from today's grid. "
        f"Ranges should hold 90% of the time, and are widened if not: here by {learned.widening:.2f} times."
    )
    header = ("Airings", "Count", "Error %", "Error of the slot's average %", "Ranges that held %")
    return PlanningTable("Test on held-out weeks", header, rows, note=note)


def unknown_shows(learned: Learned) -> Iterator[str]:
    aired = {name_key(one.show.title): one.show.title for one in learned.history}
    titles = {name_key(show.title): show.title for show in learned.case.shows}
    ended = [title for key, title in aired.items() if key not in titles]
    if new := [title for key, title in titles.items() if key not in aired]:
        hint = next(filter(None, (did_you_mean(title, ended) for title in new[:20])), "")
        yield f"With no history, these are scored as their type, or as an average show: {listed(new)}.{hint}"
    hours = {one.start.minute // 60 % 24 for one in learned.history}
    hours |= {
        half.minute // 60 % 24 for a in learned.history for half, _ in fx.half_hours(a.start, a.show.minutes)
    }
    if unrated := sorted({slot.minute // 60 % 24 for slot in learned.case.week.slots} - hours):
        yield f"The history has no ratings for the hours from {listed([clock(60 * h) for h in unrated])}."


def untried(learned: Learned, grid: Grid) -> list[Placement]:
    return [one for one in in_order(grid) if one not in learned.case.today and not learned.times_aired(one)]


def figures(learned: Learned, scores: Scores, grid: Grid, seed: int) -> dict[str, Any]:
    found: dict[str, Any] = {"held_out": None}
    if learned.case.today:
        found["gain_low"], found["gain_high"] = learned.gain_range(scores, grid, seed)
    found["never_aired"] = [
        {"show": show, "day": DAYS[start.day], "start": clock(start.minute)}
        for show, start in untried(learned, grid)
    ]
    if held := learned.held_out:
        error, slot_error = errors_pct(held.trials)
        found["held_out"] = {
            "weeks": held.weeks,
            "error_pct": error,
            "slot_average_error_pct": slot_error,
            "changes": len(held.changes),
            "came_true_pct": None if held.came_true is None else 100 * held.came_true,
            "trust_pct": 100 * held.trust,
            "widening": held.widening,
        }
    return found


def verdict(learned: Learned, scores: Scores, grid: Grid, found: dict[str, Any]) -> Iterator[str]:
    if learned.case.today and set(grid) != set(learned.case.today):
        low, high = found["gain_low"], found["gain_high"]
        if low <= 0 < high:
            yield "That is within the margin of error: the history does not show that it beats today's."
        yield f"The gain's 90% range is {span(low, high, scores)}."
    if never := untried(learned, grid):
        shows = list(dict.fromkeys(f"{show} at {clock(start.minute)}" for show, start in never))
        new = len(set(grid) - set(learned.case.today))
        yield f"It rests on placements that never aired, {len(never)} of its {new} new ones: {listed(shows)}."
        if 2 * len(never) > new:
            yield "The estimate assumes that those times suit the shows as well as the times they were given."
    if (held := found["held_out"]) is None:
        yield f"Nothing was tested on held-out weeks. That needs {FEWEST_WEEKS} weeks of history, with dates."
        return
    came = "Too few shows changed slots to test a move."
    if held["came_true_pct"] is not None:
        came = f"Where shows changed slots, {max(held['came_true_pct'], 0):.0f}% of the foreseen effect came."
    yield (
        f"On {held['weeks']} held-out week{'s' * (held['weeks'] > 1)}, forecasts were "
        f"{held['error_pct']:.1f}% off, and a slot's own average {held['slot_average_error_pct']:.1f}%. "
        f"{came}"
    )
