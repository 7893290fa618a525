"""The workbook that a planner starts from. Its figures are invented."""

import datetime as dt
from collections.abc import Sequence

from traffic_opt.api import PlanningResult
from traffic_opt.tables import xlsx_bytes
from traffic_opt_plugins.sales_plans.single.request import TOLERANCES

_WEEKS = [dt.date(2027, 3, 15) + dt.timedelta(weeks=n) for n in range(4)]
_SHOWS = [  # price, F25-54, P18-49, share, days, time
    ("Harbor Lights", 42_000, 1_500_000, 2_300_000, 20, "Tu", "9-10p"),
    ("Night Desk", 26_000, 1_050_000, 1_400_000, 30, "M-F", "11-11:30p"),
    ("Sunday Movie", 18_000, 800_000, 1_100_000, 50, "Su", "8-11p"),
]
_REQUEST = [
    ("client", "Alder Foods", "Required"),
    ("category", "Cereal", "Keeps the client out of its competitors' breaks"),
    ("deal", None, "The id of the deal, once it is booked"),
    ("demo", "F25-54", "Required; a column of the rate card"),
    ("budget", 1_000_000, "Give a budget, impressions or units, or more than one"),
    ("impressions", None, ""),
    ("units", None, "30-second units"),
    ("cpm", 26, "The most that a thousand impressions may cost"),
    ("pricing", None, "card or negotiated. If blank: the card, or a discount if the CPM needs one"),
    ("first date", _WEEKS[0], ""),
    ("last date", _WEEKS[-1] + dt.timedelta(days=6), ""),
    *((f"{kind} basis", "units", "units, impressions or dollars") for kind in ("show", "week", "length")),
    *(
        (
            f"{kind} tolerance",
            None,
            f"Percent. If blank: {TOLERANCES[kind]:g}, or one commercial if that is more",
        )
        for kind in ("total", "quarter", "show", "week", "length")
    ),
    ("spread", "yes", "Spreads the commercials evenly over the shows and weeks"),
    ("cap", None, "The most 30-second units in one show and week. If blank: twice an even share"),
    ("options", 10, "Percent by which the options cut back and expand the plan"),
    ("agency", "Birch Media", "This row and those below are for the proposal XML"),
    ("seller", "Invented Network Sales", ""),
    ("salesperson", "National desk", ""),
    ("outlet", "INVT", "The call letters, or the network's name"),
]


def example() -> PlanningResult:
    sheets: dict[str, tuple[Sequence[str], Sequence[Sequence[object]]]] = {
        "request": (["field", "value", "note"], _REQUEST),
        "quarters": (
            ["quarter", "first date", "last date", "target", "basis", "tolerance"],
            [["Q1", *_WEEKS[:2], 600_000, "dollars", None], ["Q2", *_WEEKS[2:], 400_000, "dollars", None]],
        ),
        "shows": (
            ["show", "percent", "tolerance", "cap"],
            [[show[0], show[4], None, None] for show in _SHOWS],
        ),
        "weeks": (
            ["week", "percent", "tolerance"],
            [[w, p, None] for w, p in zip(_WEEKS, (60, 40, 50, 50), strict=True)],
        ),
        "lengths": (["length", "percent", "tolerance"], [[30, 70, None], [15, 30, None]]),
        "pins": (["show", "week", "length", "units"], [["Harbor Lights", _WEEKS[0], 30, 2]]),
        "rate-card": (
            ["show", "week", "price", "F25-54", "P18-49", "days", "time"],
            [[s[0], None, *s[1:4], *s[5:]] for s in _SHOWS],
        ),
        "inventory": (
            ["show", "week", "units", "breaks"],
            [[s[0], w, 14, 12] for s in _SHOWS for w in _WEEKS],
        ),
        "conflicts": (["show", "week", "category", "units"], [["Night Desk", _WEEKS[1], "Cereal", 3]]),
        "ranks": (
            ["show", "week", "rank"],
            [*([show[0], None, rank] for rank, show in enumerate(_SHOWS, 1)), [None, _WEEKS[2], 1]],
        ),
    }
    return PlanningResult(
        title="Template for a sales plan",
        lines=["The figures are invented. Only the sheets request, rate-card and inventory are required."],
        files={"plan.xlsx": xlsx_bytes(sheets)},
    )
