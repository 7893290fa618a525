"""A cause that hits many spots is one finding, and still freezes each of them."""

from tests.builders import brk, log, plugins, spot
from traffic_opt.api import HOUR, Finding, Window
from traffic_opt.optimizer.precheck import Precheck


def precheck(number, terms, audience=1000, **fields):
    breaks = [
        brk(f"20:{n // 2:02}:{n % 2 * 30:02}", spot(f"s{n}", **terms(n)), audience=audience)
        for n in range(number)
    ]
    return Precheck.of(log(*breaks, **fields), plugins())


def test_no_deals_at_all():
    checked = precheck(3, lambda n: {"deal": None, "contract": str(n)}, deals=())
    (found,) = checked.findings
    assert found.message == "No deal is known for any spot, so 3 spots stay where they are."
    assert len(checked.frozen()) == 3


def test_the_same_words_are_said_once():
    (found,) = precheck(12, lambda n: {}, audience={"HH": 5}).findings
    assert (found.message, len(found.items)) == ("12 spots: The break has no P18-49 audience.", 12)
    assert len(precheck(9, lambda n: {}, audience={"HH": 5}).findings) == 9


def test_each_spot_keeps_its_own_reason():
    checked = precheck(60, lambda n: {"deal": f"X{n}"})
    (found,) = checked.findings
    assert found.message.startswith("60 faults of this rule hit 60 spots. For example: Deal X0 is unknown.")
    assert checked.frozen()["s59"] == "Deal X59 is unknown."


def test_violations_are_merged_too():
    (found,) = precheck(60, lambda n: {"windows": [Window(start=6 * HOUR, end=7 * HOUR)]}).findings
    assert (found.kind, found.cases) == ("violation", 60)


def test_warnings_that_differ_are_all_kept():
    warnings = [
        Finding(kind="warning", rule="orders", message=f"Column {n}", items=["s0"]) for n in range(60)
    ]
    assert precheck(1, lambda n: {}, findings=warnings).findings == warnings
