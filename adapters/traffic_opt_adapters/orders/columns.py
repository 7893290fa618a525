"""The tables, and the columns of each."""

from collections.abc import Collection
from dataclasses import replace

from traffic_opt.tables import Column


def _loose(headings: str) -> tuple[str, ...]:
    return tuple(headings.split(", "))


def _only_loosely(column: Column, *, but: Collection[str] = ()) -> Column:
    """For a table in which a site may already have a column of this name, which its rules read."""
    headings = (column.name, *column.aliases, *column.loose)
    return Column(column.name, loose=[heading for heading in headings if heading not in but], by_name=False)


def _new(name: str, headings: str) -> Column:
    return Column(name, loose=(name, *_loose(headings)), by_name=False)


_DEAL = Column("deal", ("deal id", "deal name"), loose=_loose("deal #, deal no, deal number"))
_CONTRACT = Column(
    "contract",
    ("contract number", "contract no", "contract #", "contract id"),
    loose=_loose("order, order #, order no, order number, order id, contract num"),
)
_LINE = Column(
    "line",
    ("line number", "line no", "line #"),
    loose=_loose("ln, line id, line num, order line, contract line"),
)
_SPOT_NAMES = ("id", "spot id", "spot number", "spot #", "event id")
_HOUSE_NUMBER = Column(
    "house_number", ("house", "house no", "house #", "house id"), loose=_loose("material id, cart, cart #")
)
_DEMO = Column("demo", ("demographic",), loose=_loose("target, target demo, primary demo"))
_START = Column("start", ("start time", "from", "window start"))
_END = Column("end", ("end time", "to", "window end"))
_FIRST_DATE = Column(
    "first_date",
    ("start date", "flight start"),
    loose=_loose("flight start date, from date, date from, begin date, effective date"),
)
_LAST_DATE = Column(
    "last_date",
    ("end date", "flight end"),
    loose=_loose("flight end date, to date, date to, thru date, through date, stop date"),
)
_NAMES = (
    Column("advertiser", ("advertiser name",), loose=_loose("client, client name, adv")),
    Column("brand", ("brand name",), loose=_loose("product, product name")),
    Column("category", ("product category",), loose=_loose("product code, product type, conflict code")),
)
_RESTRICTIONS = (
    replace(
        _START,
        loose=_loose("time from, from time, begin time, time start, earliest, earliest time, not before"),
    ),
    replace(
        _END, loose=_loose("time to, to time, stop time, time end, until, latest, latest time, not after")
    ),
    Column(
        "window",
        ("time", "times"),
        loose=_loose(
            "time period, time periods, time window, time range, time slot, time band, air time, air times, "
            "hours, windows, rotation, rotator, start/end time, start-end, ordered time, ordered times, "
            "sold time, days/times, day/time, days & times, time restriction, time restrictions"
        ),
    ),
    _new("daypart", "dayparts, dp, daypart name, daypart code, ordered daypart, sold daypart"),
    Column(
        "days",
        ("weekdays",),
        loose=_loose(
            "day, day(s), days of week, day of week, dow, air days, valid days, ordered days, mtwtfss"
        ),
    ),
    _FIRST_DATE,
    _LAST_DATE,
    Column(
        "programs",
        ("program", "programmes", "allowed programs"),
        loose=_loose(
            "show, shows, programme, program(s), program name, program title, show name, show title, "
            "pgm, prog, allowed shows, ordered program, sold program, only in, air only in, must air in"
        ),
    ),
    Column(
        "barred_programs",
        ("barred", "barred programmes", "excluded programs"),
        loose=_loose(
            "barred program, barred show, barred shows, excluded program, excluded shows, exclude, "
            "exclusions, exclude programs, program exclusions, show exclusions, do not air, do not air in, "
            "do not run in, dna, not in, never in, "
            "avoid, avoid programs, restricted programs, blocked programs, hit list"
        ),
    ),
    _new(
        "not_in_or_next_to",
        "not in or adjacent to, not in or near, not adjacent to program, not next to program, "
        "no adjacency to, barred adjacencies",
    ),
    Column(
        "position",
        ("positions",),
        loose=_loose(
            "pos, pod position, break position, position in break, pib, fixed position, ordered position, "
            "sold position"
        ),
    ),
    Column("no_rival_adjacent", ("no rival", "no rival next to it"), loose=("no competitor adjacent",)),
    Column(
        "locked",
        ("lock",),
        loose=_loose(
            "do not move, don't move, dont move, dnm, no move, fixed, fixed spot, frozen, freeze, pinned, "
            "is locked, locked spot, lock flag, immovable"
        ),
    ),
    _new("movable", "moveable, can move, may move, ok to move"),
    _new(
        "separation",
        "sep, separation minutes, separation (min), separation (mins), sep (min), min separation, "
        "minimum separation, spot separation, time separation, advertiser separation",
    ),
)
RESTRICTIONS = {column.name for column in _RESTRICTIONS}
_TERMS = (
    _CONTRACT,
    _LINE,
    _DEAL,
    *_NAMES,
    Column("rate", ("cost", "price", "spot rate"), loose=_loose("unit rate, gross rate, spot cost")),
    Column("priority", ("priority class",)),
    Column("copy_code", ("isci", "ad-id"), loose=_loose("isci code, isci/ad-id")),
    *_RESTRICTIONS,
)
# In a log these headings tell of the airing, not of the order.
_OF_THE_AIRING = {"start", "start time", "end", "end time", "time", "air time", "day", "day of week", "dow"}
_OF_THE_AIRING |= {"program", "programme", "show", "program name", "program title", "show name", "show title"}
_OF_THE_AIRING |= {"position", "pos", "pod position", "break position", "position in break", "pgm", "prog"}
LOG_COLUMNS = tuple(_only_loosely(column, but=_OF_THE_AIRING) for column in _RESTRICTIONS)
"""What a log's own columns may say of its spots."""
_COPY_TERMS = {"advertiser", "brand", "deal", "contract", "line", "start", "end", "window", "days"}
_COPY_TERMS |= {"first_date", "last_date", "programs", "barred_programs"}

TABLES = {
    "deals": (
        _DEAL,
        _CONTRACT,
        _LINE,
        _DEMO,
        Column("cpm"),
        Column("cpp", ("cost per point",)),
        Column("universe", ("universe estimate",)),
        Column("weight"),
        Column("guaranteed"),
        Column("guarantee", ("guaranteed impressions", "impressions")),
        Column("guarantee (000)", ("guarantee (000s)", "guaranteed impressions (000)", "impressions (000)")),
        _FIRST_DATE,
        _LAST_DATE,
        Column("units", ("units ordered",)),
        Column("delivered", ("delivered impressions",)),
        Column("delivered (000)", ("delivered (000s)", "delivered impressions (000)")),
        Column("delivered_through", ("as of",)),
        Column("units_aired"),
        *(_only_loosely(one) for one in (*_NAMES, *_RESTRICTIONS) if one not in (_FIRST_DATE, _LAST_DATE)),
    ),
    "lines": (replace(_CONTRACT, required=True), *_TERMS[1:]),
    "spots": (Column("spot", _SPOT_NAMES), _HOUSE_NUMBER, Column("title"), *_TERMS),
    "pairs": (
        Column("kind", ("type",), required=True),
        Column("first", ("first spot",)),
        Column("second", ("second spot",)),
        _CONTRACT,
        _LINE,
    ),
    "separations": (
        Column("by", required=True),
        Column("name", required=True),
        Column("rival", ("competitor",), loose=_loose("rivals, competitors, from, against, versus")),
        Column("minutes", required=True, loose=_loose("mins, separation, separation minutes")),
    ),
    "bin": (
        Column("spot", _SPOT_NAMES, required=True),
        Column("length", ("duration", "len", "seconds"), required=True),
        _HOUSE_NUMBER,
        Column("title"),
        _new("date", "air date, log date, broadcast date"),
        _new("channel", "station, network"),
        *_TERMS,
    ),
    "copy": (
        *(column for column in _TERMS if column.name in _COPY_TERMS),
        Column("spot", _SPOT_NAMES[1:]),
        Column("code", ("copy code", "isci", "isci code", "ad-id", "isci/ad-id")),
        _HOUSE_NUMBER,
        Column("title", ("copy title",)),
        Column("length", ("duration", "len", "seconds")),
        Column("count", ("airings", "units")),
        Column("percent", ("%", "percentage", "share", "rotation", "rotation %", "% rotation")),
        Column("aired", ("already aired",)),
        Column("kind", ("pair",)),
        Column("second_code", ("second isci", "second ad-id")),
        Column("second_house_number"),
        Column("second_title"),
        Column("second_length"),
    ),
    "programs": (
        Column(
            "program",
            ("programme", "program name", "programme name"),
            required=True,
            loose=_loose("show, show name, program title"),
        ),
    ),
    "audiences": (
        Column("break", ("break id",)),
        _START,
        _END,
        Column("window", ("time", "times")),
        Column("date", ("broadcast date",)),
        Column("channel"),
        _DEMO,
        Column("impressions", ("audience",)),
        Column("thousands", ("impressions (000)", "impressions (000s)", "audience (000)")),
        Column("position"),
        Column("minute"),
    ),
}
