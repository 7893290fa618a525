from tests.builders import brk, log, plugins, spot
from traffic_opt.checker import judge
from traffic_opt.optimizer.explain.move_reasons import list_moves
from traffic_opt.optimizer.precheck import Precheck


def test_only_the_spot_that_leaves_is_said_to_clear_a_category_clash():
    day = log(
        brk("20:00", spot("leaves", category="cars"), spot("stays", category="cars"), spot("other")),
        brk("21:00", spot("late"), length=60),
    )
    precheck = Precheck.of(day, plugins())
    lineup = {**precheck.verdict.layout.lineup, "20:00": ("other", "stays"), "21:00": ("late", "leaves")}
    moves = list_moves(precheck.verdict, judge(day, precheck.constraints, lineup))
    clears = {move.item: move.reason.startswith("Clears a violation") for move in moves}
    assert clears == {"leaves": True, "stays": False, "other": False}
