"""Times the review pages in Chromium, on a full-size invented day. Run `python -m benchmarks.pages [FOLDER]`.

With a folder, it leaves a screenshot of each page there. With `--full-site`, it times the queue, the deals
and the other lists instead, at a site with a quarter of posted days.
"""

import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import full_site
from tests.web import browsing

REPEATS = 5
VIEWS = ("moves", "breaks", "deals", "frozen", "history")
TIMES = "() => performance.getEntriesByType('navigation').map(n => [n.responseEnd, n.loadEventEnd])[0]"


def time_page(page, address, path):
    times = []
    for _ in range(1 + REPEATS):
        page.goto(address + path)
        times.append(page.evaluate(TIMES))
    first, later = times[0], [statistics.median(column) for column in zip(*times[1:], strict=True)]
    print(
        f"{path:28} first view {first[1]:4.0f} ms (server {first[0]:3.0f}), "
        f"then {later[1]:4.0f} ms (server {later[0]:3.0f})",
        flush=True,
    )


def time_press(page, name):
    began = time.monotonic()
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()
    print(
        f"{name:28} {time.monotonic() - began:.2f} s: {page.get_by_role('status').inner_text()}", flush=True
    )


def tour(page, address, shoot):
    page.goto(address)
    shoot("sign-in")
    browsing.sign_in(page, address)
    proposal = browsing.wait_for_proposal(page, address).get_attribute("href")
    for path in (*(f"{proposal}?view={view}" for view in VIEWS), "/", "/deals", "/lift", "/audit"):
        time_page(page, address, path)
        if "=" in path and not path.endswith("moves"):
            page.goto(f"{address}{path}#list")
        shoot(path.replace(f"{proposal}?view=", "proposal-").strip("/") or "queue")
    page.goto(address + proposal)
    print(page.locator(".split").first.inner_text().replace("\n\n", "\n"))
    for row in (10, 60, 120):
        page.get_by_role("checkbox").nth(row).check()
        shoot("ticked")
        time_press(page, "Refuse ticked changes")
    shoot("refused")
    page.get_by_text("Ask for fewer moves").click()
    time_press(page, "See what it costs")
    shoot("fewer")
    time_press(page, "Approve all")
    shoot("delivered")
    page.goto(f"{address}/proposals/0")
    shoot("error")


def site_tour(page, address, shoot):
    browsing.sign_in(page, address)
    browsing.wait_for(
        lambda: page.goto(address) and page.get_by_text("1 log to review, 2 failures").count(), "the run"
    )
    page.goto(f"{address}/deals")
    deal = page.locator("tbody a").first.get_attribute("href")
    for path in ("/", "/morning", "/deals", "/deals?find=foods", deal, "/lift", "/audit"):
        time_page(page, address, path)
        shoot("deal" if path == deal else path.strip("/").replace("?", "-") or "queue")
    page.goto(address + deal)
    page.get_by_role("spinbutton").fill("1.5")
    time_press(page, "Set the weight")


def main():
    is_full, shots = "--full-site" in sys.argv, [word for word in sys.argv[1:] if word != "--full-site"]
    chromium = browsing.find_chromium() or sys.exit("Chromium is not on the PATH.")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "site")
        shutil.move(browsing.demo_site(folder, "", aired_days=4), folder / "inbox")
        if is_full:
            full_site.grow(folder)
            full_site.spoil(folder)
        with browsing.served(folder) as address, browsing.browser_page(chromium) as page:

            def shoot(name):
                if shots:
                    page.screenshot(path=Path(shots[0], f"{name}.png"))

            (site_tour if is_full else tour)(page, address, shoot)


if __name__ == "__main__":
    main()
