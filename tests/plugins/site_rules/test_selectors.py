import contextlib
import datetime as dt
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.builders import brk, log, spot
from traffic_opt.api import BroadcastDay, Deal, InputError, Site
from traffic_opt_plugins.site_rules.applying import apply_rules

DAY = log(
    brk("06:00", spot("A", 15, advertiser="Café  Uno", contract="0441", rate=100), program="M*A*S*H"),
    brk("20:59", spot("B", deal="E", locked=True, extra={"Min Age": "18", "Live": "Y"}), program="Mash"),
    brk("23:30", spot("C", 60, brand="[x] Cola", extra={"min_age": "21"}), audience=5000, extra={"pod": "A"}),
    brk("25:30", spot("D", deal=None, contract="A7", extra={"expires": "31 Aug 2026"}), program="News"),
    deals=[Deal(id="D", demo="P18-49", cpm=10), Deal(id="E", cpm=30, extra={"agency": "North; South"})],
    programs={"NEWS": {"genre": "News"}},
    date=dt.date(2026, 8, 16),  # a Sunday
)
FUZZ = settings(derandomize=True, max_examples=200, deadline=None)


def only_in(day=DAY, **keys):
    return apply_rules(day, Site(rules=[{"name": "r", "only_in": {}} | keys]), ()).constraints[0]


def parsed(text):
    return tomllib.loads(f"selector = {text}")["selector"]


@pytest.mark.parametrize(
    ("selector", "found"),
    [
        ('{ advertiser = " CAFÉ uno" }', "A"),
        ('{ advertiser = "adv ?" }', "BCD"),
        ('{ brand = "[x]*" }', "C"),
        ('{ id = ["A", "C"], length.max = 30 }', "A"),
        ('{ id.not = ["A", "C"] }', "BD"),
        ("{ length = { min = 30, max = 60, not = 60 } }", "BD"),
        ("{ contract = 441 }", "A"),
        ('{ rate = "$100" }', "A"),
        ("{ locked = false }", "ACD"),
        ('{ deal = "" }', "D"),
        ('{ deal = { not = "E", cpm.min = 5 } }', "AC"),
        ('{ deal.demo = "Adults 18-49" }', "AC"),
        ('{ "deal.agency" = "south" }', "B"),
        ("{ min_age.min = 19 }", "C"),
        ('{ "min age" = "*" }', "BC"),
        ("{ live = true }", "B"),
        ("{ live = false }", "ACD"),
        ("{ expires.max = 2026-08-31 }", "D"),
        ('[{ id = "A" }, { locked = true }]', "AB"),
        ("{ any = [{ length = 15 }, { length = 60 }], not = { rate = 100 } }", "C"),
    ],
)
def test_spots(selector, found):
    assert "".join(sorted(only_in(spots=parsed(selector)).spots)) == found


@pytest.mark.parametrize(
    ("selector", "found"),
    [
        ('{ time = "23:00-02:00" }', "23:30 25:30"),
        ('{ time = "25:00-26:00" }', "25:30"),
        ('{ time = "8-11p" }', "20:59"),
        ('{ time = "before 20:59" }', "06:00"),
        ('{ time = "from 11:30 PM" }', "23:30 25:30"),
        ('{ day = "Sun", date = 2026-08-16 }', "06:00 20:59 23:30 25:30"),
        ('{ day = "Mon-Fri" }', ""),
        ('{ program = "M*A*S*H" }', "06:00 20:59"),
        ('{ program.is = "M*A*S*H" }', "06:00"),
        ('{ program = { name = "N*", genre = "news" } }', "25:30"),
        ('{ program.genre.not = "News" }', "06:00 20:59 23:30"),
        ("{ audience.A18-49.min = 2000 }", "23:30"),
        ('{ pod = "a", channel = "test" }', "23:30"),
    ],
)
def test_breaks(selector, found):
    assert sorted(only_in(only_in=parsed(selector)).breaks) == found.split()


def test_times_follow_the_wall_clock_when_it_changes():
    spring = BroadcastDay(date=dt.date(2026, 3, 7), time_zone="America/New_York")
    day = log(brk("25:30", spot("A")), brk("26:30", spot("B")), day=spring)  # 26:30 elapsed reads 03:30
    assert only_in(day, only_in={"time": "03:00-04:00"}).breaks == {"26:30"}


@FUZZ
@given(st.integers(0, 47), st.integers(0, 47))
def test_a_range_of_times_holds_the_half_hours_that_a_walk_passes(start, end):
    def clock(half):
        return f"{half // 2:02}:{half % 2 * 30:02}"

    walked = {(start + step) % 48 for step in range((end - start) % 48 or 48)}
    day = log(*(brk(clock(half)) for half in range(12, 60)))
    found = only_in(day, only_in={"time": f"{clock(start)}-{clock(end)}"}).breaks
    assert found == {clock(half) for half in range(12, 60) if half % 48 in walked}


LEAVES = st.one_of(
    st.sampled_from("ABCDZ").map(lambda name: ({"id": name.lower()}, {name} & set("ABCD"))),
    st.integers(0, 70).map(
        lambda n: ({"length": {"min": n}}, {s.id for s in DAY.spots if s.length >= n * 3000})
    ),
)


def combined(parts):
    pairs = st.tuples(parts, parts)
    return st.one_of(
        parts.map(lambda one: ({"not": one[0]}, set("ABCD") - one[1])),
        pairs.map(lambda two: ([two[0][0], two[1][0]], two[0][1] | two[1][1])),
        pairs.map(lambda two: ({"any": two[0][0], "not": two[1][0]}, two[0][1] - two[1][1])),
    )


@FUZZ
@given(st.recursive(LEAVES, combined, max_leaves=8))
def test_selectors_combine_as_sets_do(case):
    assert only_in(spots=case[0]).spots == case[1]


WORDS = "id length locked deal cpm program genre time day date audience live expires any not is min max"
TEXTS = ["", "*", "value", "before ", "from 9p", "8-11p", "Sat", "1,234", "#N/A", "[", "1e999", "\u200b"]
SCALARS = st.one_of(
    st.sampled_from(TEXTS), st.text(max_size=8), st.integers(), st.floats(), st.booleans(), st.dates(),
    st.datetimes(), st.times(),
)  # fmt: skip
KEYS = st.sampled_from(WORDS.split())
TOML = st.recursive(
    SCALARS,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=2),
    max_leaves=4,
)


@settings(FUZZ, max_examples=500)
@given(st.sampled_from(["spots", "only_in"]), st.dictionaries(KEYS, TOML, min_size=1, max_size=1) | TOML)
def test_any_selector_selects_or_is_refused_in_words(key, selector):
    with contextlib.suppress(InputError):
        found = only_in(**{key: selector})
        assert set(found.spots) <= set(DAY.spot_by_id) and set(found.breaks) <= set(DAY.break_by_id)
