import json

import pytest

SPOT = {"deal": "cheap", "length": 30}
DAY = {
    "format": "traffic-day/1",
    "date": "2026-08-11",
    "policy": {"max_moved_share": 1, "uniformity_penalty": 0},
    "deals": [{"id": "dear", "demo": "HH", "cpm": 30}, {"id": "cheap", "demo": "HH", "cpm": 10}],
    "breaks": [
        {"id": "B1", "start": "20:00:00", "length": 30, "audience": {"HH": 1000}, "spots": ["a"]},
        {"id": "B2", "start": "21:00:00", "length": 30, "audience": {"HH": 5000}, "spots": ["b"]},
        {"id": "B3", "start": "25:00:00", "length": 60, "audience": {"HH": 500}, "spots": ["c"]},
    ],
    "spots": [
        SPOT | {"id": "a", "deal": "dear", "advertiser": "Alder", "window": ["20:00:00", "21:00:00"]},
        SPOT | {"id": "b", "advertiser": "Birch"},
        SPOT | {"id": "c", "advertiser": "Cedar", "locked": True},
    ],
}


@pytest.fixture
def explain(command, tmp_path):
    (tmp_path / "day.json").write_text(json.dumps(DAY))
    return lambda *arguments: command("explain", tmp_path / "day.json", *arguments)


def test_every_rule_in_the_way_is_named(explain):
    answer = json.loads(explain("--spot", "a", "--break", "B2", "--json")[1])
    assert {obstacle["rule"] for obstacle in answer["in_the_way"]} == {"allowed_breaks", "break_length"}
    assert "there are 60 s at 21:00:00" in {obstacle["detail"] for obstacle in answer["in_the_way"]}
    assert answer["effects"][0]["dollars"] == 120  # $30 a thousand, and 4,000 more viewers
    assert "Sold for 20:00-21:00" in explain("--spot", "a", "--break", "21:05")[1]


def test_a_free_move_is_allowed_and_a_locked_spot_is_not(explain):
    assert "can go in the 25:00:00 break" in explain("--spot", "b", "--break", "1:00")[1]
    assert "Locked" in explain("--spot", "c", "--break", "B1")[1]


def test_a_rule_costs_what_the_log_would_gain_without_it(explain):
    answer = json.loads(explain("--work-limit", 50_000, "--json")[1])
    costs = {cost["rule"]: cost["dollars"] for cost in answer["costs"]}
    # Without its window a swaps with b: (30 - 10) x (5 - 1).
    assert costs == {"allowed_breaks": pytest.approx(80), "bin_limit": 0, "move_limit": 0}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--spot", "z", "--break", "B1"), "no spot 'z'"),
        (("--spot", "a", "--break", "B22"), "Did you mean 'B2'"),
    ],
)
def test_an_unknown_spot_or_break_is_a_clear_error(explain, arguments, message):
    code, _, err = explain(*arguments)
    assert code == 2 and message in err
