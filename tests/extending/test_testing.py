from types import ModuleType

import pytest

from traffic_opt.api import AtMost, Crowding, Finding, Frozen, InputError, OnlyIn, TrafficOptError, Worth
from traffic_opt.testing import assert_passes, assert_reports, brk, check_rule, log, spot
from traffic_opt_plugins.rules import category_limit

CARS = log(brk("20:00", spot("a", category="cars"), spot("b", category="cars")), brk("20:30", spot("c")))


class Settings(Frozen):
    penalty: float | None = None


def a_is_late(log, settings):
    yield OnlyIn(says="Late only", spots=["a"], breaks=["20:30"], penalty=settings.penalty)


def test_a_function_is_judged_alone():
    assert_reports(a_is_late, CARS, "a", saying="Late only")  # and not for the two cars in one break
    assert [finding.rule for finding in check_rule(a_is_late, CARS).findings] == ["a_is_late"]
    assert_passes(a_is_late, log(brk("20:30", spot("a"))))


def test_a_module_takes_settings():
    assert_reports(category_limit, CARS, "a", "b")
    assert_passes(category_limit, CARS, settings={"limit": 2})


def test_toml_as_text_and_as_a_file(tmp_path):
    assert_passes("[plugins.category_limit]\nlimit = 2", CARS)
    (tmp_path / "rule.toml").write_text("[plugins.category_limit]")
    assert_reports(tmp_path / "rule.toml", CARS, "a", "b")
    with pytest.raises(InputError, match="not valid TOML"):
        check_rule("[[rules", CARS)


@pytest.mark.parametrize(
    ("rule", "penalty"),
    [
        (lambda: [OnlyIn(says="", spots=["a", "b"], breaks=[], penalty=40)], 80),
        (lambda: [Worth(says="", spots=["a"], dollars={"20:00": 25})], -25),
        (lambda: [Crowding(says="", spots=["a", "c"], share=0.5)], 10),  # half of two $10 spots
    ],
)
def test_soft_rules_come_to_dollars(rule, penalty):
    outcome = check_rule(rule, CARS)
    assert (outcome.findings, outcome.penalty) == ((), penalty)


def test_vetoes_and_moves_are_judged_against_an_original():
    def veto(original, result):
        if result.place_of["a"] != original.place_of["a"]:
            yield Finding(rule="boss", message="Not this one.", items=["a"])

    def no_moves(log):
        yield AtMost(says="", spots=log.spot_by_id, groups=[log.break_by_id], limit=0, counting="moves")

    result = CARS.with_lineup({"20:00": ["c", "b"], "20:30": ["a"]})
    assert_reports(veto, result, "a", original=CARS)
    assert_passes(veto, result)
    assert check_rule(no_moves, result, original=CARS).findings


@pytest.mark.parametrize(
    ("wrong", "told"),
    [
        (lambda: assert_passes(a_is_late, CARS), "Late only"),
        (lambda: assert_passes(a_is_late, CARS, settings={"penalty": 5}), r"a penalty of \$5.00"),
        (lambda: assert_reports(a_is_late, CARS, "a", "b"), "Late only"),
        (lambda: assert_reports(a_is_late, CARS, "a", saying="Early"), "Late only"),
        (lambda: assert_reports(lambda: [], CARS), "nothing"),
    ],
)
def test_a_failed_assertion_shows_what_was_reported(wrong, told):
    with pytest.raises(AssertionError, match=f"(?s)it reports:.*{told}"):
        wrong()


def test_no_rule_at_all_does_not_pass():
    with pytest.raises(ValueError, match="holds no rule"):
        assert_passes("", CARS)
    with pytest.raises(TrafficOptError, match="implements no hook"):
        assert_passes(ModuleType("empty"), CARS)


def test_a_toml_rule_is_judged_alone():
    rule = (
        '[[rules]]\nname = "b_first"\nsays = "B opens"\nspots = { advertiser = "adv b" }\nposition = "first"'
    )
    assert_reports(rule, CARS, "b", saying="B opens")
