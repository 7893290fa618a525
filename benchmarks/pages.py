"""Times the review pages in Chromium, on a full-size invented day. Run `python -m benchmarks.pages [FOLDER]`.

With a folder, it leaves a screenshot of each page there. With `--full-site`, it times the queue, the deals
and the other lists instead, at a site with a year of ten channels. `--site DIR` keeps that site.
"""

import argparse
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from lxml import html

from benchmarks import full_site
from tests.web import browsing
from traffic_opt.accounts import add_user
from traffic_opt.settings.site import load_site

REPEATS = 5
VIEWS = ("trades", "breaks", "deals", "frozen", "history")
LISTS = (
    "/",
    "/morning",
    "/pre-emptions",
    "/deals",
    "/deals?find=foods",
    "/make-goods",
    "/lift",
    "/plans",
    "/avails",
    "/audit",
)
BEHIND = "are being worked out"
STATISTICS = Path("/proc/stat")
TIMES = "() => performance.getEntriesByType('navigation').map(n => [n.responseEnd, n.loadEventEnd])[0]"


@contextmanager
def noting_stolen_time():
    """A virtual machine's host may give its processors to others, which Linux counts."""

    def ticks():
        return [int(word) for word in STATISTICS.read_text().split()[1:9]] if STATISTICS.exists() else []

    before = ticks()
    yield
    if spent := [now - then for now, then in zip(ticks(), before, strict=True)]:
        print(f"The host took {spent[-1] / sum(spent):.0%} of the processors' time meanwhile.", flush=True)


def time_page(page, address, path):
    times, behind = [], 0
    for _ in range(1 + REPEATS):
        answer = page.goto(address + path)
        times.append(page.evaluate(TIMES))
        assert answer.ok, path
        behind += BEHIND in answer.text()
    first, later = times[0], [statistics.median(column) for column in zip(*times[1:], strict=True)]
    print(
        f"{path:40.40} first view {first[1]:4.0f} ms (server {first[0]:3.0f}), "
        f"then {later[1]:4.0f} ms (server {later[0]:3.0f}), slowest {max(one[1] for one in times):4.0f} ms"
        + f", {behind} said that figures were coming"
        * bool(behind),
        flush=True,
    )


def time_press(page, name):
    began = time.monotonic()
    with page.expect_navigation():
        page.get_by_role("button", name=name).first.click()
    print(f"{name:28} {time.monotonic() - began:.2f} s", flush=True)


def decide(page, address, proposal, spot):
    page.goto(address + proposal)
    began = time.monotonic()
    page.get_by_role("button", name="Accept trade 1", exact=True).click()
    page.locator("#trade-1[data-state=accepted]").wait_for()
    print(f"{'Accept':28} {time.monotonic() - began:.2f} s", flush=True)
    for name in ("Refuse trade 2", "Undo trade 2", "Refuse trade 3", "Refuse trade 5"):
        time_press(page, name)
    page.get_by_text("Fewer changes").click()
    page.get_by_label("Keep the top").select_option(index=8)
    for name in ("Keep these", "No limit", "Find more"):
        time_press(page, name)
    page.get_by_text("came with the log").click()
    time_press(page, "Repair")
    page.goto(address + spot)
    time_press(page, "Move here")
    page.goto(f"{address}{proposal}/log")
    page.get_by_text("Add a late order").click()
    typed = {
        "Advertiser": "Late Comer",
        "House number": "H1",
        "Window or daypart": "Daytime",
        "Rate in dollars": "500",
    }
    for label, text in typed.items():
        page.get_by_label(label, exact=True).fill(text)
    time_press(page, "Add it")
    page.goto(f"{address}{proposal}/log")
    page.get_by_role("checkbox").nth(30).check()
    time_press(page, "Mark the checked")
    time_press(page, "Approve all")


def tour(page, address, shoot):
    page.goto(address)
    shoot("sign-in")
    browsing.sign_in(page, address)
    proposal = browsing.wait_for_proposal(page, address).get_attribute("href")
    for view in VIEWS:
        time_page(page, address, f"{proposal}?view={view}")
        shoot(f"proposal-{view}")
    print(page.locator(".big").inner_text())
    time_page(page, address, f"{proposal}/log")
    shoot("whole-log")
    spot = page.locator("article li:has(em:empty) > a").nth(400).get_attribute("href")
    time_page(page, address, spot)
    shoot("spot")
    decide(page, address, proposal, spot)
    shoot("delivered")
    page.goto(f"{address}/proposals/0")
    shoot("error")


def make_year(folder):
    subprocess.run(
        [sys.executable, "-m", "traffic_opt", "init", folder, "--demo"], check=True, capture_output=True
    )
    add_user(load_site(folder), browsing.NAME, browsing.PASSWORD, "approver")
    full_site.grow(folder)
    full_site.spoil(folder)


def deal_pages(page, address):
    """A deal of the channel that has had a run, another's with a weekly rule, and one of long ago."""
    for find, among in (("foods", r"^(?!c\d)"), ("c3q4 daytime", ""), ("c5q1 prime", "")):
        listed = html.fromstring(page.request.get(f"{address}/deals?find={find}&everything=true").text())
        yield next(
            one.get("href") for one in listed.xpath("//tbody//a") if re.match(among, one.text_content())
        )


def site_tour(page, address, shoot):
    """Once the service has done what a start brings: tomorrow's run, and the figures that it keeps."""
    page.set_default_timeout(1000 * browsing.PATIENCE)
    browsing.sign_in(page, address)

    def says(path, words):
        return page.request.get(address + path).text().count(words)

    def catch_up(*paths):
        began = time.monotonic()
        for path in paths:
            browsing.wait_for(lambda path=path: not says(path, BEHIND) or time.sleep(1), path)
            print(f"{path:40.40} was up to date after {time.monotonic() - began:.0f} s", flush=True)

    def time_all(heading, *paths):
        print(heading)
        with noting_stolen_time():
            for path in paths:
                time_page(page, address, path)
                shoot(re.sub(r"\W+", "-", path).strip("-") or "queue")

    browsing.wait_for(lambda: says("/", "1 log to review"), "the run")
    catch_up("/deals", "/avails")
    deals = list(deal_pages(page, address))
    time_all("After a start:", *LISTS, *deals)
    catch_up("/make-goods", *deals, "/deals", "/avails")
    time_all("With every figure up to date:", "/make-goods", "/make-goods?page=2", *deals)
    page.goto(address + deals[0])
    page.get_by_role("spinbutton").fill("1.5")
    time_press(page, "Set the weight")
    time_all("Just after a change:", "/deals", "/make-goods", "/avails", "/pre-emptions", "/lift", *deals)
    catch_up("/deals", "/avails")


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("shots", nargs="?", type=Path)
    parser.add_argument("--full-site", action="store_true")
    parser.add_argument("--site", type=Path)
    given = parser.parse_args()
    chromium = browsing.find_chromium() or sys.exit("Chromium is not on the PATH.")
    with tempfile.TemporaryDirectory() as scratch:
        folder = given.site or Path(scratch, "site")
        if not given.full_site:
            shutil.move(browsing.demo_site(folder, "", aired_days=4), folder / "inbox")
        elif not folder.exists():
            make_year(folder)
        with browsing.served(folder) as address, browsing.browser_page(chromium) as page:

            def shoot(name):
                if given.shots:
                    page.screenshot(path=given.shots / f"{name}.png")

            (site_tour if given.full_site else tour)(page, address, shoot)


if __name__ == "__main__":
    main()
