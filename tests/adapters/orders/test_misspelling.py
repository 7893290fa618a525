"""No one slip of the keyboard frees a spot in silence."""

import re

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.adapters.orders.station import DEALS, FILES, LOG, messages, reach, read, with_column
from traffic_opt.api import InputError

RESTRICTED = [
    {"lines.csv": "contract,line,window,days\n100,1,7:30p-8p,Mon-Fri\n"},
    {"lines.csv": "contract,start,end\n100,7:00 PM,8:00 PM\n"},
    {"orders/lines.csv": "contract,Daypart,position\n100,Access,first\n"},
    {"log.lines.csv": "contract,barred_programs\n100,Morning Talk; Overnight Movie\n"},
    {"lines.csv": "contract,Show,Separation\n100,Wheel Game,15\n"},
    {"spots.csv": "spot,Do Not Move\nS1,yes\n"},
    {"separations.csv": "by,name,rival,minutes\nadvertiser,Acme,Bolt,30\n"},
    {"pairs.csv": "kind,first,second\nconsecutive,S2,S1\n"},
    {"deals.csv": with_column(DEALS, "Time Period", "7p-8p")},
    {
        "log.csv": LOG.replace(",100,", ",AC-100,"),
        "deals.csv": DEALS.replace(",100,", ",AC-100,") + "ELM,AC-101,,,no\n",
        "lines.csv": "contract,window\nAC-100,7p-8p\n",
    },
    {"log.csv": with_column(LOG, "Locked", "yes")},
]


@st.composite
def misspelled(draw, text):
    """A letter is dropped, doubled, swapped, mistyped or added. Another digit would be another fact."""
    at = draw(st.sampled_from([index for index, mark in enumerate(text) if not mark.isdigit()]))
    typed, mark, before, after = (
        draw(st.sampled_from("abcdefghijklmnopqrstuvwxyz _-")),
        text[at],
        text[:at],
        text[at + 1 :],
    )
    slips = ("", mark * 2, typed, typed + mark, mark + typed)
    return draw(
        st.sampled_from([*(before + slip + after for slip in slips), before + after[:1] + mark + after[1:]])
    )


@st.composite
def files_and_one_slip(draw):
    files = FILES | draw(st.sampled_from(RESTRICTED))
    name = draw(st.sampled_from([name for name in files if files[name] != FILES.get(name)] * 4 + [*FILES]))
    rest = {other: text for other, text in files.items() if other != name}
    if name != "log.csv" and draw(st.integers(0, 3)) == 0:
        parts = name.split("/")
        at = draw(st.integers(0, len(parts) - 1))
        parts[at] = draw(misspelled(parts[at]))
        return files, rest | {name: None, "/".join(parts): files[name]}
    text = files[name]
    cells = [
        cell
        for cell in re.finditer(r"[^,\n]*[^,\n\d][^,\n]*", text)
        if _is_heading_or_restriction(name, cell)
    ]
    cell = draw(st.sampled_from(cells))
    return files, rest | {name: text[: cell.start()] + draw(misspelled(cell[0])) + text[cell.end() :]}


def _is_heading_or_restriction(name, cell):
    return name not in FILES or cell.start() < cell.string.index("\n") or cell[0] in ("yes", "7p-8p")


def _frees(right, slipped):
    ours, theirs = right.spot_by_id["S1"], slipped.spot_by_id["S1"]
    # A spot that is outside its own terms is reported by the pre-check, and frozen.
    further = slipped.place_of["S1"] in reach(slipped) and not reach(slipped) <= reach(right)
    lost = {*right.links, *right.separations} - {*slipped.links, *slipped.separations}
    spelled_otherwise = len(right.separations) == len(slipped.separations) and not right.links
    return further or ours.positions != theirs.positions or (lost and not spelled_otherwise)


@settings(max_examples=300, deadline=None, derandomize=True)
@given(files_and_one_slip())
def test_one_slip_never_lets_a_spot_move_further_without_a_finding(tmp_path_factory, both):
    right = read(tmp_path_factory.mktemp("right"), both[0])
    assert messages(right) == []
    try:
        slipped = read(tmp_path_factory.mktemp("slipped"), both[1])
    except InputError:
        return
    assert messages(slipped) or not _frees(right, slipped)
