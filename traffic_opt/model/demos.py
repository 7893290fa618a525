"""One spelling for each demo."""

import re
from functools import lru_cache

from traffic_opt.base.text import fold, visible

_WHO = (
    dict.fromkeys(("p", "a", "ad", "adult", "adults", "person", "persons", "people", "pers", "all"), "P")
    | dict.fromkeys(("f", "w", "wo", "wm", "woman", "women", "female", "females"), "F")
    | dict.fromkeys(("m", "mn", "man", "men", "male", "males"), "M")
)
_HOMES = {"hh", "hhs", "hhld", "hhlds", "household", "households", "homes", "tv households", "tv hh"}
_AGES = re.compile(r"([a-z]+)[ ._]*(\d\d?) ?(?:(?:-|_|to) ?(\d\d?)|\+|plus|and over)|([a-z]+) ?(\d\d)(\d\d)")


@lru_cache(maxsize=4096)
def _known(text: str) -> str | None:
    try:
        text = fold(visible(text))
    except ValueError:
        return None
    if text in _HOMES:
        return "HH"
    match = _AGES.fullmatch(text)
    if not match:
        return None
    who, youngest, oldest = match.group(1, 2, 3) if match[1] else match.group(4, 5, 6)
    if who not in _WHO or int(youngest) > int(oldest or 99):
        return None
    return f"{_WHO[who]}{int(youngest)}" + ("+" if oldest in (None, "99") else f"-{int(oldest)}")


def normal_demo(text: str) -> str:
    """`Adults 18-49` is P18-49, `WO 25-54` is F25-54, `Households` is HH. An unknown name stays as it is."""
    return _known(text) or text.strip()


def is_demo(text: str) -> bool:
    """Whether `normal_demo` knows this spelling."""
    return _known(text) is not None
