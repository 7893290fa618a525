import re
from itertools import islice

import pytest

from tests.conftest import missing_service
from tests.plugins.program_grid.test_solving import every_grid, invent
from tests.web import browsing
from traffic_opt.accounts import add_user
from traffic_opt.cli.demo_business import add_example_grid
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import load_site
from traffic_opt.settings.template import settings_text, write_site
from traffic_opt_plugins.program_grid.board import board
from traffic_opt_plugins.program_grid.checking import faults, score
from traffic_opt_plugins.program_grid.scores import Scoring
from traffic_opt_plugins.program_grid.scores.competitors import Competition


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    """Signed in, at a site that has the demo's grid."""
    pytest.importorskip("playwright")
    if (chromium := browsing.find_chromium()) is None:
        missing_service("Chromium is not on the PATH, nor at TRAFFIC_OPT_CHROMIUM")
    folder = tmp_path_factory.mktemp("grids") / "site"
    write_site(folder, settings_text("UTC"))
    add_user(load_site(folder), browsing.NAME, browsing.PASSWORD, "approver")
    add_example_grid(Plugins(load_site(folder)))
    with browsing.served(folder) as address, browsing.browser_page(chromium, base_url=address) as page:
        page.set_default_timeout(1000 * browsing.PATIENCE)
        browsing.sign_in(page, address)
        yield page


def tile(page, label):
    return page.locator("#week").get_by_role("button", name=label)


def points(text):
    return re.search(r"\d+\.\d{3}", text)[0]


def test_a_director_moves_a_show_fixes_it_and_optimizes_the_rest(page):
    complaints = []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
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
    page.wait_for_url("**/grids/2")
    tile(page, "Harbor Patrol, Fri 22:00, fixed").wait_for()
    assert f"Your edited grid scores {edited}" in page.inner_text(".verdict")
    assert float(edited) < float(points(page.inner_text("#score"))) < float(best)

    page.get_by_role("button", name="Your last edit").click()
    page.get_by_role("button", name="Keep as it is").click()
    page.wait_for_url("**/grids/3")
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
