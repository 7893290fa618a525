import shutil
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.conftest import required_chromium
from tests.web import browsing
from traffic_opt import pipeline
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import load_site


@pytest.fixture
def page():
    with browsing.browser_page(required_chromium()) as page:
        yield page


def log_on_screen(page, address):
    """The items of each break, by their copy, as the whole log's page shows them."""
    page.goto(f"{address}/log")
    return page.locator(".whole article").evaluate_all(
        "breaks => breaks.map(one => [...one.querySelectorAll('li')].map(li => li.children[4].textContent))"
    )


def states(page):
    return dict(page.locator(".trade").evaluate_all("all => all.map(one => [one.id, one.dataset.state])"))


def test_decisions_made_in_the_browser_outlive_a_re_export_and_reach_the_outbox(page, tmp_path):
    folder, complaints = tmp_path / "site", []
    export = browsing.demo_site(folder, "work_limit = 200000\nsettle_seconds = 0.5", aired_days=0)
    plugins = Plugins(load_site(folder))
    original = pipeline.load(export, plugins).log
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error.message))

    with browsing.served(folder) as address:
        shutil.copy(export, folder / "inbox")
        browsing.sign_in(page, address)
        browsing.wait_for_proposal(page, address).click()
        sizes = page.locator(".trade").evaluate_all(
            "all => all.map(one => one.querySelectorAll('tbody tr').length)"
        )
        assert 5 < len(sizes) <= 40 and max(sizes) <= 12

        # By keys alone: accept the first two, undo the second of those, and refuse it.
        refused = page.locator("#trade-2 [data-item]").evaluate_all(
            "rows => rows.map(row => row.dataset.item)"
        )
        page.keyboard.type("jaau")
        page.locator("#trade-2[data-state=open]:focus").wait_for()
        with page.expect_navigation():
            page.keyboard.press("r")
        assert (states(page)["trade-1"], states(page)["trade-2"]) == ("accepted", "refused")

        page.get_by_role("link", name="Whole log").click()
        page.get_by_role("searchbox").fill("bank")
        with page.expect_navigation():
            page.keyboard.press("Enter")
        page.locator("li.found:has(em:empty) > a").first.click()
        by_hand = parse_qs(urlsplit(page.url).query)["spot"][0]
        target = page.locator("#list tbody .time").first.inner_text()
        page.get_by_role("button", name="Move here").first.click()
        decided, seen = states(page), log_on_screen(page, f"{address}/proposals/1")
        assert list(decided.values()).count("own") == 1

        retitled = export.read_bytes().replace(b"Promo: ", b"Promo, new cut: ", 1)
        (folder / "inbox" / export.name).write_bytes(retitled)
        browsing.wait_for_proposal(page, address, 2).click()
        assert "hand moves are kept. No trade is new." in page.get_by_role("status").inner_text()
        assert states(page) == decided and log_on_screen(page, f"{address}/proposals/2") == seen
        assert not list((folder / "outbox").glob("*.xml"))

        page.get_by_role("link", name="Proposal").click()
        page.get_by_role("button", name="Approve all").click()
        assert "The new log went to the outbox" in page.get_by_role("status").inner_text()

    (delivered,) = (folder / "outbox").glob("*.xml")
    assert (folder / "inbox" / export.name).read_bytes() == retitled
    result = pipeline.load(delivered, plugins).log
    items = [[result.item_by_id[item] for item in brk.items] for brk in result.breaks]
    assert [[getattr(one, "copy_code", "") or one.house_number for one in own] for own in items] == seen
    assert result.spot_by_id.keys() == original.spot_by_id.keys()
    assert all(result.place_of[item] == original.place_of[item] for item in refused)
    assert result.day.label(result.break_by_id[result.place_of[by_hand]].start) == target
    assert complaints == []  # such as a style that the content security policy blocks
