"""Figures and names as people read them."""

import math
import re

# Control codes, lone surrogates, and the marks that reverse the text that follows them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One line that cannot drive a terminal."""
    return _UNPRINTABLE.sub(lambda match: " " if match[0].isspace() else "\ufffd", text)


def dollars(amount: float, *, signed: bool = False) -> str:
    """`$1,234` or `-$5.50`: cents only where they matter."""
    size = abs(round(amount, 2))
    sign = "" if not size else "-" if amount < 0 else "+" if signed else ""
    return f"{sign}${size:,.{2 if 0 < size < 100 else 0}f}"


def percent_up(percent: float) -> str:
    """Rounded up to a hundredth, so that "within" stays true."""
    return f"{math.ceil(round(100 * percent, 6)) / 100:.2f}%"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
