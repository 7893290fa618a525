"""Judges a result for a day of make_day.py or make_evening.py. It shares no code with the product.

    python benchmarks/referee.py ORIGINAL.json RESULT.json

Prints the score, or exits with the first fault. A traffic-opt.toml beside the original is read for the few
settings that those days use.
"""

import json
import sys
import tomllib
from collections import Counter, defaultdict
from itertools import combinations, pairwise
from pathlib import Path
from statistics import fmean


class FaultError(Exception):
    pass


def seconds(clock: str) -> int:
    hours, minutes, rest = map(int, clock.split(":"))
    return 3600 * hours + 60 * minutes + rest


class Day:
    """The terms of the original, with the order of either file."""

    def __init__(self, original: dict, ordered: dict, site: dict) -> None:
        self.terms, self.site, self.policy = original, site, original["policy"]
        self.breaks = [brk | {"start": seconds(brk["start"])} for brk in original["breaks"]]
        self.spots = {spot["id"]: spot for spot in original["spots"]}
        self.deals = {deal["id"]: deal for deal in original["deals"]}
        self.links = original.get("links", [])
        self.orders = [brk["spots"] for brk in ordered["breaks"]]
        self.number = {spot: number for number, order in enumerate(self.orders) for spot in order}

    def is_open(self, spot: dict, brk: dict) -> bool:
        opens, closes = map(seconds, spot.get("window", ("0:0:0", "999:0:0")))
        return opens <= brk["start"] < closes and brk["program"] in spot.get("programs", [brk["program"]])

    def length(self, order: list[str]) -> int:
        return sum(self.spots[spot]["length"] for spot in order)


def _break_faults(day: Day, brk: dict, order: list[str]):
    if day.length(order) > brk["length"]:
        yield "over its length", order
    if any(len(order) > rule["at_most"]["spots"] for rule in day.site.get("rules", ())):
        yield "too many spots", order
    riders = {k["second"] for k in day.links if k["kind"] != "consecutive" and k["first"] in order}
    for category, count in Counter(day.spots[s]["category"] for s in order if s not in riders).items():
        if count > day.policy["category_limit"]:
            yield "category limit", [s for s in order if day.spots[s]["category"] == category]
    for slot, spot in enumerate(map(day.spots.get, order)):
        if not day.is_open(spot, brk):
            yield "outside its window or programs", [spot["id"]]
        sold = spot.get("position_by_break", {}).get(brk["id"], spot.get("position"))
        sold = {"first": [1], "last": [-1]}[sold] if isinstance(sold, str) else sold
        if sold and slot + 1 not in sold and slot - len(order) not in sold:
            yield "out of position", [spot["id"]]
    for one, two in pairwise(map(day.spots.get, order)):
        competing = one["category"] == two["category"] and one["advertiser"] != two["advertiser"]
        if competing and (one.get("no_rival_adjacent") or two.get("no_rival_adjacent")):
            yield "competitors touch", [one["id"], two["id"]]


def _link_faults(day: Day):
    for link in day.links:
        pair = link["first"], link["second"]
        here, there = map(day.number.get, pair)
        if link["kind"] == "consecutive":
            holds = there == here + 1
        else:
            apart = day.orders[there].index(pair[1]) - day.orders[here].index(pair[0])
            holds = here == there and (apart == 1 if link["kind"] == "piggyback" else apart > 1)
        if not holds:
            yield link["kind"], pair


def _separation_faults(day: Day):
    linked = {frozenset((link["first"], link["second"])) for link in day.links}
    for rule in day.terms.get("separations", ()):
        named = [spot for spot in day.number if day.spots[spot][rule["by"]] in rule["between"]]
        for pair in combinations(named, 2):  # in airing order
            early, late = (day.breaks[day.number[spot]] for spot in pair)
            opposed = {day.spots[spot][rule["by"]] for spot in pair} == set(rule["between"])
            too_close = late["start"] - early["start"] - early["length"] < 60 * rule["minutes"]
            if opposed and too_close and frozenset(pair) not in linked:
                yield f"separation by {rule['by']}", pair


def faults(day: Day) -> set[tuple[str, frozenset[str]]]:
    found = [*_link_faults(day), *_separation_faults(day)]
    by_hour = defaultdict(list)
    for brk, order in zip(day.breaks, day.orders, strict=True):
        found += _break_faults(day, brk, order)
        by_hour[brk["start"] // 3600] += order
    if cap := day.site.get("plugins", {}).get("hourly_cap", {}).get("max_seconds"):
        found += [("over the hourly cap", held) for held in by_hour.values() if day.length(held) > cap]
    return {(what, frozenset(spots)) for what, spots in found}


def _dollars_a_viewer(deal: dict) -> float:
    """For 30 seconds."""
    if "cpp" in deal:
        return deal["cpp"] * 100 / deal["universe"]
    return deal["weight"] * deal["cpm"] / 1000 if deal["guaranteed"] else 0.0


def _value(day: Day, spot: dict, brk: dict, offset: int) -> float:
    deal = day.deals[spot["deal"]]
    if not _dollars_a_viewer(deal):
        return spot.get("rate", 0.0)
    viewers = brk["audience"][deal["demo"]]
    if minutes := brk.get("audience_by_minute", {}).get(deal["demo"]):
        begin = brk["start"] % 60 + offset
        counted = range(begin, begin + (1 if day.site.get("price_at_starting_minute") else spot["length"]))
        viewers = fmean(minutes[min(second // 60, len(minutes) - 1)] for second in counted)
    return _dollars_a_viewer(deal) * viewers * spot["length"] / 30


def _crowding(day: Day, values: dict[str, float]) -> float:
    lost = 0.0
    for by in ("brand", "advertiser"):
        present = {(day.spots[spot][by], number) for spot, number in day.number.items()}
        for spot, number in day.number.items():
            if present & {(day.spots[spot][by], number + step) for step in (-1, 1)}:
                lost += day.policy[f"{by}_penalty"] * values[spot]
    return lost


def _unevenness(day: Day) -> float:
    hours, by_deal = defaultdict(list), defaultdict(list)
    for brk in day.breaks:
        hours[brk["start"] // 3600].append(brk)
    for spot in day.spots.values():
        by_deal[spot["deal"]].append(spot)
    lost = 0.0
    for name, spots in by_deal.items():
        deal, windows = day.deals[name], {tuple(spot["window"]): spot for spot in spots}.values()
        reached = [h for h, held in hours.items() if any(day.is_open(s, b) for s in windows for b in held)]
        aired = Counter(day.breaks[day.number[spot["id"]]]["start"] // 3600 for spot in spots)
        for hour in reached:
            beyond = abs(aired[hour] - len(spots) / len(reached)) - day.policy["hourly_tolerance"]
            unit = _dollars_a_viewer(deal) * fmean(brk["audience"][deal["demo"]] for brk in hours[hour])
            lost += max(beyond, 0) * day.policy["uniformity_penalty"] * unit
    return lost


def score(day: Day) -> float:
    values = {
        spot: _value(day, day.spots[spot], brk, day.length(order[:slot]))
        for brk, order in zip(day.breaks, day.orders, strict=True)
        for slot, spot in enumerate(order)
    }
    penalised = day.site.get("plugins", {}).get("spread", {}).get("enabled", True)
    return sum(values.values()) - (_crowding(day, values) + _unevenness(day) if penalised else 0)


def _without_orders(document: dict) -> dict:
    return document | {"breaks": [brk | {"spots": None} for brk in document["breaks"]]}


def judge(file: Path, result: dict) -> float:
    """The result's score. Raises FaultError if it is not a legal rearrangement of the day in the file."""
    original, settings = json.loads(file.read_text("utf-8")), file.with_name("traffic-opt.toml")
    site = tomllib.loads(settings.read_text("utf-8")) if settings.exists() else {}
    if _without_orders(result) != _without_orders(original):
        raise FaultError("more than the order of the spots has changed")
    before, after = Day(original, original, site), Day(original, result, site)
    if sum(map(len, after.orders)) != len(after.number) or after.number.keys() - after.spots.keys():
        raise FaultError("a spot is doubled or invented")
    if before.number.keys() - after.number.keys() and not site.get("allow", {}).get("binning"):
        raise FaultError("a spot is lost")
    known = faults(before)
    for what, spots in faults(after) - known:
        raise FaultError(f"{what}: {', '.join(sorted(spots))}")
    moved = {spot for spot in before.spots if before.number.get(spot) != after.number.get(spot)}
    frozen = {spot["id"] for spot in original["spots"] if spot.get("locked")}.union(*(s for _, s in known))
    if moved & frozen:
        raise FaultError(f"{min(moved & frozen)} is frozen, and has moved")
    if len(moved) > before.policy["max_moved_share"] * len(before.spots) + 1e-9:
        raise FaultError(f"{len(moved)} spots have moved, which is over the limit")
    return score(after)


if __name__ == "__main__":
    try:
        print(f"{judge(Path(sys.argv[1]), json.loads(Path(sys.argv[2]).read_text('utf-8'))):.2f}")
    except FaultError as fault:
        sys.exit(f"Refused: {fault}")
