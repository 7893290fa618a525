"""Telling whether text that is not Unicode is plainly Western, as Excel saves it in the Americas."""

import re

CODE_PAGE = "cp1252"
_SHOWN = 3
# Icelandic letters are left out: the same bytes are common Turkish and Czech ones.
_LETTERS = set("àáâãäåæçèéêëìíîïñòóôõöøùúûüß")
_PAIRS = {"çã", "çõ", "çú", "ää", "öö", "äö", "éé", "ñá", "ñé", "ñí", "ñó", "íñ", "úñ", "äß", "öß", "üß"}
_RUN = re.compile(r"[À-ÿ]+|[^\x00-\x7f\xa0]")
_WORD = re.compile(r"[^\s,;|\"]*[^\x00-\x7f][^\s,;|\"]*")


def western_text(data: bytes) -> str | None:
    """None unless each byte past ASCII makes sense where it stands, which other scripts' bytes do not."""
    try:
        text = data.decode(CODE_PAGE)
    except UnicodeDecodeError:
        return None
    if not data.decode("utf-8", "ignore").isascii():  # some of it is UTF-8
        return None
    for run in _RUN.finditer(text):
        start, end = run.span()
        if not _fits(text[max(start - 2, 0) : start].rjust(2), run[0], text[end : end + 1] or " "):
            return None
    return text


def _fits(before: str, run: str, after: str) -> bool:
    follows, precedes = before[-1].isalpha(), after.isalpha()
    if run.lower() in _LETTERS or run.lower() in _PAIRS:
        capital_inside = before[-1].islower() and not run.islower()  # how a Mac's quotation marks come out
        return (follows or precedes or before[-1] + run + after == " à ") and not capital_inside
    if run == "’":  # Kellogg’s and L’Oréal, but not a Mac's Garc’a
        return follows and (after in "st" or not after.islower() or not before[0].isalpha())
    if run in ("–", "—", "€", "£", "¢", "°"):
        return not (follows or precedes)
    return run in ("®", "™", "©", "…") and not precedes


def guess_note(text: str) -> str:
    """Shows some of the words, so that a wrong guess is seen at once."""
    first = re.search(r"[^\x00-\x7f]", text)
    start = max(first.start() - 30, 0) if first else 0
    words = list(dict.fromkeys(_WORD.findall(text[start : start + 1000])))[:_SHOWN]
    return f"the text is not Unicode, and was read as {CODE_PAGE}: {', '.join(f'{w!r:.40}' for w in words)}"
