"""What the six example rules cost the search: processor time for the same work, with them and without."""

import argparse
import json
import random
import statistics
import time
import tomllib
from collections import Counter
from pathlib import Path

from make_day import make_day

from traffic_opt import pipeline
from traffic_opt.api import Budget, Site, Source
from traffic_opt.checker import judge
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.plugins.manager import Plugins

EXAMPLES = sorted((Path(__file__).parents[1] / "examples" / "rules").glob("[1-6]_*.toml"))
RULES = [rule for file in EXAMPLES for rule in tomllib.loads(file.read_text(encoding="utf-8"))["rules"]]
SATURDAY = 1
CHILDRENS_HOURS, SPONSORED_HOURS = {7, 8, 9, 10, 16, 17}, {19, 21}
VOICE_ACTORS = 20


def hour_of(brk):
    return int(brk["start"][:2])


def programs_in(day, hours):
    return {brk["program"] for brk in day["breaks"] if hour_of(brk) in hours}


def with_named_advertisers(day):
    text, busiest = json.dumps(day), Counter(spot["advertiser"] for spot in day["spots"]).most_common(2)
    for (code, _), name in zip(busiest, ("Fizz", "Harbor Motors"), strict=True):
        text = text.replace(code, name)
    return json.loads(text)


def trim_to_the_caps(day, children, linked):
    """Breaks keep their length, so the caps are all that stops the search from filling them again."""
    spots = {spot["id"]: spot for spot in day["spots"]}
    for hour in range(6, 30):
        breaks = [brk for brk in day["breaks"] if hour_of(brk) == hour]
        for group, cap in ((breaks, 720), ([brk for brk in breaks if brk["program"] in children], 630)):
            while sum(spots[spot]["length"] for brk in group for spot in brk["spots"]) > cap:
                fullest = max(group, key=lambda brk: (brk["spots"][-1] not in linked, len(brk["spots"])))
                del spots[fullest["spots"].pop()]
    day["spots"] = list(spots.values())


def label_break(rng, spots, late, sponsored):
    """Only where the rules allow, since a violation would freeze its spots and lighten the search."""
    open_categories = ["Autos"] * (not sponsored) + ["Alcohol", "Gambling"] * late
    candidates, voice = {f"Race {n}": f"Candidate {n}{rng.choice('AB')}" for n in range(3)}, 0
    for spot in sorted(spots, key=lambda spot: spot["advertiser"] != "Harbor Motors"):
        if spot["advertiser"] == "Harbor Motors":
            open_categories = [name for name in open_categories if name != "Autos"]
        elif open_categories and rng.random() < 0.25:
            spot["category"] = open_categories.pop(rng.randrange(len(open_categories)))
        elif rng.random() < 0.15:
            spot["race"], spot["candidate"] = rng.choice(list(candidates.items()))
    for spot in spots:
        voice = (voice + rng.randrange(1, VOICE_ACTORS)) % VOICE_ACTORS
        spot["voice actor"] = f"Actor {voice}"


def invented_day(family):
    rng, day = random.Random(0), with_named_advertisers(make_day(SATURDAY, family, 0))
    children, sponsored = programs_in(day, CHILDRENS_HOURS), programs_in(day, SPONSORED_HOURS)
    day["programs"] = [
        {
            "name": name,
            "genre": "Children" if name in children else "General",
            "sponsor": "Harbor Motors" if name in sponsored else "",
        }
        for name in sorted(programs_in(day, range(6, 30)))
    ]
    trim_to_the_caps(day, children, {link[end] for link in day["links"] for end in ("first", "second")})
    spots = {spot["id"]: spot for spot in day["spots"]}
    for brk in day["breaks"]:
        label_break(
            rng, [spots[one] for one in brk["spots"]], hour_of(brk) >= 21, brk["program"] in sponsored
        )
    return day


class Search:
    def __init__(self, day, rules):
        self.plugins = Plugins(Site(rules=rules, plugins={"break_assignment": {"threads": 1}}))
        log = pipeline.prepare(Source(Path("day.json"), json.dumps(day).encode()), self.plugins).log
        self.precheck, self.seconds = Precheck.of(log, self.plugins), []
        self.frozen = self.precheck.frozen()
        self.problem = self.precheck.problem(self.frozen, self.plugins.site.min_gain_per_move)

    def run(self, work, seed):
        began = time.process_time()
        lineup = self.plugins.first(
            "assign_breaks", problem=self.problem, budget=Budget(work=work, seed=seed)
        )
        self.seconds.append(time.process_time() - began)
        return lineup

    def broken(self, lineup):
        verdict = judge(self.precheck.log, self.precheck.constraints, lineup)
        return Counter(violation.constraint.rule for violation in verdict.violations)


def measure(family, work, seeds):
    day = invented_day(family)
    off, on = Search(day, []), Search(day, RULES)
    assert on.frozen == off.frozen, "the rules must freeze nothing"
    off.run(1000, 0)  # loads the compiled code
    off.seconds.clear()
    unruly = Counter()
    for seed in range(seeds):
        unruly += on.broken(off.run(work, seed))
        assert not on.broken(on.run(work, seed))
    without, with_them = statistics.median(off.seconds), statistics.median(on.seconds)
    print(f"{family}: {len(day['spots'])} spots in {len(day['breaks'])} breaks, {work:,} tries")
    print(f"  without {without:.2f} s, with {with_them:.2f} s: {with_them / without:.2f} times")
    print(f"  broken by the {seeds} results without them: {dict(unruly)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=int, default=2_000_000, help="moves to try in each search")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    for family in ("tight", "wide"):
        measure(family, options.work, options.seeds)
