"""The tables, and the columns of each."""

from traffic_opt.tables import Column

_DEAL = Column("deal", ("deal id", "deal name"))
_CONTRACT = Column("contract", ("contract number", "contract no", "contract #", "contract id"))
_LINE = Column("line", ("line number", "line no", "line #"))
_SPOT_NAMES = ("id", "spot id", "spot number", "spot #", "event id")
_HOUSE_NUMBER = Column("house_number", ("house", "house no", "house #", "house id"))
_DEMO = Column("demo", ("demographic",))
_START = Column("start", ("start time", "from", "window start"))
_END = Column("end", ("end time", "to", "window end"))
_FIRST_DATE = Column("first_date", ("start date", "flight start"))
_LAST_DATE = Column("last_date", ("end date", "flight end"))
_TERMS = (
    _CONTRACT,
    _LINE,
    _DEAL,
    Column("advertiser", ("advertiser name",)),
    Column("brand", ("brand name",)),
    Column("category", ("product category",)),
    Column("rate", ("cost", "price", "spot rate")),
    Column("priority", ("priority class",)),
    Column("copy_code", ("isci", "ad-id")),
    _START,
    _END,
    Column("window", ("time", "times")),
    Column("days", ("weekdays",)),
    _FIRST_DATE,
    _LAST_DATE,
    Column("programs", ("program", "programmes", "allowed programs")),
    Column("barred_programs", ("barred", "barred programmes", "excluded programs")),
    Column("position", ("positions",)),
    Column("no_rival_adjacent", ("no rival", "no rival next to it")),
    Column("locked", ("lock",)),
)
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
    ),
    "lines": (Column("contract", _CONTRACT.aliases, required=True), *_TERMS[1:]),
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
        Column("rival", ("competitor",)),
        Column("minutes", required=True),
    ),
    "bin": (
        Column("spot", _SPOT_NAMES, required=True),
        Column("length", ("duration", "len", "seconds"), required=True),
        _HOUSE_NUMBER,
        Column("title"),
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
    "programs": (Column("program", ("programme", "program name", "programme name"), required=True),),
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
