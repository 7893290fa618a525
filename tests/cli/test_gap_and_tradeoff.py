import json
from pathlib import Path

import pytest

from tests.builders import brk, log, optimized, plugins, spot
from traffic_opt import report
from traffic_opt.model import Deal
from traffic_opt.model.problem import Budget
from traffic_opt.optimizer.tradeoff import tradeoff
from traffic_opt.service import proposal_store

RUN = ("--out", "new.json", "--work-limit", 20_000)


def test_the_bound_and_the_tradeoff_are_shown(day, save, command):
    out = command("optimize", save(day), *RUN, "--tradeoff", "--report", "r.html")[1]
    for text in (out, Path("r.html").read_text("utf-8")):
        assert "% of the best possible" in text
        assert "50% of spots (1)" in text
    document = json.loads(command("optimize", "day.json", *RUN, "--tradeoff", "--json")[1])
    assert document["bound"] >= document["after"]["total"]
    assert [step["gain"] for step in document["tradeoff"]] == [0, 0, 0, 0]  # the swap takes both spots


@pytest.mark.parametrize(("least", "gain"), [(79, 160), (81, 0)])
def test_min_gain_is_asked_of_each_move(day, save, command, least, gain):
    assert json.loads(command("optimize", save(day), *RUN, "--min-gain", least, "--json")[1])["gain"] == gain


@pytest.mark.parametrize("options", [("--prove", "nan"), ("--min-gain", "-1"), ("--repair", "--tradeoff")])
def test_unusable_options_are_refused(day, save, command, options):
    code, _, error = command("optimize", save(day), *RUN, *options)
    assert (code, options[0] in error) == (2, True)


def test_each_share_that_the_site_allows_takes_the_best_moves():
    """Twenty spots, worth $1 to $20 a thousand, and an empty break with 1,000 more viewers."""
    deals = [Deal(id=f"D{cpm}", demo="P18-49", cpm=cpm) for cpm in range(1, 21)]
    spots = [spot(deal.id, deal=deal.id) for deal in deals]
    day = log(brk("09:00", *spots), brk("09:30", length=600, audience=2000), deals=deals)
    site = {"plugins": {"move_limit": {"max_moved_share": 0.3}}}
    steps = tradeoff(optimized(day, **site), plugins(**site), Budget(work=800_000))
    assert [(one.percent, one.moves, one.gain) for one in steps] == [(5, 1, 20), (10, 2, 39), (25, 5, 90)]


def test_a_stored_proposal_keeps_its_bound_rounded_up_and_what_blocks_the_bin():
    proposal = optimized(log(brk("09:00", spot("in")), bin=[spot("out")]))
    proposal = proposal.replace(bound=proposal.after.total / (1 - 0.01231))
    summary = report.summarize(proposal_store.decode(*proposal_store.encode(proposal)))
    assert "within 1.24% of the best possible" in summary.gap_line
    assert summary.bin[0].reason == proposal.blocked["out"]
