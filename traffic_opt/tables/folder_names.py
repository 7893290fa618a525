"""How the name of a file or a sheet is compared with the name of a table."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from traffic_opt.model import name_key

_LEAST_LIKENESS = 0.82
_MARK_OF_A_COPY = re.compile(r"^copy of |( - copy| copy( \d+)?| ?\(\d+\))+$")


def word_key(text: str) -> str:
    """`Rate Card`, `rate_card` and `rate-card` are one name."""
    return re.sub(r"[ _.-]+", "", name_key(text))


def misspelling_of(text: str, names: Iterable[str]) -> str | None:
    """The name that the text is closest to, if it is close to any."""
    by_key = {word_key(name): name for name in names}
    close = get_close_matches(word_key(text), by_key, n=1, cutoff=_LEAST_LIKENESS)
    return by_key[close[0]] if close else None


def copy_of(text: str, names: Iterable[str]) -> str | None:
    """The name that a browser or a file manager made this from, as `Lines (1)` from `lines`."""
    original = word_key(_MARK_OF_A_COPY.sub("", name_key(text)))
    return next((name for name in names if word_key(name) == original), None)
