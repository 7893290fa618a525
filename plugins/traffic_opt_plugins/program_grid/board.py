"""All that a page needs to score and check any grid.

A show's `values` are by starting slot, and `aired` lists the starts that it has had. A lead-in is the earlier
show, the later show and the effect, which each slot multiplies by its `scale`. A grid is a list of show and
start. The page sends an edit back in the job's options `edited` and `fixed`, as lists of {show, day, start}.
"""

import json

from traffic_opt.api import name_key
from traffic_opt_plugins.program_grid.inputs.edits import PINNED
from traffic_opt_plugins.program_grid.model import Case, Grid, Placement, Scores
from traffic_opt_plugins.program_grid.scores import Scoring

FILE = "board.page.json"
FORMAT = 1


def _short(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.9g}")


def board(case: Case, scores: Scores, scoring: Scoring, best: Grid) -> bytes:
    """Shows and slots are named by their places in `shows` and `slots`."""
    slots, learned = case.week.slots, scoring.learned if case.objective != "judgment" else None
    show_at = {show.name: number for number, show in enumerate(case.shows)}
    slot_at = {slot: number for number, slot in enumerate(slots)}

    def airings(grid: Grid) -> list[tuple[int, int]]:
        return [(show_at[show], slot_at[start]) for show, start in grid]

    is_typed = any(show.kind for show in case.shows)
    hue = {show.name: name_key(show.kind if is_typed else show.title) for show in case.shows}
    hues = sorted(set(hue.values()))
    shows = [
        {
            "name": show.name,
            "minutes": show.minutes,
            "type": show.kind,
            "color": hues.index(hue[show.name]),
            "airings": case.most_airings(show.name),
            "values": [_short(scores.values.get(Placement(show.name, slot))) for slot in slots],
            "aired": learned
            and [at for slot, at in slot_at.items() if learned.times_aired(Placement(show.name, slot))],
        }
        for show in case.shows
    ]
    pins = [rule for rule in case.restrictions if rule.name.startswith(PINNED)]
    rules = [
        {
            "name": rule.name,
            "kind": rule.kind,
            "shows": [show_at[show] for show in rule.shows],
            "slots": sorted(slot_at[slot] for slot in rule.slots),
            "days": rule.days,
            "count": rule.count,
            "inferred": rule.is_inferred,
        }
        for rule in case.restrictions
        if rule not in pins
    ]
    document = {
        "format": FORMAT,
        "unit": scores.unit,
        "slot_minutes": case.week.slot_minutes,
        "slots": [
            {
                "day": slot.day,
                "minute": slot.minute,
                "scale": _short(scores.lead_in_scale.get(slot, 1.0)),
                "opposite": [
                    f"{o.channel}: {o.show or ', '.join(sorted(o.kinds))}"
                    for o in scoring.competition.opposite(*slot)[:8]
                ],
            }
            for slot in slots
        ],
        "shows": shows,
        "lead_ins": [(show_at[a], show_at[b], _short(size)) for (a, b), size in scores.lead_ins.items()],
        "rules": rules,
        "today": airings(case.today),
        "best": airings(best),
        "edited": None if case.edited is None else airings(case.edited),
        "fixed": airings(tuple(Placement(rule.shows[0], min(rule.slots)) for rule in pins)),
    }
    return json.dumps(document, separators=(",", ":")).encode()
