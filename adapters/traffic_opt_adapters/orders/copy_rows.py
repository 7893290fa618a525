"""One row of the copy table."""

from collections.abc import Mapping
from dataclasses import dataclass

from traffic_opt.api import DAY, Copy, CopyInstruction, Log, Ticks, Window, name_key
from traffic_opt.tables import Row
from traffic_opt_adapters.orders.orders import Orders
from traffic_opt_adapters.orders.pairs import pair_kind
from traffic_opt_adapters.orders.windows import read_windows

OWNERS = ("advertiser", "brand", "deal", "contract", "line")
"""From the widest to the narrowest."""
MOST_AIRINGS = 10_000


@dataclass(frozen=True)
class CopyRow:
    row: Row
    owner: Mapping[str, str]
    lengths: tuple[Ticks, ...]
    """Two for paired copy. None at all in a row that assigns a spot, and gives no length."""
    kind: str
    """Of pair; blank for any."""
    instruction: CopyInstruction


def _whole(row: Row, column: str) -> int | None:
    number = row.number(column)
    if number is not None and not (0 <= number <= MOST_AIRINGS and number == int(number)):
        raise row.error(column, f"is not a whole number from 0 to {MOST_AIRINGS:,}")
    return None if number is None else int(number)


def _copy(row: Row, prefix: str, log: Log) -> Copy:
    """What the row leaves out is taken from a spot of the log that has this copy."""
    code, house = row.id(f"{prefix}code"), row.id(f"{prefix}house_number")
    given = Copy(code=code, house_number=house, title=row.text(f"{prefix}title"))
    for name, text in given:
        if not "".join(text.split()).isprintable():
            raise row.error(prefix + name, "has a character that a log cannot hold")
    if not given.mark:
        return given
    keys = name_key(code), name_key(house)
    alike = (
        spot.own_copy
        for spot in log.spots
        if name_key(spot.copy_code) == keys[0] != "" or name_key(spot.house_number) == keys[1] != ""
    )
    known = next(filter(given.is_same, alike), Copy())
    title = " ".join(given.title.split()) or known.title or given.mark
    return Copy(code=code or known.code, house_number=house or known.house_number, title=title)


def _lengths(row: Row, paired: bool) -> tuple[Ticks, ...]:
    if row.id("spot") and row.length("length") is None:
        return ()
    first = row.need(row.length, "length")
    lengths = (first, row.length("second_length") or first) if paired else (first,)
    for column, length in zip(("length", "second_length"), lengths, strict=False):
        if not 0 < length <= DAY:
            raise row.error(column, "is not the length of a spot")
    return lengths


def read_copy_row(row: Row, log: Log, orders: Orders) -> CopyRow:
    first, second = _copy(row, "", log), _copy(row, "second_", log)
    if not first.mark:
        raise row.error(None, "the row gives neither a code nor a house number")
    owner = {name: text for name in OWNERS if (text := row.text(name))}
    if not (owner or row.id("spot")):
        raise row.error(
            None, "the row does not say whose copy it is. Give an advertiser, brand, deal or contract."
        )
    if "line" in owner:
        row.need(row.id, "contract")
    if row.text("kind") and not second.mark:
        raise row.error("kind", "needs the copy of the pair's other half, in second_code")
    count, percent = _whole(row, "count"), row.percent("percent")
    if percent is not None and not 0 <= percent <= 100:
        raise row.error("percent", "is not between 0 and 100")
    if count is not None and percent is not None:
        raise row.error("percent", "is given as well as a count. Keep one of them.")
    windows, doubts = read_windows(row, log.day.starts_at, open_ended=True)
    orders.freeze(doubts)  # a warning: they are the copy's times, not a spot's
    instruction = CopyInstruction(
        copies=(first, second) if second.mark else (first,),
        count=count,
        percent=percent,
        aired=_whole(row, "aired") or 0,
        windows=tuple(Window(**given) for given in windows or [{}]),
        programs=row.names("programs"),
        barred_programs=row.names("barred_programs"),
        source=row.place,
    )
    kind = pair_kind(row) if row.text("kind") else ""
    return CopyRow(row, owner, _lengths(row, bool(second.mark)), kind, instruction)
