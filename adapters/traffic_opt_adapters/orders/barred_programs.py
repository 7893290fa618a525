"""A barred program that is written otherwise than in the log would bar nothing."""

import re
from collections.abc import Collection, Iterator, Sequence
from difflib import SequenceMatcher

from traffic_opt.api import Log, name_key
from traffic_opt_adapters.orders.orders import Doubt, Orders

_LEAST_LIKENESS = 0.72
_NOTHING = {"", "none", "na", "no", "nil"}


def _words(name: str) -> list[str]:
    plain = name_key(name).replace("&", " and ").replace("'", "").replace("’", "")
    return [word for word in re.findall(r"[^\W_]+", plain) if word != "the"]


def _within(part: list[str], whole: list[str]) -> bool:
    return bool(part) and set(part) <= set(whole)


def _abbreviates(short: str, long: str) -> bool:
    """`GMA`, `Mrng Tlk`."""
    letters = iter(long)
    return len(short) > 1 and short[0] == long[:1] and all(letter in letters for letter in short)


def may_mean(written: str, name: str) -> bool:
    """Whether someone who wrote the one may have meant the other."""
    one, two = _words(written), _words(name)
    first, second = "".join(one), "".join(two)
    if _within(one, two) or _within(two, one):
        return True
    numbers = [re.findall(r"\d+", text) for text in (first, second)]
    if all(numbers) and numbers[0] != numbers[1]:  # News at 6 is not News at 11
        return False
    alike = sorted(first) == sorted(second) or SequenceMatcher(None, first, second).ratio() >= _LEAST_LIKENESS
    one_letter_off = len(first) == len(second) and sum(map(str.__ne__, first, second)) == 1
    return alike or one_letter_off or _abbreviates(first, second) or _abbreviates(second, first)


def _may_be_meant(barred: str, program: str, log: Log, known: Collection[str]) -> bool:
    if name_key(barred) in known:  # the name is right, but a repeat may be logged under a longer one
        return _words(program)[: len(_words(barred))] == _words(barred)
    genres = map(name_key, log.programs.get(program, {}).values())
    return (
        any(may_mean(part, program) for part in {barred, *re.split("[,/]", barred)})
        or name_key(barred) in genres
    )


def _doubts(barred: Sequence[str], log: Log, aired: dict[str, str], listed: set[str]) -> Iterator[Doubt]:
    barred = [name for name in barred if "".join(_words(name)) not in _NOTHING]
    if barred and not aired:
        yield Doubt(
            "Spots have barred programs, but the log does not say which program any break is in.",
            "Export the programs too. In a spot table, name their column under [plugins.spot_table.columns].",
        )
    still_open = sorted(aired.keys() - set(map(name_key, barred)))
    known = listed | aired.keys()
    for name in barred:
        others = (aired[key] for key in still_open if not {key, name_key(name)} <= listed)
        if close := next((other for other in others if _may_be_meant(name, other, log, known)), None):
            yield Doubt(
                f"The barred program {name!r} may mean {close!r}, which it does not bar.",
                "Write each name as the log does, with semicolons between them. "
                "If these are two programs, list both in the programs table.",
            )


def check_barred_programs(log: Log, orders: Orders) -> None:
    """Freezes the spots whose bars may have missed, and names the bars that meet no program."""
    spots: dict[tuple[str, ...], list[str]] = {}
    for spot in log.spots if log.breaks else ():
        if barred := spot.barred_programs + spot.not_in_or_next_to:
            spots.setdefault(barred, []).append(spot.id)
    aired = {name_key(brk.program): brk.program for brk in log.breaks if brk.program.strip()}
    listed = {name_key(row.text("program")) for row in orders.rows("programs")}
    for barred, items in spots.items():
        doubts = list(_doubts(barred, log, aired, listed))
        orders.freeze(doubts, items)
        for name in () if doubts else barred:
            if name_key(name) not in aired and "".join(_words(name)) not in _NOTHING:
                orders.idle.setdefault("barred programs", []).append(name)
