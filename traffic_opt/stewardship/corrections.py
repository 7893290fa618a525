"""Which airings of earlier files give way to a new one.

Beyond its hours, a file's silence takes back no airing of a logged spot, unless it is a new version of the
file that had it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from traffic_opt.stewardship.coverage import EDGE, Cover, Entry
from traffic_opt.stewardship.pairing import SAME_BREAK, pair_up
from traffic_opt.store.tables.stewardship import AiringRow


class Earlier(NamedTuple):
    """An airing on record, with the file that it came in."""

    row: AiringRow
    entry: Entry
    file: Cover


def only_corrects(cover: Cover, spots: int, concerned: Sequence[Earlier]) -> bool:
    """Whether a file of so many spots is too short to be the full list of its hours."""
    spanned = [one.file for one in concerned if cover.spans(one.entry)]
    # A few corrected rows look just like a post log, so that cannot overrule the station's log by silence.
    of_the_station = sum(not (file.is_a_post_log or cover.is_new_version_of(file)) for file in spanned)
    return len(spanned) >= 2 * spots or (cover.is_a_post_log and of_the_station > spots)


def _by_zone(
    earlier: Sequence[Earlier], rows: Sequence[AiringRow]
) -> Iterator[tuple[list[Earlier], list[AiringRow]]]:
    zones: dict[str, list[Earlier]] = defaultdict(list)
    for one in earlier:
        zones[one.entry.zone].append(one)
    for zone, own in zones.items():
        yield own, [row for row in rows if not (zone and row.zone) or row.zone == zone]


def _at_another_time(
    earlier: Sequence[Earlier], rows: Sequence[AiringRow], planned: Sequence[AiringRow]
) -> Iterator[Earlier]:
    """Both files have it under the log's id. Pairing sees through ids that only count rows."""

    def by_id(airings: Sequence[AiringRow]) -> dict[int, int]:
        pairs = pair_up(planned, airings).items()
        return {spot: at for at, spot in pairs if airings[at].spot == planned[spot].spot}

    new = {spot for spot, at in by_id(rows).items() if rows[at].aired}
    return (earlier[at] for spot, at in by_id([one.row for one in earlier]).items() if spot in new)


def _without_a_spot(
    earlier: Sequence[Earlier], rows: Sequence[AiringRow], planned: Sequence[AiringRow]
) -> list[Earlier]:
    """The log has none left for these, once the new file's airings have theirs."""
    taken = set(pair_up(planned, rows).values())
    left = [spot for at, spot in enumerate(planned) if at not in taken]
    paired = pair_up(left, [one.row for one in earlier])
    return [one for at, one in enumerate(earlier) if at not in paired]


def _nearest(cover: Cover, earlier: Sequence[Earlier], rows: Sequence[AiringRow]) -> Iterator[Earlier]:
    """A table may round its times, or give a missed spot the time that it was logged at."""
    for at, old in pair_up([one.row for one in earlier], rows).items():
        if cover.spans(earlier[old].entry) or abs(rows[at].clock - earlier[old].row.clock) <= SAME_BREAK:
            yield earlier[old]


def dropped_by_its_new_version(cover: Cover, beyond: Sequence[Earlier]) -> list[Earlier]:
    """A station's log that lacks more than a break at one end has been cut short, and not corrected."""
    own = [one for one in beyond if cover.is_new_version_of(one.file)]
    own = [one for one in own if cover.may_have_dropped(one.entry, one.file)]
    before = [one.entry.time for one in own if one.entry.time < cover.times[0]]
    after = [one.entry.time for one in own if one.entry.time > cover.times[1]]
    is_cut = any(max(times) - min(times) > EDGE for times in (before, after) if times)
    return [] if is_cut and not all(one.file.is_a_post_log for one in own) else own


def corrected(
    cover: Cover,
    concerned: Sequence[Earlier],
    rows: Sequence[AiringRow],
    planned: Sequence[AiringRow],
    *,
    is_whole: bool,
) -> Iterator[Earlier]:
    """Of one day's airings that the file does not span or repeat, those that its `rows` stand in for.

    `is_whole` says that it has enough airings to be a new version of what is on record.
    """
    for earlier, own in _by_zone(concerned, rows):
        yield from _at_another_time(earlier, own, planned)
        if cover.clients is None and not cover.only_corrects:
            continue
        spare = _without_a_spot(earlier, own, planned)
        yield from _nearest(cover, spare, own)
        if is_whole and cover.is_a_post_log:
            yield from (
                one for one in spare if one.file.is_a_post_log and cover.may_have_dropped(one.entry, one.file)
            )
