"""What ratings files call things."""

import re

from traffic_opt.api import name_key
from traffic_opt.tables import Cell, cell_text

# The likeliest name comes first, and wins where a file has two.
HEADINGS = {
    "date": (
        "broadcast date", "date", "dates", "air date", "telecast date", "report date", "start date", "day",
    ),
    "start": (
        "start", "start time", "telecast start time", "program start time", "time", "times", "air time",
        "timeband", "timebands", "time period", "quarter hour", "qtr hr", "qh", "half hour", "minute",
        "time slot", "slot", "from", "date time", "timestamp",
    ),
    "end": ("end", "end time", "telecast end time", "program end time", "to", "time slot"),
    "length": ("duration", "length", "minutes", "duration (min)", "dur", "total duration"),
    "station": ("station", "viewing source", "network", "channel", "call letters", "originator", "net"),
    "market": ("market", "geography", "dma", "market name", "region"),
    "stream": ("stream", "data stream", "data streams", "playback period", "viewing type"),
    "program": ("program", "programme", "program name", "programme name", "title", "telecast", "show"),
    "demo": ("demo", "demos", "demographic", "demographics", "target", "target audience"),
}  # fmt: skip
DATE_CAPTIONS = {
    "date", "dates", "broadcastdate", "airdate", "telecastdate", "daterange", "period", "reportperiod", "day",
}  # fmt: skip
WEEKDAY_HEADINGS = ("weekdays", "days", "days of week", "day of week", "weekday", "day")
NUMBER = re.compile(r"[.,]?\d[\d.,]* ?%?")
MISSING = ("-", "--", "---", "–", "—", ".", "*", "**", "<<", "n/a", "na", "n.a.", "#n/a", "nan", "null")
TOTAL = re.compile(r"(?:grand |sub-? ?)?(?:totals?|averages?|avg\.?|mean|sum)(?:[ :].*)?", re.IGNORECASE)
SUMMARY = re.compile(
    r"(?:(?:grand|sub|daily|day|week(?:ly)?|month(?:ly)?|report|overall|daypart|station|program|prime)[- ]?)?"
    r"(?:totals?|averages?|avg\.?)(?: (?:day|average|for .*|of all .*))?:?|whole day|all (?:day|programs)"
    r"|.*(?:總平均|总平均)|平均|總計|总计|合計|合计",
    re.IGNORECASE,
)
"""Stricter than `TOTAL`, for cells that may hold a program's title."""
WEEKDAY = re.compile(
    r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?|mo|tu|we|th|fr|sa|su|[mtwrfs]",
    re.IGNORECASE,
)
LOCAL_TV_VIEW = re.compile(r"local tv view|viewing source", re.IGNORECASE)
US_REPORT = re.compile(r"local tv view|npower|viewing source|\(x\.x+\)|\bus aa\b", re.IGNORECASE)
THOUSANDS = re.compile(r"\(?(?<![\d,.])['’]?000 ?['’]?s?(?!\d)\)?|\(?\b(?:in )?thousands\b\)?", re.IGNORECASE)

_STREAM = re.compile(
    r"(?<![^\W_])(?:c[37]|l(?:ive)? ?\+ ?(?:sd|same day|\d\d?(?: days?)?)|live(?: only)?)(?![^\W_])",
    re.IGNORECASE,
)
_METRICS = {
    kind: re.compile(rf"(?<![^\W_])(?:{words})(?![^\W_])", re.IGNORECASE)
    for kind, words in {
        "other": r"shr|share|hut|put|cume|reach|index|indicator|vpvh|cvg|coverage|in-?tab|sample|peak",
        "program": r"(?:dom )?(?:pgm|program) name",
        "universe": r"universe(?: estimates?)?|ue",
        "impressions": r"impressions?|imps?|proj(?:ection)?|viewers|audience",
        "rating": r"ratings?|rtg|tvr|amr ?%|aa ?%",
        "value": r"values?",
    }.items()
}
_CLOCK = r"\d\d?(?::\d\d)? ?(?:[apx]\.?m?\.?|[nm])?"
_DAYPART = re.compile(
    rf"(?P<days>\D*?)[ (]*(?P<times>{_CLOCK} ?[-–] ?{_CLOCK})\)?(?P<after>\D*)", re.IGNORECASE
)
_DAY = rf"(?<![a-z'])(?:week(?:day|end)s?|{WEEKDAY.pattern})(?![a-z])"
_DAYS = re.compile(rf"{_DAY}(?:(?:[-–/,& ]| to )+{_DAY})*", re.IGNORECASE)
_TRIMMINGS = re.compile(r"\(x+(?:\.x+)?\)|\(units\)|\(%\)|%|\b(?:us|aa|avg|average)\b", re.IGNORECASE)


def key(cell: Cell) -> str:
    return re.sub(r"[ _.:*?-]+", "", name_key(cell_text(cell)))


def label_key(cell: Cell) -> str:
    """Local TV View adds `/ Metrics` to the heading of its last column of labels."""
    return key(cell).removesuffix("/metrics")


def daypart_in(text: str) -> tuple[str, str]:
    """The weekdays and the times, if any, in a name such as `M-F 6a-9a` or `Prime (M-Su 8p-11p)`."""
    match = _DAYPART.fullmatch(text)
    words = f"{match['days']} {match['after']}" if match else text
    days = _DAYS.search(words)
    return (days[0] if days else words).strip(" ()"), match["times"] if match else ""


def stream_in(text: str) -> tuple[str, str]:
    """The stream that a text names, in one spelling, and the rest of the text."""
    match = _STREAM.search(text)
    if not match:
        return "", text
    name = re.sub(r" |days?$|only", "", match[0].lower().replace("same day", "sd")).upper()
    return re.sub(r"^L(?:IVE)?", "Live", name), _tidied(text.replace(match[0], " "))


def metric_in(text: str) -> tuple[str, str]:
    """What a heading such as `P18-49 US AA Proj (000 s)` measures, and the rest of the heading."""
    kind = next((kind for kind, pattern in _METRICS.items() if pattern.search(text)), "")
    if kind in ("", "impressions", "value") and "%" in text:
        kind = "rating"
    if not kind and THOUSANDS.search(text):
        kind = "impressions"
    if not kind:
        return "", text
    for pattern in (THOUSANDS, *_METRICS.values()):
        text = pattern.sub(" ", text)
    return kind, _tidied(_TRIMMINGS.sub(" ", text.replace("_", " ")))


def _tidied(text: str) -> str:
    return " ".join(text.split()).strip(" -_|:,/.()[]")
