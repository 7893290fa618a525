import itertools
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.builders import brk, log, plugins, spot
from tests.plugins.site_rules.writing import broken, checked, cost, rules, warnings
from traffic_opt import pipeline
from traffic_opt.api import InputError, Link
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import load_site
from traffic_opt_plugins.site_rules.pairing import across

DAY = log(
    brk("20:00", spot("A", advertiser="Fizz"), spot("B", 15, advertiser="FIZZ"), program="News"),
    brk("20:30", spot("C", advertiser="Pop", extra={"Voice Actor": "Actor 1"}), program="News"),
    brk("21:10", spot("D", advertiser="Fizz"), spot("E", advertiser="Pop"), program="Film"),
    brk("25:00", spot("F", advertiser="Pop"), program="News"),
    programs={"Film": {"genre": "Drama"}},
)
FIZZ = 'spots.advertiser = "Fizz"\n'


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (FIZZ + 'only_in.program = "News"', ["D"]),
        (FIZZ + 'not_in.program = "News"', ["A", "B"]),
        ('at_most = { spots = 1, per = "break" }', ["A B", "D E"]),
        ('at_most = { spots = 1, per = "break", each = "advertiser" }', ["A B"]),
        ('at_most = { spots = 0, per = "break", in.program = "Film" }', ["D E"]),
        ('at_most = { seconds = 60, per = "hour" }', ["A B C"]),
        ('at_most = { spots = 1, per = "program", each = "advertiser" }', ["A B"]),  # News airs twice
        ('at_most = { minutes = 1.25, per = "day", each = "advertiser" }', ["C E F"]),
        (FIZZ + 'position = "last"\nin.program = "Film"', ["D"]),  # A is not last either, but is in the news
        ('not_next_to = {}\nin.program = "News"', ["A B"]),
        (FIZZ + "apart = {}", ["A B"]),
        ('apart = { same = "advertiser", minutes = 40 }', ["A B", "C E"]),  # 39.5 minutes from C's end
        ('apart = { same = "advertiser", minutes = 39 }', ["A B"]),
        ('apart = { same = "advertiser", breaks = 1 }', ["A B", "C E", "E F"]),
        ('apart.different = "advertiser"', ["D E"]),
        ('spots.id = "C"\napart = { others.length = 15, breaks = 1 }', ["B C"]),
        ('spots.id = "A"\nlinked = { kind = "piggyback", second.id = "B" }', []),
        ('spots.id = "B"\nlinked = { kind = "piggyback", second.id = "A" }', ["A B"]),
        ('linked = { kind = "bookend", same = "advertiser" }', ["C E"]),
        ('spots.advertiser = "Pop"\nlinked.kind = "consecutive"', []),
        (FIZZ + 'position = "first"', ["B"]),
        (FIZZ + 'position = [3, "last"]', ["A", "D"]),
        (FIZZ + 'not_next_to.others.advertiser = "Pop"', ["D E"]),
        ('not_next_to.same = "advertiser"', ["A B"]),
        ('not_next_to.different = "advertiser"', ["D E"]),
    ],
)
def test_each_form_hard_and_with_a_penalty(text, found):
    assert broken(DAY, text) == found
    assert broken(DAY, f"penalty = 7\n{text}") == []
    assert (checked(DAY, f"penalty = 7\n{text}").verdict.penalties["r"] >= 7) == bool(found)


def test_dollars():
    assert cost(DAY, 'penalty = 2\nat_most = { seconds = 60, per = "hour" }') == 2 * 15
    assert cost(DAY, FIZZ + 'worth = { dollars = 8, in.program = "News" }') == -16
    assert cost(DAY, FIZZ + "worth = { dollars = -8, per_30_seconds = true }") == 8 + 4 + 8
    # Pop's three spots are worth $10 each and are in a row of breaks. Fizz has a break between.
    assert cost(DAY, 'crowding = { share = 0.5, each = "advertiser" }') == 15


def test_staff_see_the_rules_own_words():
    text = 'says = "One each."\nremedy = "Ask sales."\nat_most = {spots=1, per="break", each="advertiser"}'
    (found,) = checked(DAY, text).findings
    assert (found.rule, found.remedy) == ("r", "Ask sales.")
    assert found.message == "One each (Fizz), but there are 2."


def test_a_sold_pair_is_not_parted():
    day = DAY.replace(links=[Link(kind="piggyback", first="A", second="B")])
    assert broken(day, 'not_next_to.same = "advertiser"') == broken(day, 'apart.same = "advertiser"') == []


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 5), st.booleans(), st.booleans()), max_size=12))
def test_each_pair_of_different_values_is_opposed_exactly_once(things):
    spots, others = (frozenset(n for n, thing in enumerate(things) if thing[part]) for part in (1, 2))
    sides = [frozenset(n for n, thing in enumerate(things) if thing[0] == side) for side in range(6)]
    pairs = [sorted(pair) for block in across(spots, others, sides) for pair in itertools.product(*block)]
    wanted = {(min(a, b), max(a, b)) for a in spots for b in others if things[a][0] != things[b][0]}
    assert sorted(map(tuple, pairs)) == sorted(wanted)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("not_inn = {}", "rule 'r': there is no key 'not_inn'. Did you mean 'not_in'?"),
        (
            'at_most = { minuts = 1, per = "hour" }',
            "at_most: there is no key 'minuts'. Did you mean 'minutes'",
        ),
        ('at_most = { spots = 1, per = "month" }', "rule 'r', at_most.per: it must be 'break'"),
        ('at_most = { per = "day" }', "exactly one of spots, seconds and minutes"),
        ("at_most = 3", "must be a table"),
        ("", "needs one of only_in"),
        ("position = 1\napart = {}", "has both position and apart"),
        ("position = 0", 'is not "first"'),
        ("position = 1\npenalty = true", "rule 'r', penalty"),
        ("position = 1\npenalty = nan", "rule 'r', penalty"),
        ("penalty = 1\nworth.dollars = 1", "takes no penalty"),
        ('position = 1\ntime_zone = "UTC"', "above the first table"),
        ("[[rules]]\nposition = 1", "rule 1, name: it is required"),
        ('[[rules]]\nname = "a"\nposition = 1\n' * 2, "an earlier rule has the same name"),
        (
            'position = 1\nspots.catgory = "x"',
            "spots.catgory: no spot has a field 'catgory'. Did you mean 'cat",
        ),
        ('not_next_to.same = "voice actr"', "Did you mean 'Voice Actor'?"),
        ('not_in.genre = "Drama"', "Did you mean 'program.genre'?"),
        ('position = 1\nspots.time = "8-11p"', "It is a field of breaks"),
        ('position = 1\nspots = { id = "none", catgory = "x" }', "catgory"),
        ('not_in = "News"', "not_in: it needs a table like"),
        ('penalty = 1\nnot_in.time = "21:00"', "not_in.time: '21:00' is not a range of times"),
        ('not_in.day = "Sundy"', "is not a set of weekdays"),
        ("not_in.length = { mn = 3 }", "Did you mean 'min'?"),
        ("not_in.length = { min = 3, max = 2 }", "nothing lies between"),
        ("not_in.program = []", "must not be empty"),
        ("not_in.program.genre.min = 3", "in this log, 'Drama' is not a number"),
    ],
)
def test_a_fault_stops_the_run_and_names_the_file_and_the_rule(text, words):
    with pytest.raises(InputError) as error:
        checked(DAY, text)
    assert str(error.value).startswith("traffic-opt.toml, rule ")
    assert words in str(error.value)


def test_a_misspelt_field_only_turns_a_soft_rule_off():
    (warning,) = warnings(DAY, 'penalty = 5\nquiet = true\nposition = 1\nspots.advertizer = "Fizz"')
    assert "rule 'r'" in warning and "Did you mean 'advertiser'?" in warning


def test_a_column_that_is_blank_or_declared_is_no_misspelling():
    text = 'apart.same = "race"'
    with pytest.raises(InputError, match="list it in `columns`"):
        checked(DAY, text)
    (blank,) = warnings(DAY.replace(own_columns={"spot": ["Race"]}), text)
    (declared,) = warnings(DAY, text, plugins={"site_rules": {"columns": ["race"]}})
    assert "none of its spots has a Race" in blank and "today's files have no column 'race'" in declared


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('position = 1\nspots.advertiser = "Nobody"', "no spot matches `spots`"),
        ('not_in.day = "Sun"', "no break matches `not_in`"),
        ('position = 1\nspots.advertiser = ["Pop", "Fizzz"]', "no advertiser is 'Fizzz', but one is"),
        (FIZZ + 'linked.kind = "piggyback"', "spot D has no partner"),
    ],
)
def test_a_rule_that_misses_gets_a_warning_unless_quiet(text, words):
    (warning,) = warnings(DAY, text)
    assert warning.startswith("traffic-opt.toml, rule 'r': ") and words in warning
    assert warnings(DAY, f"quiet = true\n{text}") == []


def test_rules_in_the_settings_file(tmp_path):
    file, text = tmp_path / "traffic-opt.toml", f'[[rules]]\nname = "r"\n{FIZZ}position = 1\n'
    file.write_text(text)
    assert [found.items for found in pipeline.check(DAY, Plugins(load_site(tmp_path)))] == [("B",)]
    file.write_text(text + "[plugins.site_rules]\nenabled = false")
    with pytest.raises(InputError, match="site_rules is off"):
        load_site(tmp_path)
    file.write_text(text.replace("[[rules]]", "[rules]"))
    with pytest.raises(InputError, match="double brackets"):
        load_site(tmp_path)


def test_rules_need_their_plugin_to_be_installed(monkeypatch):
    monkeypatch.setattr("traffic_opt.plugins.manager.entry_points", lambda group: [])
    with pytest.raises(InputError, match="site_rules: no such plugin"):
        plugins(rules=rules("position = 1"))


def test_a_site_without_rules_loads_none_of_this():
    code = (
        "import sys, traffic_opt_plugins.site_rules as p; from traffic_opt.api import Site;"
        "p.precheck(None, Site(), None); p.constraints(None, Site(), None);"
        "sys.exit(any('site_rules.' in name for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
