import importlib.util
import shutil

import pytest

from tests.conftest import missing_service
from tests.web import browsing
from traffic_opt import pipeline
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import load_site


@pytest.fixture
def page():
    chromium = browsing.find_chromium()
    if chromium is None:
        missing_service("Chromium is not on the PATH, nor at TRAFFIC_OPT_CHROMIUM")
    if importlib.util.find_spec("playwright") is None:
        missing_service("Playwright is not installed")
    with browsing.browser_page(chromium, java_script_enabled=False) as page:
        yield page


def changes_on_screen(page):
    """The text of each row's "To" cell, by item."""
    rows = page.locator("table.moves tbody tr").evaluate_all(
        "rows => rows.map(row => [row.querySelector('input').value, row.cells[3].textContent])"
    )
    return dict(rows)


def test_a_log_goes_from_the_inbox_through_review_to_the_outbox(page, tmp_path):
    folder, complaints = tmp_path / "site", []
    export = browsing.demo_site(folder, "work_limit = 200000\nsettle_seconds = 0.5", aired_days=0)
    plugins = Plugins(load_site(folder))
    original = pipeline.load(export, plugins).log
    page.on("console", lambda message: complaints.append(message.text))

    with browsing.served(folder) as address:
        dropped = shutil.copy(export, folder / "inbox")
        browsing.sign_in(page, address)
        browsing.wait_for_proposal(page, address).click()
        assert "Forecast saving" in page.inner_text("main")
        proposed = changes_on_screen(page)
        refused = next(
            item
            for item, to in proposed.items()
            if item in original.spot_by_id and item not in original.bin and to[0].isdigit()
        )

        # Enter in a ticked box refuses. It must never approve.
        box = page.get_by_role("checkbox").nth(list(proposed).index(refused))
        box.press("Space")
        with page.expect_navigation():
            box.press("Enter")
        assert "Revised for coordinator" in page.inner_text("main")
        seen = changes_on_screen(page)
        assert len(seen.items() & proposed.items()) > len(proposed) * 0.7
        assert not list((folder / "outbox").glob("*.xml"))

        page.get_by_role("button", name="Approve all").click()
        assert "The new log went to the outbox" in page.get_by_role("status").inner_text()

    (delivered,) = (folder / "outbox").glob("*.xml")
    assert (folder / "inbox" / dropped).read_bytes() == export.read_bytes()
    result = pipeline.load(delivered, plugins).log
    assert result.spot_by_id.keys() == original.spot_by_id.keys()
    assert result.place_of[refused] == original.place_of[refused]
    for spot in original.spot_by_id:
        place = result.place_of[spot]
        if seen.get(spot, "Same break").startswith("Same break"):
            assert place == original.place_of[spot]
        else:
            assert seen[spot].startswith(result.day.label(result.break_by_id[place].start))
    assert complaints == []  # such as a style that the content security policy blocks
