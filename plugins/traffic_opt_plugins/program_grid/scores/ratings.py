"""Ratings from coefficients, given or fitted, as in Reddy's equation (1); and the lead-in effects."""

from collections.abc import Mapping
from dataclasses import replace

from traffic_opt.api import PlanningTable, name_key
from traffic_opt.tables import Column
from traffic_opt_plugins.program_grid.checking import slots_of
from traffic_opt_plugins.program_grid.inputs import cells
from traffic_opt_plugins.program_grid.inputs.cells import Catalogue
from traffic_opt_plugins.program_grid.inputs.folder import GridFolder
from traffic_opt_plugins.program_grid.model import Case, Scores, listed
from traffic_opt_plugins.program_grid.scores.competitors import Competition
from traffic_opt_plugins.program_grid.scores.factors import (
    ATTRACTIVENESS,
    FACTORS,
    Term,
    by_placement,
    read_factor,
    read_terms,
    terms_in,
)

INTERCEPT, SLOPE = Term("intercept"), Term(ATTRACTIVENESS)
TITLE = "Coefficients"
COEFFICIENT_COLUMNS = [
    Column("term", ["factor"], required=True),
    Column("level", ["category"]),
    Column("coefficient", ["estimate", "effect"], required=True),
]
LEAD_IN_COLUMNS = [
    Column("earlier", ["lead-in", "from"], required=True),
    Column("later", ["to"], required=True),
    Column("effect", required=True),
]


def given_coefficients(folder: GridFolder, case: Case) -> tuple[dict[Term, float], PlanningTable]:
    effects: dict[Term, float] = {}
    rows, unused, needed = [], [], terms_in(case)
    for row in folder.table("coefficients", COEFFICIENT_COLUMNS):
        factor, value = (
            read_factor(row, "term", "intercept"),
            cells.need_amount(row, "coefficient", -100, 100),
        )
        if factor not in FACTORS and row.text("level"):
            raise row.error("level", f"must be empty, since {factor} has no levels")
        terms = read_terms(row, "level", factor) if factor in FACTORS else (Term(factor),)
        if twice := [term for term in terms if term in effects]:
            raise row.error(None, f"{twice[0]} has a coefficient already")
        effects |= dict.fromkeys(terms, value)
        label = terms[0].label if len(terms) == 1 and factor != "type" else row.text("level")
        rows.append((factor, label, value))
        if factor in FACTORS and set(terms).isdisjoint(needed):
            unused.append(f"{factor} {label}")
    note = "In rating points for each half hour, as given."
    if missing := [str(term) for term in needed if term not in effects]:
        note += f" Not given, and so 0: {listed(missing)}."
    if unused:
        note += f" Given, but fitting no show or slot: {listed(unused)}."
    return effects, PlanningTable(TITLE, ("Term", "Level", "Coefficient"), rows, note=note)


def read_lead_ins(folder: GridFolder, case: Case) -> dict[tuple[str, str], float]:
    """Where rows name the same pair, the one that names the fewest pairs counts."""
    catalogue, rows = Catalogue(case.shows), []
    seen: dict[frozenset[tuple[str, str]], int] = {}
    for row in folder.optional("lead-ins", LEAD_IN_COLUMNS) or ():
        earlier, later = (catalogue.versions(catalogue.several(row, side)) for side in ("earlier", "later"))
        pairs = [(first.name, second.name) for first in earlier for second in later]
        if (line := seen.setdefault(frozenset(pairs), row.line)) != row.line:
            raise row.error(None, f"the row names the same shows as row {line}")
        rows.append((pairs, cells.need_amount(row, "effect", -100, 100)))
    effects = {pair: effect for pairs, effect in sorted(rows, key=lambda row: -len(row[0])) for pair in pairs}
    return {pair: effect for pair, effect in effects.items() if effect}


def rating_scores(
    case: Case, effects: Mapping[Term, float], table: PlanningTable, *, hourly: bool
) -> tuple[Scores, PlanningTable]:
    known = [show.facts[ATTRACTIVENESS] for show in case.shows if ATTRACTIVENESS in show.facts]
    usual, base, slope = cells.mean(known or [0]), effects.get(INTERCEPT, 0.0), effects.get(SLOPE, 0.0)
    note = ""
    if slope and not known:
        note = " No show has an attractiveness, so the totals leave it out."
    elif slope and (blank := [show.name for show in case.shows if ATTRACTIVENESS not in show.facts]):
        note = f" Taken to have the average attractiveness, {usual:.1f}: {listed(blank)}."
    values = by_placement(
        case, lambda show: base + slope * show.facts.get(ATTRACTIVENESS, usual), effects, hourly=hourly
    )
    return Scores(values), replace(table, note=table.note + note)


def against_competitors(case: Case, scores: Scores, competition: Competition, loss_pct: float) -> Scores:
    """Each slot loses `loss_pct` to every average competitor of the show's own type."""
    kept = {
        kind: {slot: (1 - loss_pct / 100) ** competition.pressure(*slot, kind)[0] for slot in case.week.slots}
        for kind in {name_key(show.kind) for show in case.shows}
    }
    of_show = {show.name: kept[name_key(show.kind)] for show in case.shows}
    values = {
        placed: value * cells.mean(of_show[placed.show][slot] for slot in slots_of(case, placed))
        for placed, value in scores.values.items()
    }
    return replace(scores, values=values)
