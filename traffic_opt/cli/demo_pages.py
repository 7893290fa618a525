"""`traffic-opt demo --serve`: the demo's site, a user for it, the service and a browser."""

import datetime as dt
import logging
import os
import secrets
import shutil
import sys
import threading
import webbrowser
from functools import partial
from itertools import count
from pathlib import Path
from zoneinfo import ZoneInfo

from traffic_opt import accounts
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.base.files import write_atomically
from traffic_opt.cli import serve_process
from traffic_opt.cli.demo_business import add_demo_business
from traffic_opt.cli.render.terminal import Screen
from traffic_opt.demo.folder import MARKER, claim_folder
from traffic_opt.demo.network import TIME_ZONE
from traffic_opt.demo.site import write_demo_site
from traffic_opt.settings.service import ServiceSettings
from traffic_opt.settings.site import Site, load_site

USER = "demo"


def serve_demo(folder: Path, port: int | None, *, browser: bool) -> None:
    port = _free_port(port)  # before the site is made, which takes a while
    claim_folder(folder)
    site = load_site(_todays_site(folder).absolute())
    serve_process.run_service(site, port, partial(_welcome, site, browser), logging.WARNING)


def _free_port(wanted: int | None) -> int:
    default = ServiceSettings()
    port = default.port if wanted is None else wanted
    try:
        serve_process.listen(default.host, port).close()
    except TrafficOptError:
        if wanted is not None:
            raise
        return 0
    return port


def _todays_site(folder: Path) -> Path:
    """An older site's log has aired, so a new site is made beside it. The older one is left as it is."""
    today = str(dt.datetime.now(ZoneInfo(TIME_ZONE)).date()).encode()
    for number in count(1):
        site = folder / (f"site-{number}" if number > 1 else "site")
        if not site.exists():
            break
        if (site / MARKER).is_file() and (site / MARKER).read_bytes() == today:
            Screen().line(f"The site in {site} was made today, so it is used again.")
            return site
    Screen().line(f"Making a site in {site}, with a week of invented history. This takes a moment.")
    try:
        write_demo_site(site)
        add_demo_business(site)
        write_atomically(site / MARKER, today)
    except BaseException:
        shutil.rmtree(site, ignore_errors=True)
        raise
    return site


def _welcome(site: Site, browser: bool, url: str) -> None:
    """The password is new at each start, so the demo has no default one and stores none."""
    password = secrets.token_hex(6)
    if accounts.find_user(site, USER):
        accounts.set_password(site, USER, password)
    else:
        accounts.add_user(site, USER, password, "admin")
    print(
        f"\nOpen {url} and sign in.\n\n    Name:     {USER}\n    Password: {password}\n\n"
        "Tomorrow's log is in the queue, and the page refreshes until it is ready.\n"
        "Ctrl-C stops the service. The next start prints a new password.",
        flush=True,
    )
    if browser and _has_desktop():
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()  # some wait until closed


def _has_desktop() -> bool:
    """Without one, Python would start a text browser, which hides the password."""
    return sys.platform in ("win32", "darwin") or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    )
