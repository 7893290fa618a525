"""How a rule over a week or a flight bears on one day's run."""

import pytest

from tests.builders import plugins
from tests.flights.week import FRI, MON, OURS, PRIME, SAT, SUN, THU, TUE, WED, WEEK, day, in_prime, run
from tests.plugins.site_rules.writing import rules
from traffic_opt import pipeline
from traffic_opt.api import Budget, Window


def at_most(spots, per="week"):
    return f'at_most = {{ spots = {spots}, per = "{per}", {PRIME} }}'


def at_least(spots, per="week"):
    return f'at_least = {{ spots = {spots}, per = "{per}", {PRIME} }}'


def share(figure, form="at_least"):
    return f'{form} = {{ share = {figure}, per = "flight", {PRIME} }}'


def said(proposal, kind):
    return " ".join(one.message for one in proposal.findings if one.kind == kind)


def test_without_a_rule_a_rich_deal_takes_prime_and_a_poor_one_leaves_it():
    free = Budget(work=20_000)
    assert in_prime(pipeline.optimize(day(SUN, 4), plugins(), free).result) == 4
    assert in_prime(pipeline.optimize(day(SUN, 0, 4, cpm=5), plugins(), Budget(work=20_000)).result) == 0


@pytest.mark.parametrize(("limit", "taken"), [(6, 0), (8, 2), (20, 4)])
def test_the_last_day_takes_what_the_week_has_left(limit, taken):
    proposal = run(at_most(limit), day(SUN, 4), [day(date, 1, 1) for date in WEEK[:6]])
    assert (in_prime(proposal.result), proposal.findings) == (taken, ())
    assert proposal.bound == pytest.approx(proposal.after.total, abs=0.5)


def test_the_first_day_leaves_room_for_the_days_with_no_log():
    assert in_prime(run(at_most(14), day(MON, 4)).result) == 2
    # A later log that is known takes its own count, and no more: (14 - 8) // 5.
    assert in_prime(run(at_most(14), day(MON, 4), [day(TUE, 0, 4), day(WED, 0, 4)]).result) == 1


def test_a_day_beyond_its_pace_is_no_violation_while_the_week_has_room():
    proposal = run(at_most(7), day(MON, 1, 3))
    assert (in_prime(proposal.result), proposal.findings) == (3, ())


def test_the_pace_keeps_no_paid_spot_in_the_bin_but_the_limit_does():
    whole_day = 'at_most = {{ spots = {}, per = "week" }}'
    assert run(whole_day.format(7), day(MON, 1, waiting=2)).result.bin == ()
    assert len(run(whole_day.format(2), day(MON, 1, waiting=2)).result.bin) == 1


def test_a_week_over_its_limit_freezes_nothing_and_is_brought_down():
    proposal = run(at_most(5), day(WED, 1, 3), [day(MON, 0, 2), day(TUE, 0, 2)])
    assert "on this day allows 1, but there are 3" in said(proposal, "violation")
    assert (in_prime(proposal.result), proposal.frozen, proposal.remaining) == (1, {}, ())


def test_a_limit_that_other_days_have_passed_is_named_and_made_no_worse():
    proposal = run(at_most(3), day(TUE, 4), [day(MON, 0, 4)])
    assert "passed already, since the other logs of the week have 4" in said(proposal, "warning")
    assert in_prime(proposal.result) == 0


def test_a_floor_is_paced_over_the_days_left():
    # 13 - 1 over six days is two a day, whether the day comes with more or with fewer.
    for today in (day(TUE, 0, 4, cpm=5), day(TUE, 4, 0, cpm=5)):
        proposal = run(at_least(13), today, [day(MON, 3, 1)])
        assert (in_prime(proposal.result), proposal.findings) == (2, ())
    assert proposal.trades[0].reason.startswith("This keeps pace with the rule on r, and Alder gains")


def test_a_weekday_order_does_not_count_on_the_weekend():
    weekdays = [Window(weekdays=range(5))]
    others = [day(date, 3, 1) for date in WEEK[:4]]
    assert in_prime(run(at_least(7), day(FRI, 4, cpm=5, windows=weekdays), others).result) == 3
    assert in_prime(run(at_least(7), day(FRI, 4, cpm=5), others).result) == 1


def test_a_floor_that_the_later_logs_hold_leaves_today_free():
    later = [day(date, 0, 2) for date in WEEK[1:]]
    assert in_prime(run(at_least(12), day(MON, 0, 4, cpm=5), later).result) == 0
    assert in_prime(run(at_least(15), day(MON, 0, 4, cpm=5), later).result) == 3


def test_a_shortfall_is_shared_with_the_later_logs_that_can_help():
    past = [day(date) for date in WEEK[:5]]
    assert in_prime(run(at_least(4), day(SAT, 4, cpm=5), [*past, day(SUN, 4)]).result) == 2
    daytime_only = day(SUN, 4, programs=["Talk"])
    assert in_prime(run(at_least(4), day(SAT, 4, cpm=5), [*past, daytime_only]).result) == 4


def test_a_floor_out_of_reach_is_named_on_the_first_day_and_approached():
    proposal = run(at_least(20), day(MON, 1, 1, cpm=5), [day(date, 1, 1) for date in WEEK[1:]])
    assert "cannot be reached, since the week needs 20 and can have at most 14" in said(proposal, "warning")
    assert (in_prime(proposal.result), proposal.frozen) == (2, {})


def test_a_floor_is_heading_short_at_the_rate_so_far():
    assert "heading short of 20" in said(run(at_least(20), day(TUE, 1, 1), [day(MON, 1, 1)]), "warning")
    assert not said(run(at_least(14), day(TUE, 1, 1), [day(MON, 0, 2)]), "warning")
    assert not run(at_least(20) + "\nquiet = true", day(TUE, 1, 1), [day(MON, 1, 1)]).findings


def test_a_repair_makes_just_the_moves_that_the_week_needs():
    proposal = run(at_least(8), day(SUN, 4), [day(date, 1, 1) for date in WEEK[:6]], repair=True)
    assert (in_prime(proposal.result), proposal.remaining) == (2, ())


def test_a_flight_counts_across_weeks_and_only_inside_its_dates():
    flight = {"first": MON.replace(day=7), "last": MON}
    others = [day(MON.replace(day=date), 0, 2, **flight) for date in (6, 7, 8, 9)]
    assert in_prime(run(at_most(7, "flight"), day(MON, 4, **flight), others).result) == 1
    assert in_prime(run(at_most(7, "week"), day(MON, 4, **flight), others).result) == 4


def test_other_channels_count_unless_each_has_its_own_limit():
    today, others = day(SUN, 4, first=SUN), [day(SUN, 0, 3, channel="TWO")]
    assert in_prime(run(at_most(4), today, others).result) == 1
    assert in_prime(run(at_most(4).replace("per =", "each_channel = true, per ="), today, others).result) == 4


@pytest.mark.parametrize(("earlier", "kept"), [((4, 0), 3), ((2, 2), 1), ((1, 3), 0)])
def test_a_least_share_is_held_over_the_days_so_far(earlier, kept):
    # 30% of eight spots is three.
    assert in_prime(run(share(0.3), day(TUE, 2, 2, cpm=5), [day(MON, *earlier)]).result) == kept


def test_a_largest_share():
    assert in_prime(run(share(0.5, "at_most"), day(TUE, 4), [day(MON, 1, 3)]).result) == 1


def test_a_spot_from_the_bin_does_not_thin_a_share_below_its_floor():
    today = day(MON, 1, 1, waiting=1, last=MON)
    proposal = run(share(0.5), today)
    assert (proposal.result.bin, in_prime(proposal.result) >= 2) == ((), True)
    daytime_only = today.replace(
        spots=[s.replace(programs=["Talk"]) if s.id != "d210" else s for s in today.spots]
    )
    assert run(share(0.5), daytime_only).result.bin == ("w0",)


def test_a_limit_on_minutes():
    text = f'at_most = {{ minutes = 2, per = "flight", {PRIME} }}'
    assert in_prime(run(text, day(TUE, 4, last=TUE), [day(MON, 0, 3)]).result) == 1


@pytest.mark.parametrize(("penalty", "taken"), [(10, 4), (500, 1)])
def test_a_soft_limit_is_passed_where_that_pays(penalty, taken):
    # Each trade earns $80.
    text = f"{at_most(1, 'flight')}\npenalty = {penalty}"
    assert in_prime(run(text, day(MON, 4, last=MON)).result) == taken


ROTATION = 'rotation = { across = "dayparts", per = "week", among = ["daytime", "Prime"], tolerance = 0 }'


def test_rotation_makes_up_for_the_dayparts_of_earlier_days():
    assert in_prime(run(ROTATION, day(TUE, 4), [day(MON, 1, 3)]).result) == 1
    assert in_prime(run(ROTATION, day(TUE, 4, cpm=5), [day(MON, 3, 1)]).result) == 3
    weighted = ROTATION.replace('["daytime", "Prime"]', "{ Daytime = 3, Prime = 1 }")
    assert in_prime(run(weighted, day(TUE, 4), [day(MON, 3, 1)]).result) == 1


def test_rotation_is_among_the_dayparts_that_were_bought():
    text = 'rotation = { across = "dayparts", per = "week", tolerance = 0 }'
    assert in_prime(run(text, day(MON, 4, programs=["Talk", "News"])).result) == 2
    assert run(text, day(MON, 4, programs=["Talk"])).findings == ()


def test_rotation_across_days_warns_and_keeps_the_bin_from_making_it_worse():
    text = 'rotation = { across = "days", per = "week", tolerance = 0 }'
    light = [day(date, 1) for date in (MON, TUE, WED)]
    heavy = run(text, day(THU, 4, 1, waiting=1), light)
    assert "Thu has 5, not 2 to 2" in said(heavy, "warning")
    assert run(text, day(THU, 0, waiting=1), light).result.bin == ()
    assert len(run(text, day(THU, 1, waiting=3), light).result.bin) == 2


def test_a_site_with_no_database_is_told_and_keeps_an_even_part():
    proposal = pipeline.optimize(day(SUN, 4), plugins(rules=rules(OURS + at_most(7))), Budget(work=20_000))
    assert "no database yet" in said(proposal, "warning")
    assert in_prime(proposal.result) == 1


def test_earlier_days_that_are_not_on_record_are_not_taken_as_empty():
    proposal = run(at_least(7), day(SUN, 4, cpm=5), [day(date, 0, 1) for date in WEEK[1:6]])
    assert (in_prime(proposal.result), proposal.findings) == (1, ())
    assert "Nothing is on record for 2026-08-10" in " ".join(proposal.assumptions)


def test_a_flight_with_no_dates_counts_all_that_is_on_record():
    undated = {"first": None, "last": None}
    proposal = run(at_most(4, "flight"), day(TUE, 4, **undated), [day(MON.replace(month=3), 0, 4, **undated)])
    assert in_prime(proposal.result) == 0
    assert "lacks a first or a last date" in " ".join(proposal.assumptions)
