"""Which spots stand against which, and which go together."""

from collections.abc import Iterator, Sequence

from traffic_opt.api import BIN, Log

Ids = frozenset[str]


def across(spots: Ids, others: Ids, sides: Sequence[Ids]) -> Iterator[tuple[Ids, Ids]]:
    """Blocks that cover, once each, the pairs of a spot and an other from two of these disjoint sides.

    Halving names each spot about log(sides) times; a block for each two sides would be quadratic.
    """
    if len(sides) < 2:
        return
    halves = sides[: len(sides) // 2], sides[len(sides) // 2 :]
    left, right = (frozenset[str]().union(*half) for half in halves)
    blocks = (
        (left & spots, right & others),
        ((left & others) - spots, right & spots),
        (left & others & spots, (right & spots) - others),
    )
    yield from (block for block in blocks if all(block))
    for half in halves:
        yield from across(spots, others, half)


def disjoint(groups: Sequence[Ids]) -> list[Ids]:
    """A spot that is in several groups goes with those that are in just the same ones."""
    member_of: dict[str, list[int]] = {}
    for number, group in enumerate(groups):
        for spot in group:
            member_of.setdefault(spot, []).append(number)
    alike: dict[tuple[int, ...], set[str]] = {}
    for spot, numbers in member_of.items():
        alike.setdefault(tuple(numbers), set()).add(spot)
    return [frozenset(alike[numbers]) for numbers in sorted(alike)]


class Matchmaker:
    """Pairs spots off, each at most once. Those that the orders pair are taken already."""

    def __init__(self, log: Log, *, consecutive: bool) -> None:
        self.log, self.consecutive = log, consecutive
        self.taken = {spot for link in log.whole_links for spot in (link.first, link.second)}
        self.airing = [item for items in log.lineup.values() for item in items]
        self.following = dict(zip(log.break_by_id, list(log.break_by_id)[1:], strict=False)) | {BIN: BIN}

    def pairs(self, firsts: Ids, seconds: Ids) -> Iterator[tuple[str, str]]:
        """Spots that are together go first, so that a stray spot cannot shift every later pair."""
        place = self.log.place_of
        ones, twos = ([spot for spot in self.airing if spot in side] for side in (firsts, seconds))
        waiting: dict[str | None, list[str]] = {}
        for two in twos:
            waiting.setdefault(place[two], []).append(two)
        for one in ones:
            there = self.following.get(place[one]) if self.consecutive else place[one]
            yield from self._take(one, waiting.get(there, []))
        for one in ones:
            yield from self._take(one, twos)

    def _take(self, one: str, candidates: list[str]) -> Iterator[tuple[str, str]]:
        free = (two for two in candidates if two != one and two not in self.taken)
        if one not in self.taken and (two := next(free, None)):
            self.taken |= {one, two}
            yield one, two
