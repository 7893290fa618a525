import datetime as dt
import runpy
from pathlib import Path

import pytest

from tests.builders import brk, broken_rules, filler, log, plugin, plugins, spot
from tests.plugins.site_rules.writing import broken, checked, cost, rules, warnings
from tests.random_days import brute_force
from traffic_opt import pipeline
from traffic_opt.api import Budget, Deal

FOLDER = Path(__file__).parents[3] / "examples" / "rules"
EXAMPLES = {int(file.name[0]): file.read_text(encoding="utf-8") for file in sorted(FOLDER.glob("?_*.toml"))}
PROGRAMS = {"Toons": {"genre": "Children"}, "News": {"genre": "News", "sponsor": "Harbor Motors"}}
SATURDAY, FRIDAY = dt.date(2026, 8, 15), dt.date(2026, 8, 14)


def test_every_example_is_short():
    files = [*FOLDER.glob("*.toml"), *FOLDER.glob("*.py")]
    assert sorted(EXAMPLES) == [1, 2, 3, 4, 5, 6]
    assert max(len(file.read_text(encoding="utf-8").splitlines()) for file in files) <= 15


@pytest.mark.parametrize(
    ("start", "program", "found"),
    [("21:00", "News", []), ("29:30", "News", []), ("20:59", "News", ["A"]), ("22:00", "TOONS", ["A"])],
)
@pytest.mark.parametrize("category", ["Alcohol", "gambling"])
def test_alcohol_and_gambling(start, program, found, category):
    day = log(brk(start, spot("A", category=category), spot("B"), program=program), programs=PROGRAMS)
    assert broken(day, EXAMPLES[1]) == found


@pytest.mark.parametrize(
    ("seconds", "program", "date", "found"),
    [
        (720, "News", SATURDAY, []),
        (721, "News", SATURDAY, ["A B"]),
        (630, "Toons", SATURDAY, []),
        (631, "Toons", SATURDAY, ["A B"]),
        (720, "Toons", FRIDAY, []),
    ],
)
def test_commercial_minutes(seconds, program, date, found):
    day = log(
        brk("09:00", spot("A", 300), filler("promo"), program=program),
        brk("09:45", spot("B", seconds - 300), program=program),
        brk("10:00", spot("C", 300), program=program),
        programs=PROGRAMS,
        date=date,
    )
    assert (broken(day, EXAMPLES[2]), warnings(day, EXAMPLES[2])) == (found, [])


def political(id, race, candidate, **fields):
    return spot(id, extra={"Race": race, "Candidate": candidate}, **fields)


def test_opposing_candidates():
    a, b, c = (
        political("A", "Mayor", "One"),
        political("B", "Mayor", "Two"),
        political("C", "Senate", "Three"),
    )
    again = political("A2", "mayor", "ONE")
    assert broken(log(brk("20:00", a, again, c), brk("20:05", b)), EXAMPLES[3]) == []
    assert broken(log(brk("20:00", a, c, b), brk("20:05", again)), EXAMPLES[3]) == ["A B"]


def voiced(id, actor, **fields):
    return spot(id, extra={"voice_actor": actor}, **fields)


def test_voice_actors():
    a, b, c = voiced("A", "Actor 1"), voiced("B", "Actor 2; actor 1"), voiced("C", "Actor 3")
    assert broken(log(brk("20:00", a, c, b, spot("X"), spot("Y"))), EXAMPLES[4]) == []
    assert broken(log(brk("20:00", a, b, c)), EXAMPLES[4]) == ["A B"]


@pytest.mark.parametrize(("rival_in", "found"), [("Toons", []), ("News", ["R"])])
def test_a_sponsor_in_toml_and_in_python(rival_in, found):
    day = log(
        brk("18:00", spot("H", advertiser="Harbor Motors", category="Autos"), spot("X"), program="News"),
        brk("18:30", spot("R", category="Autos"), program=rival_in),
        programs=PROGRAMS,
    )
    assert broken(day, EXAMPLES[5]) == found
    in_python = plugin(constraints=runpy.run_path(str(FOLDER / "sponsors.py"))["constraints"])
    assert broken_rules(day, {"sponsors": in_python}) == [("sponsors", one) for one in found]


def test_first_position_is_a_preference():
    fizz, other = spot("F", advertiser="Fizz"), spot("X")
    assert cost(log(brk("20:00", fizz, other)), EXAMPLES[6], "fizz_first") == 0
    assert cost(log(brk("20:00", other, fizz)), EXAMPLES[6], "fizz_first") == 50
    assert broken(log(brk("20:00", other, fizz)), EXAMPLES[6]) == []


def tempting_day():
    """Every rule stands between a dear spot and a larger audience."""
    dear = {"deal": "dear"}
    return log(
        brk("09:00", spot("K", 600), length=690, program="Toons", audience=9000),
        brk("18:00", political("P", "Mayor", "One", **dear), length=120, program="News", audience=8000),
        brk(
            "22:00",
            spot("W", category="Alcohol", **dear),
            spot("R", category="Autos", extra={"voice actor": "Actor 1"}, **dear),
            spot("F", advertiser="Fizz", **dear),
            spot("Q", extra={"race": "Mayor", "candidate": "Two", "voice actor": "Actor 1"}, **dear),
        ),
        deals=[Deal(id="D", demo="P18-49", cpm=10), Deal(id="dear", demo="P18-49", cpm=50)],
        programs=PROGRAMS,
        date=SATURDAY,
        policy={"max_moved_share": 1},
    )


def test_the_optimizer_and_the_bound_obey_all_six():
    day, text = tempting_day(), "\n".join(EXAMPLES.values())
    assert broken(day, text) == []
    free = pipeline.optimize(day, plugins(), Budget(work=100_000))
    ruled = pipeline.optimize(day, plugins(rules=rules(text)), Budget(work=100_000, prove=20))
    assert broken(free.result, text) != []
    assert (broken(ruled.result, text), ruled.after.penalties["fizz_first"], ruled.notes) == ([], 0, ())
    best = brute_force(day, checked(day, text).constraints)
    assert ruled.before.total < ruled.after.total == pytest.approx(best)
    assert best - 0.01 <= ruled.bound < free.after.total
