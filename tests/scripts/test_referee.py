import json

import pytest

from benchmarks import referee
from benchmarks.make_day import make_day
from traffic_opt import optimize_file


@pytest.fixture(scope="module")
def judged(tmp_path_factory):
    """A benchmark day's file, its result, and the product's score."""
    file = tmp_path_factory.mktemp("referee") / "day.json"
    file.write_text(json.dumps(make_day(22, "tight", 1, overrides=3, weighted=True)))
    proposal = optimize_file(file, file.with_name("result.json"), work_limit=50_000)
    return file, file.with_name("result.json").read_text(), proposal.after.total


def test_the_referee_and_the_product_agree(judged):
    file, result, score = judged
    assert referee.judge(file, json.loads(result)) == pytest.approx(score, abs=0.01)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda orders: orders[0].pop(), "lost"),
        (lambda orders: orders[0].append(orders[1][0]), "doubled"),
        (lambda orders: orders[-1].extend(orders[0].pop() for _ in range(2)), "length|window|position"),
    ],
)
def test_the_referee_refuses_a_spoiled_result(judged, spoil, fault):
    result = json.loads(judged[1])
    spoil([brk["spots"] for brk in result["breaks"]])
    with pytest.raises(referee.FaultError, match=fault):
        referee.judge(judged[0], result)
