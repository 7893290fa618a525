import pytest

from tests.builders import brk, filler, fixed, log, optimized, plugin, plugins, spot
from traffic_opt import pipeline
from traffic_opt.api import BIN, HOUR, MINUTE, Budget, Deal, Finding, Link, Policy, Separation, Window

ALL_MAY_MOVE = Policy(max_moved_share=1)
DEALS = [
    Deal(id="D", demo="P18-49", cpm=10),
    Deal(id="dear", demo="P18-49", cpm=30),
    Deal(id="flat", guaranteed=False),
]


def day_of(*breaks, **fields):
    return log(*breaks, deals=DEALS, policy=ALL_MAY_MOVE, **fields)


def swappable(**fields):
    """Swapping gains (30 - 10) x (5 - 1) = $80."""
    return day_of(brk("20:00", spot("a", deal="dear", **fields)), brk("20:30", spot("b"), audience=5000))


def test_a_move_has_its_dollars_and_its_reason():
    proposal = optimized(swappable())
    assert proposal.gain == pytest.approx(80)
    assert [(move.item, move.to_break, move.dollars, move.reason) for move in proposal.moves] == [
        ("a", "20:30", 120, "P18-49 audience rises from 1,000 to 5,000."),
        ("b", "20:00", -40, "Makes room for adv a."),
    ]


def test_moves_that_earn_too_little_are_not_made():
    assert optimized(swappable(), min_gain_per_move=41).moves == ()
    assert len(optimized(swappable(), min_gain_per_move=39).moves) == 2


def test_a_locked_spot_stays_and_is_listed():
    proposal = optimized(swappable(locked=True))
    assert (proposal.moves, proposal.frozen) == ((), {"a": "Locked."})


def test_a_spot_with_incomplete_data_is_frozen_and_the_rest_is_optimized():
    day = day_of(
        brk("20:00", spot("a", deal="dear"), spot("lost", deal="nobody")),
        brk("20:30", spot("b"), audience=5000),
    )
    proposal = optimized(day)
    assert proposal.frozen == {"lost": "Deal nobody is unknown."}
    assert proposal.result.place_of["a"] == "20:30"


def test_a_frozen_spot_still_keeps_others_away():
    outside = Window(start=6 * HOUR, end=7 * HOUR)
    day = day_of(
        brk("20:00", spot("a", deal="dear", advertiser="X")),
        brk("21:00", spot("b"), audience=5000),
        brk("21:10", spot("frozen", advertiser="X", windows=[outside])),
        separations=[Separation(by="advertiser", between=("X", "X"), minutes=30)],
    )
    assert optimized(day).moves == ()


@pytest.mark.parametrize(("trades", "late"), [(False, ("promo", "id")), (True, ("a", "id"))])
def test_fillers_trade_places_only_where_the_site_allows(trades, late):
    day = day_of(
        brk("20:00", spot("a")), brk("20:30", filler("promo"), fixed("id"), audience=5000), timed=True
    )
    assert optimized(day, allow={"filler_trades": trades}).result.lineup["20:30"] == late


def test_a_timed_break_is_never_left_short():
    day = day_of(
        brk("20:00", spot("a"), spot("b", 15)), brk("20:30", spot("c", 20), length=90, audience=5000)
    )
    assert optimized(day).result.lineup["20:00"] == ()
    assert optimized(day.replace(timed=True)).moves == ()


def test_a_timed_spot_never_moves_into_a_break_that_runs_past_its_window():
    until_nine = spot("a", deal="dear", windows=[Window(start=20 * HOUR, end=21 * HOUR)])
    day = day_of(brk("20:00", until_nine), brk("20:59:45", spot("b"), spot("c"), audience=5000))
    assert optimized(day).gain > 0
    assert optimized(day.replace(timed=True)).moves == ()


def test_a_bin_spot_is_placed_where_it_fits_and_is_worth_its_rate():
    waiting = [spot("paid", deal="flat", rate=250), spot("free", 15, deal="flat"), spot("long", 60)]
    proposal = optimized(day_of(brk("20:00", spot("a"), length=75), bin=waiting))
    assert (proposal.result.bin, proposal.gain) == (("long",), 250)


@pytest.mark.parametrize(("binning", "left"), [(False, "rich"), (True, "a")])
def test_a_placed_spot_goes_to_the_bin_only_where_the_site_allows(binning, left):
    day = day_of(brk("20:00", spot("a")), bin=[spot("rich", deal="flat", rate=250)])
    proposal = optimized(day, allow={"binning": binning}, plugins={"bin_limit": {"enabled": False}})
    # The binned spot loses its $10 and owes a $10 make-good.
    assert (proposal.result.bin, proposal.gain) == ((left,), 230 if binning else 0)


def test_a_repair_makes_the_fewest_moves_even_at_a_loss():
    day = day_of(
        brk("20:00", spot("a", category="cars"), spot("b", deal="dear", category="cars"), audience=5000),
        brk("20:30", spot("c", deal="dear")),
        brk("21:00", spot("d"), length=60),
    )
    proposal = optimized(day, repair=True)
    assert [(move.item, move.to_break) for move in proposal.moves] == [("a", "21:00")]
    assert proposal.remaining == () and proposal.gain < 0
    assert proposal.moves[0].reason.startswith("Clears a violation: At most 1 of category cars")


def test_a_repair_reunites_a_pair_and_reorders_a_break():
    opener = spot("opener", positions={1}, windows=[Window(start=20 * HOUR, end=20 * HOUR + MINUTE)])
    day = day_of(
        brk("20:00", spot("one", category="soap"), spot("x"), opener),
        brk("20:30", spot("two", category="soap"), spot("held", locked=True)),
        links=[Link(kind="piggyback", first="one", second="two")],
    )
    proposal = optimized(day, repair=True)
    assert proposal.remaining == ()
    assert proposal.result.lineup["20:00"] == ("opener", "one", "two")


def test_what_a_repair_cannot_clear_is_listed():
    day = day_of(brk("20:00", spot("a", category="cars"), spot("b", category="cars")))
    proposal = optimized(day, repair=True)
    assert (proposal.moves, [found.rule for found in proposal.remaining]) == ((), ["category_limit"])


@pytest.mark.parametrize(
    ("lineup", "cause"),
    [
        ({"20:00": [], "20:30": ["a"], BIN: []}, "item b was lost"),
        ({"20:00": ["a", "b"], "20:30": ["a"], BIN: []}, "item a was doubled"),
        ({"20:00": [], "20:30": ["a", "b"], BIN: []}, "no more than its length"),
        ({"20:00": [], "20:30": ["a"], BIN: ["b"]}, "bin"),
        ("nonsense", "not a placement"),
    ],
)
def test_the_checker_refuses_an_optimizers_illegal_log(lineup, cause):
    proposal = optimized(swappable(), {"cheat": plugin(assign_breaks=lambda: lineup)})
    assert proposal.moves == ()
    assert "plugin cheat" in proposal.notes[0] and cause in proposal.notes[0]


def test_a_worse_log_is_not_proposed():
    best = optimized(swappable()).result
    assert optimized(best, {"worse": plugin(assign_breaks=lambda: swappable().lineup)}).moves == ()


def test_a_stage_that_raises_leaves_the_best_verified_log():
    proposal = optimized(swappable(), {"shaky": plugin(order_positions=lambda: 1 / 0)})
    assert proposal.gain == pytest.approx(80)
    assert "plugin shaky" in proposal.notes[0]


def test_vetoed_spots_go_back_and_the_run_repeats():
    def veto(result):
        if result.place_of["a"] != "20:00":
            yield Finding(rule="boss", message="Not this one.", items=["a"])

    day = day_of(
        brk("20:00", spot("a", deal="dear"), spot("c")), brk("20:30", spot("b", deal="flat"), audience=5000)
    )
    proposal = optimized(day, {"boss": plugin(veto=veto)})
    assert proposal.result.lineup["20:30"] == ("c",)
    assert proposal.frozen == {"a": "Vetoed: Not this one."}


def test_a_stopped_run_gives_the_original():
    budget = Budget()
    budget.stop.set()
    assert pipeline.optimize(swappable(), plugins(), budget).moves == ()


def test_an_empty_log_is_no_fault():
    assert optimized(log()).gain == 0
    assert optimized(log(brk("20:00", length=30))).gain == 0
    assert optimized(log(bin=[spot("a")])).result.bin == ("a",)
