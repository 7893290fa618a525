"""A replay on one screen."""

from pathlib import Path

from traffic_opt.base.text import dollars
from traffic_opt.cli.render.terminal import Screen
from traffic_opt.replay.outcome import Outcome

GAINERS, LOSERS, WARNINGS = 5, 3, 3


def show_replay(outcome: Outcome, page: Path) -> None:
    screen = Screen()
    screen.line(outcome.title)
    screen.heading(outcome.headline)
    screen.line(
        f"Owed as aired: {dollars(outcome.owed_without)}. With traffic-opt: {dollars(outcome.owed_with)}."
    )
    screen.line(f"Saving claimed: {dollars(outcome.claimed)}. On the real ratings: {dollars(outcome.saved)}.")
    screen.line(
        f"Spots moved a day on a channel: {outcome.moves_a_day:g} ({outcome.share_moved:.1%} of all)."
    )
    for line in (outcome.deals_line, *outcome.other_money_lines):
        screen.line(line)
    gainers = [row for row in outcome.deals if row.saved > 0][:GAINERS]
    losers = [row for row in outcome.deals if row.saved < 0][-LOSERS:]
    rows = [
        (row.deal, row.advertiser, *map(dollars, (row.owed_without, row.owed_with, row.saved)))
        for row in (*gainers, *losers)
    ]
    header = ("Deal", "Advertiser", "Owed as aired", "With traffic-opt", "Saved")
    screen.table("The largest changes", header, rows, right=range(2, 5))
    screen.line()
    for note in outcome.notes:
        screen.line(note)
    for warning in outcome.warnings[:WARNINGS]:
        screen.line(f"Warning: {warning}", "bold yellow")
    if outcome.warnings[WARNINGS:]:
        screen.line(f"The page lists all {len(outcome.warnings):,} warnings.")
    screen.line(f"Wrote {page}")
