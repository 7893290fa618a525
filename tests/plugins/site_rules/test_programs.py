"""Rules about a program's title and its neighbors, and a floor for one day."""

from pathlib import Path

import pytest

from tests.builders import brk, log, optimized, spot
from tests.plugins.site_rules.writing import broken, rules

EXAMPLE = (Path(__file__).parents[3] / "examples" / "rules" / "programs.toml").read_text(encoding="utf-8")


def test_a_title_counts_all_of_its_airings():
    def shows(last):
        ours = [spot(f"A{n}", advertiser="Alder") for n in range(3)]
        return log(
            brk("09:00", ours[0], ours[1], program="Quiz"),
            brk("10:00", spot("B"), program="News"),
            brk("22:00", ours[2], program=last),
        )

    assert broken(shows("QUIZ"), EXAMPLE) == ["A0 A1 A2"]
    assert broken(shows("QUIZ"), EXAMPLE.replace('"title"', '"program"')) == []
    assert broken(shows("Film"), EXAMPLE) == []


PROGRAMS = ["Quiz", "Quiz", "Air Disasters", "Air Disasters", "", "Film"]


@pytest.mark.parametrize(("at", "is_barred"), [(at, 1 <= at <= 4) for at in range(6)])
def test_not_in_or_next_to_as_a_rule_and_as_an_order(at, is_barred):
    airline = spot("A", category="Airlines", not_in_or_next_to=["air disasters"])
    day = log(*(brk(f"2{n}:00", *[airline] * (n == at), program=name) for n, name in enumerate(PROGRAMS)))
    assert broken(day, EXAMPLE) == ["A"] * is_barred
    assert (f"2{at}:00" not in day.breaks_open_to(airline)) == is_barred


def test_a_floor_for_the_day_holds_and_a_day_that_is_short_freezes_nothing():
    text = 'spots = { deal = "D" }\nat_least = { spots = 2, per = "day", in = { daypart = "Daytime" } }'
    day = log(
        brk("10:00", spot("A")),
        brk("11:00", length=30, audience=2000),
        brk("21:00", spot("B"), length=60, audience=9000),
        policy={"max_moved_share": 1},
    )
    proposal = optimized(day, rules=rules(text))
    assert (proposal.result.place_of["A"], proposal.frozen, len(proposal.remaining)) == ("11:00", {}, 1)
    assert optimized(day, rules=rules(text), repair=True).remaining == ()


def test_a_sites_own_daypart_column_keeps_its_meaning():
    day = log(brk("21:00", spot("A"), extra={"Daypart": "PT"}))
    assert broken(day, 'not_in = { daypart = "PT" }') == ["A"]
