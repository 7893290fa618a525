"""An invented station with a clock that tests set, and a runner that works in the caller's process."""

import datetime as dt
import errno
import json
import os
import pickle
from concurrent.futures import Future
from contextlib import contextmanager
from itertools import count

import pytest

from traffic_opt import store
from traffic_opt.service import delivery
from traffic_opt.service.dispatcher import Service
from traffic_opt.service.errors import Refused
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.queries import lifts

_written = count(1_700_000_000)


def utc(text):
    return dt.datetime.fromisoformat(text).replace(tzinfo=dt.UTC)


def day(date="2026-08-11", cpm=20, **deal):
    """Two pairs of breaks. In each, swapping the spots earns ($20 - $10) a thousand on 1,000 or 4,000."""
    breaks = [
        ("10:00:00", 1000, "a"),
        ("11:00:00", 2000, "b"),
        ("20:00:00", 1000, "c"),
        ("21:00:00", 5000, "d"),
    ]
    windows = dict.fromkeys("ab", ("09:00:00", "12:00:00")) | dict.fromkeys("cd", ("19:00:00", "22:00:00"))
    document = {
        "format": "traffic-day/1",
        "channel": "INVENTED",
        "date": date,
        "policy": {"max_moved_share": 1, "category_limit": 1, "hourly_tolerance": 1}
        | dict.fromkeys(("brand_penalty", "advertiser_penalty", "uniformity_penalty"), 0),
        "breaks": [
            {
                "id": s.upper(),
                "start": start,
                "length": 30,
                "program": "Quiz",
                "audience": {"P": seen},
                "spots": [s],
            }
            for start, seen, s in breaks
        ],
        "deals": [
            {"id": name, "demo": "P", "cpm": price, "weight": 1, "guaranteed": True}
            for name, price in (("dear", cpm), ("cheap", 10))
        ],
        "spots": [
            {"id": s, "deal": "dear" if s in "ac" else "cheap", "length": 30, "window": windows[s]}
            | dict.fromkeys(("advertiser", "brand", "category"), f"Firm {s}")
            for s in "abcd"
        ],
        "links": [],
        "separations": [],
    }
    return json.dumps(document | deal, indent=1).encode()


def order_in(data):
    return "".join(brk["spots"][0] for brk in json.loads(data)["breaks"])


@contextmanager
def refused(why, match=None):
    with pytest.raises(Refused, match=match) as caught:
        yield
    assert caught.value.why == why


@contextmanager
def outbox_in_use():
    """Deliveries get as far as their drafts."""

    def in_use(draft, path):
        raise PermissionError(errno.EACCES, "in use")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delivery, "publish", in_use)
        yield


class InlineRunner:
    """Jobs and answers go through pickle, as they would to a worker. While `paused`, solves wait."""

    def __init__(self):
        self.paused, self.held, self.deaths = False, [], 0

    def submit(self, function, *args, urgent=False):
        future, call = Future(), pickle.dumps((function, args))
        if function.__name__ == "solve" and self.deaths:
            self.deaths -= 1
            future.set_exception(RuntimeError("the worker died"))
        elif function.__name__ == "solve" and self.paused:
            self.held.append((future, call))
        else:
            self._run(future, call)
        return future

    def seats(self):
        return 1

    def _run(self, future, call):
        function, args = pickle.loads(call)
        try:
            future.set_result(pickle.loads(pickle.dumps(function(*args))))
        except Exception as error:
            future.set_exception(pickle.loads(pickle.dumps(error)))

    def resume(self):
        self.paused = False
        while self.held:
            self._run(*self.held.pop(0))


class Station:
    """The first break of `day()` is at 10:00 UTC on 11 August, so its deadline is 08:00."""

    def __init__(self, folder, database=None, name="ONE", service=None, site=None, **channel):
        self.time, self.inbox, self.outbox = utc("2026-08-10 16:00"), folder / "in", folder / "out"
        self.inbox.mkdir(parents=True, exist_ok=True)
        self.site = Site(
            folder=folder,
            database=database,
            service={"settle_seconds": 0, "work_limit": 2000} | (service or {}),
            channels={name: {"inbox": "in", "outbox": "out"} | channel},
            **site or {},
        )
        self.name = name
        self.restart()

    def restart(self):
        self.runner = InlineRunner()
        self.service = Service(self.site, self.runner, now=lambda: self.time)
        self.reviews = self.service.reviews

    def drop(self, data=None, name="log.json"):
        (self.inbox / name).write_bytes(day() if data is None else data)
        os.utime(self.inbox / name, (next(_written),) * 2)

    def tick(self, at=None):
        self.time = utc(at) if at else self.time
        self.service.tick()
        return [entry.status for entry in self.entries()]

    def entries(self):
        return sorted(self.reviews.queue(channel=self.name, everything=True), key=lambda entry: entry.id)

    def ready(self):
        self.drop()
        assert self.tick() == ["ready"], self.entries()
        return self.entries()[0].id

    def sent(self):
        return {path.name: path.read_bytes() for path in self.outbox.iterdir()}

    def take(self):
        """Empties the outbox, as a traffic system does."""
        files = [path for path in self.outbox.glob("*") if not path.name.startswith(".")]
        taken = [path.read_bytes() for path in files]
        for path in files:
            path.unlink()
        return taken

    def actions(self):
        return [event.action for event in reversed(self.reviews.audit(channel=self.name))]

    def lift(self):
        with store.reading(self.site) as session:
            return [one.forecast.dollars for one in lifts(session, None)]


def weekend(folder, database=None, stations=("KINV",), **channel):
    (folder / "orders").mkdir(parents=True)
    (folder / "orders/deals.csv").write_text("deal,demo,cpm,guarantee\ndear,P18-49,20,\ncheap,P18-49,10,\n")
    (folder / "orders/lines.csv").write_text("contract,line,deal,window\n1,1,dear,6a-6a\n2,1,cheap,6a-6a\n")
    (folder / "orders/audiences.csv").write_text(
        "start,end,demo,impressions\n10:00,11:00,P18-49,1000\n20:00,21:00,P18-49,5000\n"
    )
    rows = ["Station,Air Date,Time,Length,Type,Advertiser,Contract,Line"] + [
        f"{name},2026-08-{date},{time},30,Commercial,{firm},{contract},1"
        for name in stations
        for date in (11, 12, 14)
        for time, firm, contract in (("10:10:00", "Alder", 1), ("20:10:00", "Birch", 2))
    ]
    site = {"plugins": {"move_limit": {"enabled": False}}}
    station = Station(folder, database, orders="orders", site=site, **channel)
    station.drop("\n".join([*rows, ""]).encode(), "weekend.csv")
    return station


def morning_firms(station):
    return [row.split(",")[5] for row in station.sent()["weekend.csv"].decode().split() if "10:10" in row]
