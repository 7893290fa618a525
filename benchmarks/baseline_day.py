"""A traffic-day/1 document as baseline.py wants to see it. Scores and frozen spots come from our checker."""

import json
from collections import defaultdict
from itertools import product
from pathlib import Path

from traffic_opt import pipeline
from traffic_opt.api import BIN, SECOND, Site, Source
from traffic_opt.checker import judge
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.plugins.manager import Plugins


class Day:
    """Breaks are numbers in time order, and times are seconds."""

    def __init__(self, data):
        plugins = Plugins(Site())
        log = self.log = pipeline.prepare(Source(Path("day.json"), json.dumps(data).encode()), plugins).log
        self.precheck = Precheck.of(log, plugins)
        self.policy, self.links = data["policy"], data["links"]
        self.spots = {spot["id"]: spot for spot in data["spots"]}
        self.breaks = [{"length": brk.length // SECOND} for brk in log.breaks]
        self.start = [brk.start // SECOND for brk in log.breaks]
        number = {brk.id: index for index, brk in enumerate(log.breaks)}
        self.original = {spot.id: number[log.place_of[spot.id]] for spot in log.spots}
        self.allowed = {spot.id: sorted(map(number.get, log.breaks_open_to(spot))) for spot in log.spots}
        self.hour_breaks = {hour: [number[b.id] for b in held] for hour, held in log.breaks_by_hour().items()}
        self.deal_hours = defaultdict(set)
        for spot in log.spots:
            self.deal_hours[spot.deal].update(self.start[b] // 3600 for b in self.allowed[spot.id])
        self.minimum_gap = {}
        for rule in self.precheck.constraints:
            if rule.rule == "separation":
                for pair in {tuple(sorted(p)) for p in product(rule.spots, rule.others) if p[0] != p[1]}:
                    if pair not in rule.exempt and pair[::-1] not in rule.exempt:
                        self.minimum_gap[pair] = max(rule.gap // SECOND, self.minimum_gap.get(pair, 0))
        self.minimum_gap = dict(sorted(self.minimum_gap.items()))

    def gap(self, one, two):
        early, late = sorted((one, two))
        return self.start[late] - self.start[early] - self.breaks[early]["length"]

    def value(self, spot, b):
        deal = self.log.deal_by_id[self.spots[spot]["deal"]]
        return deal.value_in(self.log.breaks[b]) * self.spots[spot]["length"] / 30

    def hour_value(self, deal, hour):
        values = [self.log.deal_by_id[deal].value_in(self.log.breaks[b]) for b in self.hour_breaks[hour]]
        return sum(values) / len(values)

    def score(self, break_of):
        lineup = {place: [] for place in (*self.log.break_by_id, BIN)}
        for spot, b in break_of.items():
            lineup[self.log.breaks[b].id].append(spot)
        return judge(self.log, self.precheck.constraints, lineup).score.total
