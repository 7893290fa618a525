"""Turns a rule over a week or a flight into limits on today's log. See docs/reference/rule-details.md."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from traffic_opt.flights.counting import INSIDE
from traffic_opt.flights.periods import added
from traffic_opt.flights.standing import Standing
from traffic_opt.flights.targets import Target, amount, is_share
from traffic_opt.model.flight_rules import FairRotation, Quota

DAYS_FOR_A_RATE = 2


@dataclass(frozen=True)
class Limit:
    """A floor or a ceiling on what some of today's breaks hold."""

    breaks: frozenset[str]
    is_floor: bool
    now: int
    firm: int
    """Past this the period's rule is broken, whatever the other days do."""
    kept: int
    """What a hard rule demands today: the firm figure, or a pace that the log as it came keeps."""
    aim: int
    """What the search should reach."""
    where: str = ""
    warning: str = ""


def _where(part: str, *, inside: bool) -> str:
    """A quota's own words say where its breaks are."""
    if part == INSIDE:
        return "" if inside else " elsewhere"
    return f" {'in' if inside else 'outside'} {part}"


def _floor(
    one: Standing, breaks: frozenset[str], wanted: int, elsewhere: int, spare: int, where: str = ""
) -> Limit:
    """`spare` is what the later logs could still add."""
    need, now, most = max(wanted - elsewhere, 0), one.held_in(breaks), one.most_in(breaks)
    if one.unknown and not is_share(one.rule):
        pace = aim = math.ceil(need / (1 + one.unknown_on_air))
    else:
        pace = need
        aim = max(now + math.ceil((need - now) / (1 + one.elsewhere.logs_to_come)), need - spare)
    firm = 0 if one.unknown else min(max(need - spare, 0), most)
    warning = _out_of_reach(one, wanted, elsewhere + spare + most, where)
    aim = min(aim, pace, most)
    return Limit(breaks, True, now, firm, max(min(now, pace), firm), aim, where, warning)


def _out_of_reach(one: Standing, wanted: int, best: int, where: str) -> str:
    needed, reached = amount(one.rule, wanted) + where, amount(one.rule, best)
    if best >= wanted:
        return ""
    if not one.unknown:
        return f"it cannot be reached, since the {one.rule.per} needs {needed} and can have at most {reached}"
    if is_share(one.rule):
        return f"it is heading short, since the days on record need {needed} and can have at most {reached}"
    days = len(one.known)
    if days < DAYS_FOR_A_RATE or one.lacks_dates or best * (days + one.unknown_on_air) >= wanted * days:
        return ""
    return f"it is heading short of {needed}, since the {days} days on record can have at most {reached}"


def _ceiling(one: Standing, breaks: frozenset[str], most: int) -> Limit:
    """A paid spot in the bin is not kept off the air for the sake of the pace."""
    elsewhere, now = one.elsewhere.parts.get(INSIDE, 0), one.held_in(breaks)
    room = max(most - elsewhere, 0)
    kept = max(min(now + one.waiting_for(breaks), room), room // (1 + len(one.unknown)))
    passed = (
        f"it is passed already, since the other logs of the {one.rule.per} have {amount(one.rule, elsewhere)}"
    )
    # Moves cannot lower a count over the whole day, and the search must not be paid to bin a spot.
    aim = max(kept, now) if breaks == one.counter.breaks else kept
    return Limit(breaks, False, now, room, kept, aim, warning=passed if elsewhere > most else "")


def _shares(one: Standing) -> Iterator[Limit]:
    """A part's ceiling is a floor on the rest of the day, which holds however many spots air."""
    total, everywhere, sums = one.today.total, one.counter.breaks, one.elsewhere
    parts = one.counter.parts_of(one.rule)
    with_the_bin = one.targets(total + len(one.waiting))
    for part, (low, high) in one.targets(total).items():
        breaks, had = parts.get(part, frozenset()), sums.parts.get(part, 0)
        if low or with_the_bin[part].low:
            floor = _floor(one, breaks, low, had, sums.could_enter.get(part, 0), _where(part, inside=True))
            yield floor
            yield from _bin_spots(one, part, floor, is_low=True)
        if high is not None:
            rest, spare = sums.total + total - high, sums.could_leave.get(part, 0)
            floor = _floor(
                one, everywhere - breaks, rest, sums.total - had, spare, _where(part, inside=False)
            )
            yield floor
            yield from _bin_spots(one, part, floor, is_low=False)


def _bin_spots(one: Standing, part: str, floor: Limit, *, is_low: bool) -> Iterator[Limit]:
    """Spots from the bin thin a share out. Once every day is known, they may not thin it below its floor."""
    if one.unknown or not one.waiting:
        return
    total, sums = one.today.total, one.elsewhere
    had = sums.parts.get(part, 0) + (
        sums.could_enter.get(part, 0) if is_low else -sums.could_leave.get(part, 0)
    )

    def holds(more: int) -> bool:
        low, high = one.targets(total + more)[part]
        return had + floor.now >= low if is_low else had + total - floor.now + more <= (high or 0)

    fitting = sum(map(holds, range(1, len(one.waiting) + 1)))
    if fitting < len(one.waiting):
        rest, most = total - floor.now, total - floor.now + fitting
        where = _where(part, inside=not is_low)
        yield Limit(one.counter.breaks - floor.breaks, False, rest, most, most, most, where)


def _across_days(one: Standing) -> Iterator[Limit]:
    """No move changes a spot's day, so all that is left to limit is what enters and leaves the bin."""
    (today, breaks), now = next(iter(one.counter.parts_of(one.rule).items())), one.today.total

    def misses(on_air: int) -> dict[str, tuple[int, Target]]:
        counts = added([one.elsewhere.parts, {today: on_air}])
        found = {day: (counts.get(day, 0), target) for day, target in one.targets(on_air).items()}
        return {day: (count, target) for day, (count, target) in found.items() if target.missed_by(count)}

    def unfairness(on_air: int) -> int:
        return sum(target.missed_by(count) for count, target in misses(on_air).values())

    low = high = now
    as_it_came = unfairness(now)
    while low > 0 and unfairness(low - 1) <= as_it_came:
        low -= 1
    while high < now + len(one.waiting) and unfairness(high + 1) <= as_it_came:
        high += 1
    said = [f"{day} has {count}, not {fair.low} to {fair.high}" for day, (count, fair) in misses(now).items()]
    warning = f"the days on record are uneven, since {' and '.join(said)}" if said else ""
    is_last = not one.unknown
    yield Limit(breaks, True, now, low if is_last else 0, low, low, warning=warning)
    yield Limit(breaks, False, now, high if is_last else now + len(one.waiting), high, high)


def limits(one: Standing) -> Iterator[Limit]:
    rule = one.rule
    if isinstance(rule, FairRotation) and rule.across == "days":
        yield from _across_days(one)
    elif isinstance(rule, Quota) and rule.counting != "share":
        breaks, sums = one.counter.parts_of(rule)[INSIDE], one.elsewhere
        if rule.at_least:
            yield _floor(
                one, breaks, int(rule.at_least), sums.parts.get(INSIDE, 0), sums.could_enter.get(INSIDE, 0)
            )
        if rule.at_most is not None:
            yield _ceiling(one, breaks, int(rule.at_most))
    else:
        yield from _shares(one)
