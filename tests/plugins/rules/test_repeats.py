"""No move makes a repeat in a break."""

import itertools

import pytest

from traffic_opt.api import Link
from traffic_opt.testing import assert_passes, brk, check_rule, log, spot
from traffic_opt_plugins.rules import repeats


def day_of(layout, shared=None, **fields):
    """Breaks are divided by bars. The spots a to d share their advertiser, unless told otherwise."""
    shared = shared or {"advertiser": "Acme"}
    breaks = [
        brk(f"20:{number}0", *(spot(name, **shared) if name in "abcd" else spot(name) for name in names))
        for number, names in enumerate(layout.split("|"))
    ]
    return log(*breaks, **fields)


def allows(before, after, shared=None, settings=None, **fields):
    original, result = day_of(before, shared, **fields), day_of(after, shared, **fields)
    return not check_rule(repeats, result, original=original, settings=settings).findings


@pytest.mark.parametrize(
    ("shared", "setting"),
    [
        ({"advertiser": "Acme"}, "by_advertiser"),
        ({"advertiser": "", "brand": "Acme"}, "by_advertiser"),
        ({"advertiser": "", "brand": "", "contract": "100"}, "by_advertiser"),
        ({"copy_code": "ACME0001"}, "by_copy"),
        ({"house_number": "H1"}, "by_copy"),
        ({"advertiser": "", "title": "Spring Sale"}, "by_copy"),
    ],
)
def test_a_move_may_not_make_a_repeat(shared, setting):
    assert allows("ax|by|z", "zx|by|a", shared)
    assert not allows("ax|by", "ab|xy", shared)
    assert allows("ax|by", "ab|xy", shared, {setting: False})


@pytest.mark.parametrize("shared", [{"advertiser": "", "brand": ""}, {"title": "Sale"}, {"contract": "1"}])
def test_blanks_and_what_two_advertisers_share_are_no_repeat(shared):
    assert allows("ax|by", "ab|xy", shared)


def test_a_repeat_that_the_log_came_with_freezes_nothing():
    assert_passes(repeats, day_of("abc|x"))


def test_spots_share_a_break_only_if_both_came_in_it():
    home = {"a": 0, "b": 0, "c": 1, "d": 2}
    for places in itertools.product(range(3), repeat=4):
        at = dict(zip("abcd", places, strict=True))
        after = "|".join("".join(name for name in at if at[name] == number) for number in range(3))
        fair = all(
            at[one] != at[two] or home[one] == home[two] == at[one]
            for one, two in itertools.combinations(at, 2)
        )
        assert allows("ab|c|d", after) == fair, after


@pytest.mark.parametrize("rest", ["c|d", "cd|"])
def test_a_sold_pair_moves_together_but_joins_no_other(rest):
    links = [Link(kind="piggyback", first="a", second="b")]
    assert allows(f"ab|xy|{rest}", f"xy|ab|{rest}", links=links)
    assert not allows(f"ab|xy|{rest}", f"|xy|ab{rest}", links=links)


def test_a_day_file_states_its_own_terms():
    assert allows("ax|by", "ab|xy", format="traffic-day/1")


@pytest.mark.parametrize(
    ("other", "same"),
    [("MOE'S & SONS, Inc.", True), ("The Moes and Sons Co", True), ("Moe's & Sons Tires", False)],
)
def test_an_advertiser_is_the_same_whatever_its_legal_form_and_punctuation(other, same):
    a, b, x = spot("a", advertiser="Moe's & Sons"), spot("b", advertiser=other), spot("x")
    before, after = log(brk("20:00", a, x), brk("20:30", b)), log(brk("20:00", a, b), brk("20:30", x))
    assert bool(check_rule(repeats, after, original=before).findings) == same
