"""Rules over a week or a flight as people write them, and the kit that tests them."""

import re
from pathlib import Path

import pytest

from tests.flights.week import MON, PRIME, SUN, TUE, WEEK, day
from traffic_opt.api import FairRotation, InputError, Quota, TrafficOptError
from traffic_opt.testing import assert_passes, assert_reports, brk, check_rule, log, spot

EXAMPLES = Path(__file__).parents[2] / "examples" / "rules"


def toml(text):
    return f'[[rules]]\nname = "r"\n{text}'


def test_the_python_example_counts_the_other_logs_and_never_today_twice():
    rule, today = EXAMPLES / "weekly_brands.py", day(SUN, 0, 4, brand="Fizz")
    earlier = [day(date, 0, 4, brand="FIZZ") for date in (MON, TUE)]
    assert_passes(rule, today, other_logs=[*earlier, today, day(MON.replace(day=9), 0, 4, brand="Fizz")])
    more = [*earlier, day(WEEK[2], 0, 1, brand="Fizz")]
    assert_reports(rule, today, saying="on this day allows 3, but there are 4", other_logs=more)


def test_the_weekly_example():
    def night(date, spots):
        news = brk("18:00", spot("h", advertiser="Harbor Motors", deal=None), program="Evening News")
        return log(news, brk("26:00", *(spot(f"s{n}") for n in range(spots))), date=date)

    rule = EXAMPLES / "weekly_limit.toml"
    assert_passes(rule, night(SUN, 4), other_logs=[night(date, 1) for date in WEEK[:6]])
    assert_reports(
        rule, night(SUN, 5), saying="overnight (D)", other_logs=[night(date, 1) for date in WEEK[:6]]
    )


def test_the_prime_example_reads_a_column_that_another_day_lacks():
    def promised(one):
        return one.replace(deals=[one.deals[0].replace(extra={"Prime guarantee": "yes"}), one.deals[1]])

    rule, today = EXAMPLES / "prime_share.toml", promised(day(TUE, 3, 1, last=TUE))
    assert_passes(rule, today, other_logs=[promised(day(MON, 2, 2))])
    assert_reports(rule, today, saying="needs 2, but", other_logs=[promised(day(MON, 3, 1))])
    assert check_rule(rule, today, other_logs=[day(MON, 2, 2)]).findings


def test_the_rotation_example_charges_for_a_lopsided_week():
    rule, both = EXAMPLES / "fair_rotation.toml", {"programs": ["Talk", "News"]}
    assert_passes(rule, day(TUE, 2, 2, **both), other_logs=[day(MON, 2, 2, **both)])
    assert check_rule(rule, day(TUE, 4, **both), other_logs=[day(MON, 4, **both)]).penalty > 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('at_least = { spots = 1, per = "hour" }', "at_least.per"),
        ('at_least = { share = 30, per = "week", ' + PRIME + " }", "at_least.share"),
        ('at_least = { share = 0.3, per = "week" }', "a share needs the breaks"),
        ('at_most = { share = 0.3, per = "day", ' + PRIME + " }", "share goes only with"),
        ('at_most = { spots = 1, share = 0.3, per = "week" }', "exactly one of"),
        ('at_most = { spots = 1, per = "week", in = { daypart = "Prim" } }', "Did you mean 'Prime'"),
        ('at_most = { spots = 1, per = "week", each = "dael" }', "Did you mean 'deal'"),
        ('rotation = { across = "dayparts", per = "week", among = ["Lat"] }', "Did you mean 'Late'"),
        ('rotation = { across = "days", per = "week", among = "Prime" }', "needs weekdays"),
        ('rotation = { across = "days", per = "week", among = { Mon = 0 } }', "a weight above 0"),
        ('rotation = { across = "days", per = "week", among = [] }', "must not be empty"),
        ('rotation = { across = "days", per = "day" }', "rotation.per"),
    ],
)
def test_a_mistake_in_toml_names_the_rule_and_the_cause(text, cause):
    with pytest.raises(InputError, match="rule 'r'") as caught:
        check_rule(toml(text), day(MON, 1, 1))
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ([Quota(says="s", spots=["nobody"], per="week")], "not the id of any spot"),
        ([Quota(says="s", spots=[], per="month")], 'per "week" or "flight"'),
        ([Quota(says="s", spots=[], per="week", at_least=3, at_most=2)], "at_least above at_most"),
        ([Quota(says="s", spots=[], per="week", at_least=0.3)], "whole numbers"),
        ([Quota(says="s", spots=[], per="week")] * 2, "two of its rules say"),
        ([FairRotation(says="s", spots=[], per="week", across="days", among=["Prime"])], "not one of Mon"),
        (["text"], "not a Quota"),
    ],
)
def test_a_mistake_in_python_names_the_plugin_and_the_cause(rules, cause):
    def flight_rules():
        return rules

    with pytest.raises(TrafficOptError, match=cause):
        check_rule(flight_rules, day(MON, 1, 1))


def test_the_manuals_examples_work():
    files = ("docs/traffic/flight-rules.md", "docs/plugins/flight-rule-plugins.md")
    page = "".join((EXAMPLES.parents[1] / file).read_text("utf-8") for file in files)
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    names["test_a_fourth_car_spot_in_prime_is_reported"]()
    text = re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1]
    short = day(MON, 4, last=MON)
    short = short.replace(spots=[one.replace(advertiser="Harbor Motors") for one in short.spots])
    assert "in prime (D), which on this day needs 2" in str(check_rule(text, short))
