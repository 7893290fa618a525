"""The snapshot counts the site's open plans, and proposes a rate card that a plan reads."""

import json

import pytest

from tests.planning.evenings import MONDAY, WEEK, folder_of, kept, request
from tests.planning.invented import book, cancel
from traffic_opt.api import Site

MARKET = {
    "rate_card": "show,price,P18-49,days\nQuiz,1000,50000,M-F\n",
    "inventory": f"show,week,units\nQuiz,{MONDAY},20\nQuiz,{MONDAY + WEEK},20\n",
}
SEASON = MARKET | {
    "budgets": "client,budget\nAlder,19000\n",
    "last_year": f"client,show,week,dollars\nAlder,Quiz,{MONDAY - 52 * WEEK},9000\n",
}


@pytest.fixture
def site(tmp_path):
    site = Site(folder=tmp_path)
    site.file.touch()
    return site


def planned(site, more="", **terms):
    return kept(site, **MARKET, request=request(**terms) + more)[0]


def dollars(site, **tables):
    found = kept(site, "snapshot", **SEASON | tables)[1].figures["dollars"]
    return found["signed"], found["open"], found["estimated"]


def test_each_buy_counts_once_as_its_latest_plan(site):
    first = planned(site, units=4)
    assert dollars(site) == (0, 4000, 15_000)
    again = planned(site, "deal,Another name\n", units=6)
    assert dollars(site) == (0, 6000, 13_000)
    planned(site, units=2, first=MONDAY + WEEK)  # a second flight
    assert dollars(site) == (0, 8000, 11_000)
    book(site, first)
    assert dollars(site) == (4000, 2000, 13_000)
    cancel(site, first)
    book(site, again)
    cancel(site, again)
    assert dollars(site) == (0, 2000, 17_000)


def test_the_planners_own_tables_come_first(site):
    planned(site, units=4)
    assert dollars(site, deals=f"client,status,show,week,units\nalder,open,Quiz,{MONDAY},5\n") == (
        0,
        5000,
        14_000,
    )
    assert dollars(site, budgets="client,budget,closed\nAlder,19000,yes\n") == (0, 0, 0)


def test_the_proposed_rate_card_is_read_as_it_is(site, command):
    season = folder_of(site, SEASON | {"thresholds": "raise at,cut at,cut by\n90,50,10%\n"})
    plan = folder_of(site, {"inventory": MARKET["inventory"], "request": request(units=2, days=14)})
    assert command("snapshot", season, "--rate-card", plan / "rate-card.csv")[0] == 0
    figures = json.loads(command("plan", plan, "--json")[1])
    assert [one["dollars"] for one in figures["plan"]] == [1050, 900]  # 95% sold, and not at all
    assert figures["impressions"] == 100_000
    assert "Not read" not in command("plan", plan)[1]
    code, _, said = command("snapshot", season, "--rate-card", season / "rate-card.csv")
    assert (code, "this file exists" in said) == (2, True)
