"""The real `traffic-opt serve` on loopback, with an invented network, and a real Chromium to look at it."""

import datetime as dt
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

from traffic_opt.accounts import add_user
from traffic_opt.demo.site import write_demo_site
from traffic_opt.settings.site import load_site

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--disable-sync",
    "--no-first-run",
]
NAME, PASSWORD = "coordinator", "an invented pass phrase"
PATIENCE = dt.timedelta(minutes=4).total_seconds()  # a new installation compiles the search first


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    if chosen := os.environ.get("TRAFFIC_OPT_CHROMIUM"):
        names = (chosen,)
    return next(filter(None, map(shutil.which, names)), None)


def demo_site(folder, settings, aired_days):
    """Returns tomorrow's log, which is beside the inbox and not yet in it."""
    export = write_demo_site(folder, aired_days)
    file = folder / "traffic-opt.toml"
    # No deadline margin, so that tomorrow's log is in time at any hour.
    text = file.read_text("utf-8").replace("#deadline_minutes = 120", "deadline_minutes = 30")
    file.write_text(text.replace("[service]\n", f"[service]\nworkers = 1\n{settings}\n"), "utf-8")
    add_user(load_site(folder), NAME, PASSWORD, "approver")
    return export.rename(folder / export.name)


def wait_for(find, what):
    deadline = time.monotonic() + PATIENCE
    while not (found := find()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.4)
    return found


@contextmanager
def served(folder):
    """Gives the address, with no slash at its end."""
    said = folder / "service.log"
    with said.open("wb") as output:
        command = [sys.executable, "-m", "traffic_opt", "serve", "--site", str(folder), "--port", "0"]
        service = subprocess.Popen(command, stdout=output, stderr=output)

    def address():
        text = said.read_text("utf-8", "replace")
        assert service.poll() is None, text
        return re.search(r"Serving (http://127\.0\.0\.1:\d+)/", text)

    try:
        yield wait_for(address, "the service to start")[1]
    finally:
        service.terminate()
        try:
            service.wait(30)
        finally:
            service.kill()


@contextmanager
def browser_page(chromium, **options):
    from playwright.sync_api import sync_playwright

    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium, args=FLAGS) as app,
    ):
        yield app.new_page(viewport={"width": 1280, "height": 900}, **options)


def sign_in(page, address):
    """By keyboard alone."""
    page.goto(address)
    page.get_by_label("Name").press_sequentially(NAME)
    page.keyboard.press("Tab")
    page.keyboard.type(PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def wait_for_proposal(page, address, number=1):
    """Watches the queue until that proposal is ready, and gives the link to it."""

    def is_ready():
        queue = page.request.get(address).text()  # not drawn, which would slow the run that it waits for
        assert "Needs attention" not in queue, queue
        return f'href="/proposals/{number}">Review<' in queue

    wait_for(is_ready, "the scheduler's run")
    page.goto(address)
    return page.get_by_role("link", name="Review", exact=True)
