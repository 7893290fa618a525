"""Rows for the brand and advertiser penalties, the paper's (8) and (9), summed over cliques."""

from collections import defaultdict

from traffic_opt_plugins.break_assignment.arrays import Arrays, owners
from traffic_opt_plugins.break_assignment.bounds.conflicts import SAME_BREAK, Clique, Conflicts
from traffic_opt_plugins.break_assignment.bounds.model import PlacementModel
from traffic_opt_plugins.break_assignment.records import MICRO


def crowds_of(s: Arrays) -> list[tuple[float, Clique]]:
    """The share and the items of each `Crowding`."""
    crowds = defaultdict(list)
    for item, crowd in zip(owners(s.items, "crowds").tolist(), s.crowds.tolist(), strict=True):
        crowds[crowd].append(item)
    return [(share, tuple(items)) for (_, share), items in crowds.items()]


def always_crowded(s: Arrays, items: Clique) -> set[int]:
    """The two spots of a consecutive pair crowd each other wherever they go."""
    companions, steps = s.items["companion"], s.items["step"]
    linked = [(item, other) for item in items if (other := companions[item]) != item]
    return {item for item, other in linked if other in items and abs(steps[other] - steps[item]) == 1}


class _Crowd:
    def __init__(self, model: PlacementModel, conflicts: Conflicts, items: Clique, share: float) -> None:
        self.model, self.conflicts, self.share = model, conflicts, share
        self.cliques: dict[int, list[Clique]] = defaultdict(list)  # by break, those of which it holds one
        self.presence: dict[int, list[int]] = {}
        self.crowded: dict[int, int] = {}
        for clique in conflicts.cover(items, SAME_BREAK):
            for place in sorted({place for item in clique for place in model.columns_of[item]} - {model.bin}):
                self.cliques[place].append(tuple(item for item in clique if place in model.columns_of[item]))
        self.always = always_crowded(model.arrays, items)

    def _stake(self, column: int) -> float:
        return float(self.share * self.model.arrays.value[self.model.placements[column]] / MICRO)

    def _present(self, place: int) -> list[int]:
        """Columns that add up to 1 if any of the items is in the break."""
        if place not in self.presence:
            sums = [[self.model.columns_of[item][place] for item in clique] for clique in self.cliques[place]]
            self.presence[place] = sums[0] if len(sums) == 1 else [self.model.column()]
            for columns in sums if len(sums) > 1 else ():
                self.model.at_least_sum(self.presence[place][0], columns)
        return self.presence[place]

    def _add_rows(self, place: int, neighbour: int) -> None:
        model, conflicts, early = self.model, self.conflicts, min(place, neighbour)
        barred = [
            rivals
            for rivals, reach in zip(conflicts.rivals, conflicts.reach, strict=True)
            if reach[early] > early
        ]
        there = {item for clique in self.cliques[neighbour] for item in clique}
        for clique in self.cliques[place]:
            exposed = [
                i for i in clique if i not in self.always and there.difference((i,), *(b[i] for b in barred))
            ]
            columns = [c for item in exposed if self._stake(c := model.columns_of[item][place]) > 0]
            for column in columns:
                if column not in self.crowded:
                    self.crowded[column] = model.column(-self._stake(column))
                    model.at_least_sum(column, [self.crowded[column]])
            if columns:
                held, paid = [*self._present(neighbour), *columns], [self.crowded[c] for c in columns]
                model.row(held + paid, [1.0] * len(held) + [-1.0] * len(paid), high=1)

    def add(self) -> None:
        for item in self.always:
            for place, column in self.model.columns_of[item].items():
                self.model.linear.objective[column] -= self._stake(column) * (place != self.model.bin)
        for place in self.cliques:
            for neighbour in (place - 1, place + 1):
                if neighbour in self.cliques:
                    self._add_rows(place, neighbour)


def add_crowding(model: PlacementModel, conflicts: Conflicts) -> None:
    for share, items in crowds_of(model.arrays):
        _Crowd(model, conflicts, items, share).add()
