"""Seeded invented days that use every rule and every kind of constraint, and a brute force to judge them."""

import itertools
import random

from tests.builders import brk, filler, fixed, log, plugin, spot
from traffic_opt.api import (
    BIN,
    HOUR,
    MINUTE,
    SECOND,
    Apart,
    AtMost,
    AudienceCurve,
    Deal,
    Link,
    Linked,
    OnlyIn,
    Placed,
    Policy,
    Separation,
    Window,
    Worth,
)
from traffic_opt.checker import judge

DEMOS = ("P18-49", "F25-54")


def _spot(rng, name, advertisers):
    advertiser = rng.randrange(advertisers)
    start = rng.choice([6, 6, 6, 20, 21]) * HOUR
    return spot(
        name,
        rng.choice([15, 30, 30]),
        deal=rng.choices(["A", "B", "C", "flat", "unknown"], [5, 5, 5, 2, 0.4])[0],
        advertiser=f"adv {advertiser}",
        brand=f"brand {advertiser}.{rng.randrange(2)}",
        category=f"cat {rng.randrange(3 * advertisers)}",
        rate=rng.choice([0, 80]),
        windows=[Window(start=start, end=30 * HOUR)] if rng.random() < 0.3 else [],
        positions=rng.choice([{1}, {-1}, {1, 2}, {-1, -2}]) if rng.random() < 0.15 else (),
        no_rival_adjacent=rng.random() < 0.1,
        locked=rng.random() < 0.04,
    )


def _pair(rng, spots, following):
    kinds = {"piggyback": spots[:2], "bookend": [spots[0], spots[-1]], "sandwich": spots[:3:2]}
    kind, ends = rng.choice([*kinds.items(), ("consecutive", [spots[0], *following[:1]])])
    return [Link(kind=kind, first=ends[0].id, second=ends[1].id)] if len({e.id for e in ends}) == 2 else []


def random_day(seed, breaks=12, most=5, extras=True):
    """A log, which may well break its own rules, and the site settings to go with it."""
    rng, timed = random.Random(seed), seed % 3 == 0
    advertisers = max(3, breaks * most // 4)
    lists = [
        [_spot(rng, f"s{b}.{n}", advertisers) for n in range(rng.randint(1, most))] for b in range(breaks)
    ]
    made, links = [], []
    for number, spots in enumerate(lists):
        if rng.random() < 0.25:
            links += _pair(rng, spots, lists[number + 1] if number + 1 < breaks else [])
        items = list(spots)
        for unpaid in (filler(f"promo{number}", 15), fixed(f"ident{number}", 5)):
            if extras and rng.random() < 0.4:
                items.insert(rng.choice([0, 1, len(items)]), unpaid)
        seconds = sum(item.length for item in items) // SECOND + (0 if timed else rng.choice([0, 0, 15, 30]))
        minute = 19 * 60 + 30 + 20 * number
        audience = {demo: rng.randint(2_000, 20_000) for demo in DEMOS}
        made.append(brk(f"{minute // 60}:{minute % 60:02}", *items, length=seconds, audience=audience))
    day = log(
        *made,
        bin=[_spot(rng, "waiting", advertisers)] if rng.random() < 0.4 else [],
        timed=timed,
        deals=[
            *(Deal(id=name, demo=rng.choice(DEMOS), cpm=rng.randint(5, 30)) for name in "ABC"),
            Deal(id="flat", guaranteed=False),
        ],
        links=links,
        separations=[
            Separation(
                by="advertiser", between=("adv 0", f"adv {rng.randrange(2)}"), minutes=rng.choice([5, 25])
            )
        ],
        policy=Policy(max_moved_share=rng.choice([0.4, 1, 1]), hourly_tolerance=rng.choice([0, 1])),
    )
    allow = {name: rng.random() < 0.5 for name in ("filler_trades", "filler_drops", "binning")}
    return day, {"allow": allow, "plugins": {"bin_limit": {"max_spots": 2}}, "min_gain_per_move": 0}


def with_positions(day, seed):
    """The day with audiences that vary inside its breaks, in every way that they can."""
    rng = random.Random(seed)

    def varied(one):
        figures = {"audience_by_minute": {}, "audience_by_position": {}}
        for demo in DEMOS:
            chosen = figures[rng.choice(list(figures))]
            chosen[demo] = [one.audience[demo] * rng.uniform(0.7, 1.3) for _ in range(3)]
        return one.replace(**figures, by_starting_minute=rng.random() < 0.4)

    return day.replace(breaks=[varied(one) if rng.random() < 0.85 else one for one in day.breaks])


def random_rule(seed):
    """A plugin with a constraint of each kind, each hard or soft by chance."""

    def constraints(log):
        rng, spots, breaks = random.Random(seed), list(log.spot_by_id), list(log.break_by_id)

        def some(things, share=0.3):
            return rng.sample(things, max(1, round(share * len(things))))

        def terms():
            return {"says": "Chance", "penalty": rng.choice([None, 7.5, 40, 40])}

        yield OnlyIn(spots=some(spots, 0.15), breaks=some(breaks, 0.8), **terms())
        yield AtMost(spots=some(spots), groups=list(itertools.pairwise(breaks)), limit=3, **terms())
        yield AtMost(spots=some(spots), groups=[some(breaks)], limit=90 * SECOND, counting="time", **terms())
        yield AtMost(spots=some(spots), groups=[[*breaks, BIN]], limit=2, counting="moves", **terms())
        yield Apart(spots=some(spots, 0.1), others=some(spots, 0.1), breaks_between=1, **terms())
        yield Apart(spots=some(spots, 0.1), others=some(spots, 0.1), gap=30 * MINUTE, **terms())
        yield Placed(spots=some(spots, 0.1), positions=[1, -1], not_next_to=some(spots), **terms())
        first, second = rng.sample(spots, 2)
        kind = rng.choice(["piggyback", "sandwich", "bookend", "consecutive"])
        yield Linked(kind=kind, first=first, second=second, **terms())
        yield Worth(says="Chance", spots=some(spots), dollars={b: rng.uniform(-20, 20) for b in some(breaks)})
        for demo in DEMOS:
            # Like a deal: $20 or so a thousand up to a guarantee, then less, and at last a small loss.
            fed = some(spots, 0.5)
            loads = [0, *sorted(rng.uniform(2000, 12_000) * len(fed) for _ in range(3))]
            slopes = [rng.uniform(0.015, 0.03), rng.uniform(0, 0.015), -0.002]
            rises = (
                slope * (high - low)
                for slope, (low, high) in zip(slopes, itertools.pairwise(loads), strict=True)
            )
            points = list(zip(loads, itertools.accumulate(rises, initial=-50), strict=True))
            yield AudienceCurve(says="Chance", spots=fed, demo=demo, points=points)
        scoped = {
            "positions": rng.sample([1, 2, -1, -2], 2),
            "not_next_to": some(spots),
            "breaks": some(breaks),
        }
        yield Placed(spots=some(spots, 0.2), **scoped, **terms())

    return {"chance": plugin(constraints=constraints)}


def brute_force(day, constraints):
    """The best score of any lineup that keeps the constraints, by trying them all."""
    items, places, best = list(day.item_by_id), [*day.break_by_id, BIN], float("-inf")
    on_order = (Placed, Linked)
    windows = [c for c in constraints if isinstance(c, OnlyIn) and c.penalty is None]
    options = [
        [at for at in places if at == BIN or all(at in c.breaks for c in windows if item in c.spots)]
        for item in items
    ]
    for choice in itertools.product(*options):
        held = {
            place: [item for item, at in zip(items, choice, strict=True) if at == place] for place in places
        }
        if any(sum(day.item_by_id[i].length for i in held[b.id]) > 2 * b.length for b in day.breaks):
            continue
        loose = judge(day, [c for c in constraints if not isinstance(c, on_order)], held)
        varies = any(b.audience_by_minute or b.audience_by_position for b in day.breaks)
        if loose.violations or (loose.score.total <= best and not varies):
            continue
        for orders in itertools.product(*(itertools.permutations(held[b.id]) for b in day.breaks)):
            verdict = judge(day, constraints, held | dict(zip(day.break_by_id, orders, strict=True)))
            if not verdict.violations:
                best = max(best, verdict.score.total)
    return best
