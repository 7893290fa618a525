"""Records this checkout as a release: `python -m tests.compatibility.record NAME`. Every figure is invented.

The site's days are in 2099, so that its open proposal can still be approved by any later release.
"""

import datetime as dt
import json
import shutil
import sys
import tempfile
from pathlib import Path

from tests.builders import FIXTURES
from tests.compatibility import surface
from tests.compatibility.asking import PASSWORD, READING, RELEASES, answer, keys_printed, opened, printed
from tests.service.station import InlineRunner, utc
from traffic_opt.accounts import add_user
from traffic_opt.service.dispatcher import Service
from traffic_opt.settings.site import load_site

SETTINGS = """\
min_gain_per_move = 2

[plugins.orders]
folder = "orders"

[plugins.move_limit]
max_moved_share = 1

[service]
settle_seconds = 0
work_limit = 20000

[channels.TEST]
inbox = "inbox"
outbox = "outbox"
"""
ORDERS = {
    "deals": """\
deal,contract,demo,cpm,guarantee,first_date,last_date
HARBOR,1,P18-49,30,400000,2099-08-11,2099-08-17
SOFAS,2,P18-49,10,10000,2099-08-11,2099-08-17
FIZZ,3,P18-49,25,300000,2099-08-11,2099-08-17
BANK,4,P18-49,12,10000,2099-08-11,2099-08-17
""",
    "lines": "contract,start,end,category\n"
    + "".join(f"{n},06:00,23:00,{kind}\n" for n, kind in enumerate(("Autos", "Homes", "Drinks", "Banks"), 1)),
    "13.bin": "spot,length,contract,advertiser\n13X,60,1,Harbor\n",
    "13.copy": "advertiser,length,code,house_number\nHarbor,30,HRBR2030H,C-9\n",
}
BREAKS = (
    ("09:00", "Harbor", 1, 10_000),
    ("10:00", "Fizz", 3, 12_000),
    ("20:00", "Bank", 4, 40_000),
    ("21:00", "Sofas", 2, 50_000),
    ("22:00", "Stranger", 9, 30_000),
)


def _log(day, breaks=BREAKS):
    rows = (
        f"TEST,2099-08-{day},{time}:00,30,{who},{contract},{day}{'ABCDE'[at]},C-{contract},Quiz\n"
        for at, (time, who, contract, _) in enumerate(breaks)
    )
    return "channel,date,time,length,advertiser,contract,id,house_number,program\n" + "".join(rows)


def _ratings():
    days = [dt.date(2099, 8, 11) - dt.timedelta(days=back) for back in reversed(range(29))]
    rows = (
        f"TEST,{day},{time},{time[:2]}:15,P18-49,{viewers + 100 * (day.day % 5)}\n"
        for day in days
        for time, _, _, viewers in BREAKS
    )
    return "station,date,start,end,demo,impressions\n" + "".join(rows)


def write_site(folder):
    """A delivered and posted day, a day with a refusal, an open proposal, a user and a booking."""
    files = {f"orders/{name}.csv": text for name, text in ORDERS.items()}
    files |= {"traffic-opt.toml": SETTINGS, "ratings/history.csv": _ratings(), "logs/13.csv": _log(13)}
    files |= {f"inbox/{day}.csv": _log(day) for day in (11, 12, 13)}
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    site = load_site(folder)
    service = Service(site, InlineRunner(), now=lambda: utc("2099-08-10 16:00"))
    service.tick()
    service.reviews.approve(1, 1, "coordinator")
    service.reviews.refuse(2, 1, who="coordinator", advertiser="Fizz")
    add_user(site, "coordinator", PASSWORD, "approver")
    for command in (
        "post outbox/11.csv",
        "tokens add coordinator --label reports",
        "override BANK 0.5 --note renewal",
        f"plan {FIXTURES}/plans/upfront --book",
    ):
        printed(folder, command)


def record(release):
    with tempfile.TemporaryDirectory() as scratch:
        write_site(Path(scratch) / "site")
        shutil.copytree(Path(scratch) / "site", release / "site")
        site = opened(release, Path(scratch) / "copy")
        answers = {command: answer(site, command) for command in READING}
        facts = surface.declared() | keys_printed(site)
    (release / "answers.json").write_text(json.dumps(answers, indent=1) + "\n")
    (release / "surface.txt").write_text("".join(f"{fact}\n" for fact in sorted(facts)))


if __name__ == "__main__":
    record(RELEASES / sys.argv[1])
