import csv
import io
import json

import pytest
from lxml import html
from openpyxl import load_workbook

from tests.builders import brk, log, spot
from traffic_opt import report
from traffic_opt.base.text import dollars
from traffic_opt.model import Finding
from traffic_opt.model.proposal import Move, Proposal, Score
from traffic_opt.model.trades import Trade

NAME = '=1+1<b id="name">'


@pytest.fixture
def summary():
    original = log(
        brk("09:00", spot("a", advertiser=NAME), spot("held"), program="Morning"),
        brk("25:30", length=30, program="Late", audience=6000),
        bin=[spot("waiting")],
    )
    places = {"from_break": "09:00", "to_break": "25:30", "from_position": 1, "to_position": 1}
    proposal = Proposal(
        original=original,
        result=original.with_lineup({"09:00": ["held"], "25:30": ["a"]}),
        before=Score(value=1010, penalties={"spread": 10}),
        after=Score(value=1060, penalties={}),
        moves=[Move(item="a", kind="move", dollars=60, reason="More viewers.", **places)],
        findings=[Finding(rule="deal", message="No deal.", remedy="Add it.", items=["held"])],
        frozen={"held": "No deal."},
    )
    trade = Trade(number=1, items=["a"], dollars=50, reason="More viewers.", slots={"a": ("25:30", 0)})
    return report.summarize(proposal.replace(trades=[trade]), invented=True)


def test_the_headline_is_money_and_penalties_stand_apart(summary):
    # The spot goes from 1,000 viewers to 6,000, at $10 a thousand. The score also lost a penalty of 10.
    assert summary.headline == "Forecast saving: $50.00, on invented data"
    assert [dollars for _, dollars in summary.money_rows] == [50, 50]
    assert (summary.gain, summary.penalty_rows) == (60, [("Spread", "10", "0")])


def test_a_finding_takes_its_time_and_advertiser_from_its_items(summary):
    assert [(row.time, row.advertiser) for row in summary.findings] == [("09:00:00", "adv held")]


def test_a_spot_that_was_never_placed_is_in_the_bin_but_not_binned(summary):
    assert ([row.item for row in summary.bin], summary.binned) == (["waiting"], [])


def test_html_is_self_contained_and_keeps_names_as_text(summary):
    page = html.fromstring(report.render(summary, ".HTML"))
    move = page.get_element_by_id("trades").text_content()
    assert all(text in move for text in (NAME, "09:00:00", "Morning", "25:30:00", "+$50.00", "More viewers."))
    assert not page.xpath("//script | //link | //*[@src] | //*[@id='name']")


def test_csv_has_a_row_for_each_move_and_no_formula(summary):
    (row,) = csv.DictReader(io.StringIO(report.render(summary, ".csv").decode("utf-8-sig")))
    assert (row["advertiser"], row["to_time"], row["to_program"]) == (f"'{NAME}", "25:30:00", "Late")
    assert (float(row["forecast_dollars"]), row["channel"]) == (50, "TEST (invented)")


def test_xlsx_has_no_formula(summary):
    book = load_workbook(io.BytesIO(report.render(summary, ".xlsx")))
    assert (book["Changes"]["B2"].value, book["Changes"]["B2"].data_type) == (NAME, "s")
    assert book["Frozen spots"]["A2"].value == "held"


def test_json_has_both_places(summary):
    (move,) = json.loads(report.render(summary, ".json"))["moves"]
    assert (move["origin"]["program"], move["target"]["time"], move["dollars"]) == ("Morning", "25:30:00", 60)


def test_only_our_own_tables_are_recognised(summary):
    from traffic_opt.tables import xlsx_bytes

    ours = [report.render(summary, ".csv"), report.render(summary, ".xlsx"), report.bin_csv(summary)]
    theirs = [b"spot,length\nB1,30\n", xlsx_bytes({"deals": (["deal"], [["D"]])})]
    assert list(map(report.is_report_table, ours + theirs)) == [True] * 3 + [False] * 2


@pytest.mark.parametrize(
    ("amount", "text"), [(1234.5678, "+$1,235"), (-5.5, "-$5.50"), (-0.001, "$0"), (99.999, "+$100")]
)
def test_dollars(amount, text):
    assert dollars(amount, signed=True) == text
