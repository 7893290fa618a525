"""Positions in a break, as orders word them."""

import re

from traffic_opt.tables import Cell, cell_text

_COUNTS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_NUMBERS = {word: number for words in (_COUNTS, _ORDINALS) for number, word in enumerate(words, 1)}
_NUMBERS |= {f"{number}{end}": number for number in range(1, 100) for end in ("", "st", "nd", "rd", "th")}


def parse_positions(cell: Cell) -> frozenset[int]:
    """1 is first and -1 is last. `any` gives none, which lifts a wider row's position."""
    text = " ".join(cell_text(cell).lower().replace("–", "-").split()).removesuffix(" in break")
    if text in ("any", "none"):
        return frozenset()
    return frozenset(place for part in re.split(r"[,;/|]| or ", text) for place in _places(part.strip()))


def _places(text: str) -> list[int]:
    if text == "last":
        return [-1]
    if text in _NUMBERS:
        return [_NUMBERS[text]]
    back = re.fullmatch(r"-(\d+)|(\w+)[- ](?:to[- ])?last", text)
    if back and (number := _NUMBERS.get(back[1] or back[2])) and back[2] != "first":
        return [-number]
    head, _, tail = text.replace(" - ", "-").replace(" ", "-").partition("-")
    if head in ("first", "last") and (tail in _COUNTS or tail.isdigit()) and tail in _NUMBERS:
        return [place if head == "first" else -place for place in range(1, _NUMBERS[tail] + 1)]
    if "-" in text and 0 < _NUMBERS.get(head, 0) <= _NUMBERS.get(tail, 0):
        return list(range(_NUMBERS[head], _NUMBERS[tail] + 1))
    raise ValueError("is not a position like first, last, first three, last two or 2")
