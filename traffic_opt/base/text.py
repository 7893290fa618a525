"""Figures and names as people read them."""

import math
import re
import unicodedata

# Control codes, lone surrogates, and the marks that reverse the text that follows them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060"))
_PUNCTUATION = dict.fromkeys(map(ord, "‐‑‒–—−"), "-") | {ord("’"): "'", ord("٫"): "."}


def visible(text: str) -> str:
    """Without the spaces around it, and the marks of zero width that copying and pasting leaves."""
    return (text if text.isascii() else text.translate(_INVISIBLE)).strip()


def fold(text: str) -> str:
    """Lower case, with plain digits, dashes and single spaces. Raises ValueError at 200 characters."""
    text = text[:200]
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_PUNCTUATION)
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    if len(text) >= 200:
        raise ValueError("is too long")
    return " ".join(text.lower().split())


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


def printable_in_page(value: object) -> object:
    """For Jinja's `finalize`: users' text is made printable, and markup and figures pass as they are."""
    return printable(value) if isinstance(value, str) and not hasattr(value, "__html__") else value
