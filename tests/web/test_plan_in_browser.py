import datetime as dt

import pytest

from tests.conftest import missing_service
from tests.planning.invented import taken
from tests.web import browsing
from traffic_opt.accounts import add_user
from traffic_opt.cli.demo_business import keep_result
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import load_site

SHOWS = ("Ladder Nine", "The Docket", "Wild Meridian")
WEEKS = [dt.date.today() + dt.timedelta(days=35 - dt.date.today().weekday() + 7 * week) for week in range(13)]
TABLES = {
    "rate-card.csv": "show,price,P25-54\n" + "".join(f"{show},9000,400000\n" for show in SHOWS),
    "inventory.csv": "show,week,units,breaks\n" + "".join(f"{s},{w},8,5\n" for s in SHOWS for w in WEEKS),
    "request.csv": f"field,value\nclient,Alder\ndemo,P25-54\nunits,13\nfirst date,{WEEKS[0]}\n",
}


@pytest.fixture
def page():
    pytest.importorskip("playwright")
    if (chromium := browsing.find_chromium()) is None:
        missing_service("Chromium is not on the PATH, nor at TRAFFIC_OPT_CHROMIUM")
    with browsing.browser_page(chromium) as page:
        page.set_default_timeout(1000 * browsing.PATIENCE)
        yield page


def test_a_planner_fills_in_a_request_pins_a_cell_and_books_the_plan(page, tmp_path):
    (tmp_path / "traffic-opt.toml").write_text("[service]\nworkers = 1\n")
    site, complaints = load_site(tmp_path), []
    add_user(site, browsing.NAME, browsing.PASSWORD, "approver")
    keep_result(Plugins(site), "plan", "first", {name: text.encode() for name, text in TABLES.items()})
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)

    with browsing.served(tmp_path) as address:
        browsing.sign_in(page, f"{address}/plans/new")
        page.get_by_role("button", name="Fill in the request").click()
        page.get_by_label("Client", exact=True).fill("Harbor Motors")
        page.get_by_label("Or 30-second units").fill("26")
        page.get_by_role("button", name="None").click()
        for show in ("Ladder Nine", "The Docket"):
            page.get_by_label(f"Percent in {show}").fill("50")
        assert page.inner_text("[data-sum='shows.percent'] output") == "100% given"
        page.get_by_role("button", name="Make the plan").click()
        page.wait_for_url("**/plans/2")  # by way of the progress page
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
        page.wait_for_url("**/plans/3")
        page.get_by_role("link", name="See what changed").click()
        assert f"The Docket, week of {week}, :30s barred" in page.inner_text("main")
        page.get_by_role("link", name="Version 2", exact=True).click()
        page.get_by_role("button", name="Book this plan").click()
        page.get_by_text("Cancel the booking").wait_for()

    held = {(one.show, str(one.week)): one.units for one in taken(site)}
    assert (sum(held.values()), held["Ladder Nine", week], ("The Docket", week) in held) == (26, 2, False)
    assert complaints == []
