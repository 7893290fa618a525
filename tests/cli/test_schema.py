import json
import tomllib
from functools import cache
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from traffic_opt.demo.folder import SETTINGS
from traffic_opt.settings.template import settings_text

ROOT = Path(__file__).parents[2]
RULE = '[[rules]]\nname = "late"\n'


@cache
def validator(printed):
    Draft202012Validator.check_schema(schema := json.loads(printed))
    return Draft202012Validator(schema)


@pytest.fixture
def faults(command):
    def find(kind, document):
        code, out, _ = command("schema", kind)
        assert code == 0
        return [error.json_path for error in validator(out).iter_errors(document)]

    return find


def test_the_demos_settings_and_the_example_rules_validate(faults):
    texts = [SETTINGS, *(file.read_text("utf-8") for file in (ROOT / "examples/rules").glob("*.toml"))]
    texts.append(settings_text("America/New_York", "ONE", filler_trades=True))
    texts.append('day_start = "05:30"\nratings.files = "one.csv"\nplugins.bxf.filler.Genre = "Promo"')
    texts.append("[plugins.of_the_site]\nanything = 1")
    assert len(texts) > 4
    for text in texts:
        assert faults("settings", tomllib.loads(text)) == []


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("day_start = 64800000", "$.day_start"),
        ('day_start = "six"', "$.day_start"),
        ('timezone = "UTC"', "$"),
        ("[plugins.move_limit]\nmax_moved_share = 2", "$.plugins.move_limit.max_moved_share"),
        ("[plugins.pairs]\nlimit = 2", "$.plugins.pairs"),
        ('[channels.ONE]\ninbox = "in"', "$.channels.ONE"),
        (RULE, "$.rules[0]"),
        (RULE + 'position = "middle"', "$.rules[0].position"),
        (RULE + 'at_most = { spots = 1, per = "month" }', "$.rules[0].at_most.per"),
    ],
)
def test_wrong_settings_do_not(faults, text, place):
    assert faults("settings", tomllib.loads(text)) == [place]


def test_a_day_validates_and_a_wrong_one_does_not(faults, day):
    assert faults("day", json.loads((ROOT / "fixtures/days/two-breaks.json").read_bytes())) == []
    day["spots"][0] |= {"id": 17, "title": None, "own column": "kept"}
    assert faults("day", day) == []
    day["breaks"][0]["start"] = 32400
    del day["spots"][1]["length"]
    assert sorted(faults("day", day)) == ["$.breaks[0].start", "$.spots[1]"]
