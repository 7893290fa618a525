import pytest

from tests.builders import brk, log, optimized, plugin, plugins, spot
from tests.optimizer.reviewing import assert_sound, moved, revised, with_its_dependents
from tests.random_days import random_day, random_rule
from traffic_opt import pipeline
from traffic_opt.api import HOUR, Budget, Deal, Policy, Site, Window
from traffic_opt.optimizer.move_price import most_changes
from traffic_opt.optimizer.review import refusals

DEALS = [Deal(id="dear", demo="P18-49", cpm=20), Deal(id="cheap", demo="P18-49", cpm=10)]
FREE = Policy(max_moved_share=1, brand_penalty=0, advertiser_penalty=0, uniformity_penalty=0)


def swaps(*audiences, bin=(), **fields):
    """In each hour, a swap earns ($20 - $10) a thousand on the later break's further viewers."""
    breaks = []
    for hour, more in enumerate(audiences, 8):
        windows = [Window(start=hour * HOUR, end=(hour + 1) * HOUR)]
        for minute, deal, seen in ((10, "dear", 1000), (40, "cheap", 1000 + more)):
            breaks.append(
                brk(f"{hour}:{minute}", spot(f"{deal}{hour}", deal=deal, windows=windows), audience=seen)
            )
    return log(*breaks, deals=DEALS, policy=FREE, bin=bin, **fields)


def ring(size):
    """Each spot may go only to the next break, so all move or none does. That earns 20 - 10 on 1,000,000."""
    breaks = []
    for n in range(size):
        windows = [Window(start=(8 + at) * HOUR, end=(9 + at) * HOUR) for at in (n, (n + 1) % size)]
        own = spot(f"s{n}", deal="cheap" if n else "dear", windows=windows)
        breaks.append(brk(f"{8 + n}:10", own, audience=1_001_000 if n == 1 else 1000))
    return log(*breaks, deals=DEALS, policy=FREE)


def test_each_swap_is_a_trade_and_the_most_valuable_comes_first():
    trades = optimized(swaps(2000, 9000, 5000)).trades
    assert [(trade.number, sorted(trade.items), trade.dollars) for trade in trades] == [
        (1, ["cheap9", "dear9"], 90),
        (2, ["cheap10", "dear10"], 50),
        (3, ["cheap8", "dear8"], 20),
    ]
    assert trades[0].reason == (
        "adv dear9 gains 9,000 P18-49 impressions; adv cheap9 gives way, losing 9,000 at a CPM of $10.00."
    )


def test_the_limit_on_trades_drops_the_least_valuable_but_never_a_spot_from_the_bin():
    day = swaps(2000, 9000, 5000, bin=[spot("late", 15, deal=None, rate=1)])
    day = day.replace(breaks=[*day.breaks, brk("20:00", length=15)[0]])
    limited = optimized(day, trades={"most_trades": 2})
    assert [trade.dollars for trade in limited.trades] == [90, 1]


@pytest.mark.parametrize(("most", "saved"), [(5, 10_000), (4, 0)])
def test_the_search_makes_no_trade_above_the_limit(most, saved):
    proposal = optimized(ring(5), trades={"most_changes": most})
    assert (proposal.money.saved, proposal.changes) == (saved, 5 if saved else 0)


@pytest.mark.parametrize(
    ("kind", "site", "most"),
    [
        ("bxf", {}, 12),
        ("traffic-day/1", {}, None),
        ("bxf", {"min_gain_per_move": 1}, None),
        ("traffic-day/1", {"min_gain_per_move": 1, "trades": {"most_changes": 6}}, 6),
    ],
)
def test_a_written_price_or_a_day_file_has_no_limit_unless_one_is_written(kind, site, most):
    assert most_changes(ring(3).replace(format=kind), Site(**site)) == most


def test_an_optimizer_that_knows_nothing_of_trades_still_gives_them():
    def assign_breaks(problem):
        breaks = problem.log.breaks
        return problem.log.lineup | {one.id: breaks[n ^ 1].items for n, one in enumerate(breaks)}

    proposal = optimized(swaps(2000, 9000), {"own": plugin(assign_breaks=assign_breaks)})
    assert [trade.dollars for trade in proposal.trades] == [90, 20]


def test_a_trade_needs_the_one_that_takes_its_competitor_out_of_the_break():
    first, second = (Window(start=hour * HOUR, end=(hour + 2) * HOUR) for hour in (8, 9))
    day = log(
        brk("8:10", spot("a", 15, deal="dear", category="Cars", windows=[first])),
        brk(
            "9:10",
            spot("b", 15, deal="cheap", windows=[first]),
            spot("c", deal="dear", category="Cars", windows=[second]),
            audience=21_000,
        ),
        brk("10:10", spot("d", deal="cheap", windows=[second]), audience=26_000),
        deals=DEALS,
        policy=FREE,
    )
    found = plugins(min_gain_share=0)
    proposal = pipeline.optimize(day, found, Budget(work=20_000))
    assert [(sorted(one.items), one.dollars, one.needs) for one in proposal.trades] == [
        (["a", "b"], 100, (2,)),
        (["c", "d"], 50, ()),
    ]
    assert [one.number for one in revised(proposal, found, refusals.refuse_trade, 1, "ann").trades] == [2]
    assert [one.number for one in revised(proposal, found, refusals.fewer_trades, 1).trades] == [2]
    neither = revised(proposal, found, refusals.refuse_trade, 2, "ann")
    assert not neither.trades and neither.holds.decisions.refused.keys() == {"c", "d"}
    assert revised(neither, found, refusals.undo, 2).result == proposal.result


@pytest.mark.parametrize("seed", range(6))
def test_any_trade_can_be_refused_alone_or_with_those_that_are_said_to_need_it(seed):
    day, site = random_day(seed, breaks=16)
    found = plugins(random_rule(seed) if seed % 2 else None, **site | {"min_gain_per_move": 3, "trades": {}})
    proposal = assert_sound(pipeline.optimize(day, found, Budget(work=60_000)), found)
    assert len(proposal.trades) > 1 and max(len(trade.items) for trade in proposal.trades) <= 12
    for trade in proposal.trades:
        without = revised(proposal, found, refusals.refuse_trade, trade.number, "ann")
        assert moved(without) <= moved(proposal)
        gone = {one.number for one in proposal.trades} - {one.number for one in without.trades}
        assert gone >= with_its_dependents(proposal, trade.number)
        assert moved(revised(without, found, refusals.undo, trade.number)) == moved(proposal)
