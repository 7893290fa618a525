"""Sales plans and grids in Chromium, at one running site."""

import datetime as dt
import re
from itertools import islice

import pytest

from tests.conftest import required_chromium
from tests.planning.invented import taken
from tests.plugins.program_grid.test_solving import every_grid, invent
from tests.web import browsing
from traffic_opt.accounts import add_user
from traffic_opt.cli.demo_business import add_example_grid, keep_result
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import load_site
from traffic_opt_plugins.program_grid.board import board
from traffic_opt_plugins.program_grid.checking import faults, score
from traffic_opt_plugins.program_grid.scores import Scoring
from traffic_opt_plugins.program_grid.scores.competitors import Competition

SHOWS = ("Ladder Nine", "The Docket", "Wild Meridian")
WEEKS = [dt.date.today() + dt.timedelta(days=35 - dt.date.today().weekday() + 7 * week) for week in range(13)]
TABLES = {
    "rate-card.csv": "show,price,P25-54\n" + "".join(f"{show},9000,400000\n" for show in SHOWS),
    "inventory.csv": "show,week,units,breaks\n" + "".join(f"{s},{w},8,5\n" for s in SHOWS for w in WEEKS),
    "request.csv": f"field,value\nclient,Alder\ndemo,P25-54\nunits,13\nfirst date,{WEEKS[0]}\n",
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Its result 1 is a sales plan, and its result 2 is the demo's grid."""
    folder = tmp_path_factory.mktemp("planning")
    (folder / "traffic-opt.toml").write_text("[service]\nworkers = 1\n")
    site = load_site(folder)
    add_user(site, browsing.NAME, browsing.PASSWORD, "approver")
    keep_result(Plugins(site), "plan", "first", {name: text.encode() for name, text in TABLES.items()})
    add_example_grid(Plugins(site))
    return site


@pytest.fixture(scope="module")
def page(site):
    """Signed in."""
    with (
        browsing.served(site.folder) as address,
        browsing.browser_page(required_chromium(), base_url=address) as page,
    ):
        page.set_default_timeout(1000 * browsing.PATIENCE)
        browsing.sign_in(page, address)
        yield page


@pytest.fixture
def complaints(page):
    heard = []
    page.on("console", lambda message: heard.append(message.text))
    page.on("pageerror", heard.append)
    return heard


def next_result(page, kind, last):
    """Waits out the progress page, and gives the new result's number."""
    page.wait_for_url(re.compile(rf"/{kind}/(?!{last}$)\d+$"))
    return int(page.url.rpartition("/")[2])


def test_a_planner_fills_in_a_request_pins_a_cell_and_books_the_plan(page, site, complaints):
    page.goto("/plans/new")
    page.get_by_role("button", name="Fill in the request").click()
    page.get_by_label("Client", exact=True).fill("Harbor Motors")
    page.get_by_label("Or 30-second units").fill("26")
    page.get_by_role("button", name="None").click()
    for show in ("Ladder Nine", "The Docket"):
        page.get_by_label(f"Percent in {show}").fill("50")
    assert page.inner_text("[data-sum='shows.percent'] output") == "100% given"
    page.get_by_role("button", name="Make the plan").click()
    made = next_result(page, "plans", 1)
    assert page.locator(".flowchart tbody th").all_inner_texts() == ["Ladder Nine", "The Docket"]

    cell = page.locator(".flowchart tbody td.bought:not([data-unsold^='1.'])").first
    week = cell.evaluate("cell => cell.closest('table').rows[0].cells[cell.cellIndex].dataset.week")
    cell.click()
    page.keyboard.type("2")
    page.keyboard.press("Enter")
    for key in ("ArrowDown", "Enter", "Tab", "Tab", "Enter"):  # bars the cell below
        page.keyboard.press(key)
    assert page.locator("[data-staged]").count() == 2
    page.get_by_role("button", name="Solve again").click()
    next_result(page, "plans", made)
    page.get_by_role("link", name="See what changed").click()
    assert f"The Docket, week of {week}, :30s barred" in page.inner_text("main")
    page.get_by_role("link", name="Version 2", exact=True).click()
    page.get_by_role("button", name="Book this plan").click()
    page.get_by_text("Cancel the booking").wait_for()

    held = {(one.show, str(one.week)): one.units for one in taken(site)}
    assert (sum(held.values()), held["Ladder Nine", week], ("The Docket", week) in held) == (26, 2, False)
    assert complaints == []


def tile(page, label):
    return page.locator("#week").get_by_role("button", name=label)


def points(text):
    return re.search(r"\d+\.\d{3}", text)[0]


def test_a_director_moves_a_show_fixes_it_and_optimizes_the_rest(page, complaints):
    page.goto("/grids")
    page.get_by_role("link", name="Program grid for ratings").click()
    page.wait_for_selector("#week button")
    best = points(page.inner_text(".answer"))
    assert points(page.inner_text("#score")) == best
    page.get_by_role("button", name="Today’s").click()
    today = points(page.inner_text("#score"))

    tile(page, "Quick Wits, Mon 20:30").click()
    tile(page, "Evening Report, Mon 20:00").click()  # the whole strip moves, against a restriction
    assert tile(page, "Quick Wits, Fri 20:00").count() == 1
    assert "the news opens the evening" in page.inner_text("#faults")
    page.get_by_role("button", name="Undo").click()

    tile(page, "Harbor Patrol, Mon 21:00").drag_to(tile(page, "Ward Nine, Fri 22:00"))
    tile(page, "Harbor Patrol, Fri 22:00").press("f")
    for key in ("ArrowUp", "Enter", "ArrowLeft", "Enter"):  # an hour trades places with two half hours
        page.keyboard.press(key)
    assert tile(page, "Second Helpings, Thu 21:00").count() == tile(page, "Desk Job, Fri 21:30").count() == 1
    edited = points(page.inner_text("#score"))
    assert float(edited) < float(today) < float(best)

    page.get_by_role("button", name="Optimize the rest").click()
    optimized = next_result(page, "grids", 2)
    tile(page, "Harbor Patrol, Fri 22:00, fixed").wait_for()
    assert f"Your edited grid scores {edited}" in page.inner_text(".verdict")
    assert float(edited) < float(points(page.inner_text("#score"))) < float(best)

    page.get_by_role("button", name="Your last edit").click()
    page.get_by_role("button", name="Keep as it is").click()
    next_result(page, "grids", optimized)
    assert points(page.inner_text(".answer")) == edited
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert complaints == []


JUDGE = """async (cases) => {
  const { Board } = await import("/static/grid-board.js");
  return cases.map(([data, grids]) => {
    const board = new Board(JSON.parse(data));
    return grids.map((pairs) => {
      const grid = pairs.map(([show, slot]) => ({ show, slot }));
      const moves = grid.flatMap((one) => board.slots.map((_, slot) => board.moved(grid, one, slot)));
      const areSound = moves.filter(Boolean).every((moved) => moved.every(
        (one, at) => board.runs(one.slot, board.length(one.show))
          && (!at || board.end(moved[at - 1]) <= one.slot)));
      return [board.score(grid), board.broken(grid).map((rule) => rule.name), areSound];
    });
  });
}"""


def test_the_page_scores_and_checks_grids_as_the_job_does(page):
    asked, expected = [], []
    for case, scores in map(invent, range(60)):
        grids, names = list(islice(every_grid(case), 0, None, 23)), list(case.show)
        places = [[[names.index(show), case.week.slots.index(at)] for show, at in grid] for grid in grids]
        asked.append([board(case, scores, Scoring(Competition()), ()).decode(), places])
        broken = [list(dict.fromkeys(fault.split(":")[0] for fault in faults(case, grid))) for grid in grids]
        expected.append(
            [[score(case, scores, g), rules, True] for g, rules in zip(grids, broken, strict=True)]
        )
    assert page.evaluate(JUDGE, asked) == expected
