"""Follows the tutorial in Chromium, and keeps the manual's pictures. Run `make screenshots`."""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page

from tests.web import browsing

IMAGES = Path(__file__).parents[1] / "docs" / "images"
WIDTH = 1280
COLORS = 128  # the pages are flat, so a palette loses little and keeps the files small


def traffic_opt(*arguments: str | Path, typed: str = "") -> None:
    subprocess.run([sys.executable, "-m", "traffic_opt", *arguments], input=typed, text=True, check=True)


def keep(page: Page, name: str, height: int, top: str = "body") -> None:
    """A picture of the window, scrolled so that the element `top` is at its top."""
    page.set_viewport_size({"width": WIDTH, "height": height})
    page.mouse.move(0, 0)
    page.locator(top).evaluate("element => window.scrollBy(0, element.getBoundingClientRect().top)")
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(COLORS, Image.Quantize.FASTOCTREE).save(IMAGES / f"{name}.png", optimize=True)
    print(f"Wrote {name}.png")


def press(page: Page, name: str) -> None:
    with page.expect_navigation():
        page.get_by_role("button", name=name).first.click()


def review(page: Page, address: str) -> None:
    browsing.sign_in(page, address)
    link = browsing.wait_for_proposal(page, address)
    keep(page, "queue", 330)
    with page.expect_navigation():
        link.click()
    keep(page, "review", 940)
    page.get_by_role("button", name="Accept trade 1", exact=True).click()
    page.locator("#trade-1[data-state=accepted]").wait_for()
    keep(page, "trades", 620, top="#list")
    press(page, "Refuse trade 2")
    press(page, "Undo trade 2")
    press(page, "Approve all")
    keep(page, "approved", 340)


def read_the_morning_report(page: Page, address: str) -> None:
    later = page.get_by_role("link", name="Later")

    def is_posted() -> int:
        page.goto(f"{address}/morning")
        return later.count()

    browsing.wait_for(is_posted, "the as-run log to be posted")
    with page.expect_navigation():
        later.click()
    keep(page, "morning", 800)
    page.goto(f"{address}/deals")
    keep(page, "deals", 620)


def photograph(site: Path, chromium: str) -> None:
    traffic_opt("users", "add", browsing.NAME, "--role", "admin", "--site", site, typed=browsing.PASSWORD)
    with browsing.served(site) as address, browsing.browser_page(chromium) as page:
        review(page, address)
        traffic_opt("demo", site, "--air")
        read_the_morning_report(page, address)


def main() -> None:
    if not (chromium := browsing.find_chromium()):
        sys.exit("The screenshots need Chromium. Install it, or name it in TRAFFIC_OPT_CHROMIUM.")
    with tempfile.TemporaryDirectory() as folder:
        site = Path(folder, "lantern")
        traffic_opt("init", site, "--demo")
        photograph(site, chromium)


if __name__ == "__main__":
    main()
