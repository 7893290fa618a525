"""Finds the spot of the log behind each airing. An as-run file may have the log's ids, its own, or none."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from traffic_opt.base.clock import MINUTE
from traffic_opt.stewardship.airing_rows import entry_of
from traffic_opt.stewardship.coverage import Client
from traffic_opt.store.tables.stewardship import AiringRow

SAME_BREAK = 2 * MINUTE


def _id(row: AiringRow) -> str:
    return row.spot.partition("#")[0]  # readers tell a repeated id apart as `id#2`


def _by_client(rows: Sequence[AiringRow], indexes: Sequence[int]) -> dict[Client, list[int]]:
    groups: dict[Client, list[int]] = defaultdict(list)
    for index in indexes:
        groups[entry_of(rows[index]).client].append(index)
    return groups


def _unlikeness(planned: AiringRow, aired: AiringRow) -> tuple[bool, bool, bool, bool, int]:
    """The time comes before the id, because some formats number their spots by row."""
    apart = abs(planned.clock - aired.clock)
    other_id, other_deal = _id(planned) != _id(aired), planned.deal != aired.deal
    return apart > SAME_BREAK, other_id, other_deal, planned.length != aired.length, apart


def _candidates(
    planned: Sequence[AiringRow], aired: Sequence[AiringRow], paired: dict[int, int]
) -> Iterator[tuple[int, int]]:
    """Any two of one client that have no partner yet."""
    taken = set(paired.values())
    spots = _by_client(planned, [at for at in range(len(planned)) if at not in taken])
    airings = _by_client(aired, [at for at in range(len(aired)) if at not in paired])
    for client, own in airings.items():
        for other in filter(client.is_same, spots):
            yield from ((airing, spot) for airing in own for spot in spots[other])


def pair_up(planned: Sequence[AiringRow], aired: Sequence[AiringRow]) -> dict[int, int]:
    """For the index of each airing that has a spot, the index of that spot. No spot is used twice."""
    free, paired = {row.spot: at for at, row in enumerate(planned)}, {}
    for at, row in enumerate(aired):  # nearly all aired as they were logged, and are found quickly
        spot = free.get(row.spot)
        on_time = spot is not None and abs(planned[spot].clock - row.clock) <= SAME_BREAK
        if spot is not None and on_time and entry_of(planned[spot]).client.is_same(entry_of(row).client):
            paired[at] = free.pop(row.spot)
    taken = set(paired.values())
    candidates = _candidates(planned, aired, paired)
    for at, spot in sorted(candidates, key=lambda pair: _unlikeness(planned[pair[1]], aired[pair[0]])):
        if at not in paired and spot not in taken:
            paired[at] = spot
            taken.add(spot)
    return paired


def with_second_tries(
    planned: Sequence[AiringRow], aired: Sequence[AiringRow], paired: dict[int, int]
) -> dict[int, int]:
    """A spot that is listed as missed, and again as aired under its id, has both of those rows."""
    missed = {_id(planned[spot]): spot for at, spot in paired.items() if not aired[at].aired}
    tries = {}
    for at, row in enumerate(aired):
        spot = missed.get(_id(row)) if row.aired and at not in paired else None
        if spot is not None and entry_of(planned[spot]).client.is_same(entry_of(row).client):
            tries[at] = missed.pop(_id(row))
    return paired | tries
