"""The demo site, grown to a year of ten channels by copying its own rows, all invented.

Each channel sells the demo's deals afresh for each quarter. Run `python -m benchmarks.full_site FOLDER` on a
folder that `traffic-opt init --demo` has made.
"""

import datetime as dt
import hashlib
import json
import re
import sqlite3
import sys
import zlib
from contextlib import closing
from itertools import product
from pathlib import Path

CHANNELS, QUARTERS, QUARTER = 10, 4, 91
PLANS = 250
LEFT_OPEN = 20
"""Of so many past pre-emptions, staff have left one without a decision."""
DEAL, CHANNEL = "\x01", "\x02"
"""What stands, in a model's text, for the start of a deal's name and for the channel."""
DATE = re.compile(r"20\d\d-\d\d-\d\d")
EVENTS = ("received", "proposed", "approved", "delivered", "posted")


def days(count):
    return dt.timedelta(days=count)


class Year:
    def __init__(self, connection, export):
        self.db, self.export = connection, export
        self.models = self.rows("days ORDER BY date")
        self.last, self.own = dt.date.fromisoformat(self.models[-1]["date"]), self.models[0]["channel_name"]
        self.deals = [
            row
            for row in self.rows("deals")
            if json.loads(row["terms"])["first_date"] == self.models[0]["date"]
        ]
        names = [name for row in self.deals for name in (row["deal"], json.loads(row["terms"])["id"])]
        self.names, self.texts = set(names), {}
        self.lines = self.rows("order_lines WHERE origin = 'pre-emption'")
        self.make_good = self.rows("order_lines WHERE origin = 'make-good'")[0]
        self.offers, self.sold = self.rows("make_good_offers"), self.rows("sold_terms")
        self.breaks, self.programs = (
            self.rows("log_breaks ORDER BY date"),
            self.rows("log_days ORDER BY date"),
        )
        self.packed_export = zlib.compress(export)
        columns = [row["name"] for row in self.db.execute("PRAGMA table_info(airings)")]
        copied = {"channel": ":channel", "date": ":date", "deal": ":prefix || deal"}
        self.db.execute("CREATE TEMP TABLE model AS SELECT * FROM airings")
        cells = ", ".join(copied.get(name, name) for name in columns)
        self.airings = f"INSERT INTO airings SELECT {cells} FROM model WHERE date = :model"

    def rows(self, source):
        return [dict(row) for row in self.db.execute(f"SELECT * FROM {source}")]

    def add(self, table, row, **changes):
        row = row | changes
        columns, marks = ", ".join(f'"{name}"' for name in row), ", ".join("?" * len(row))
        return self.db.execute(
            f"INSERT OR REPLACE INTO {table} ({columns}) VALUES ({marks})", [*row.values()]
        ).lastrowid

    def marked(self, text):
        if text not in self.texts:
            parts = (f"{DEAL}{part}" if part in self.names else part for part in text.split('"'))
            self.texts[text] = '"'.join(parts).replace(self.own, CHANNEL)
        return self.texts[text]

    def copy(self, row, shift=0):
        """A row for the channel and the quarter at hand, so many days later."""

        def cell(value):
            if not isinstance(value, str):
                return value
            text = self.marked(value).replace(DEAL, self.prefix).replace(CHANNEL, self.channel)
            return (
                DATE.sub(lambda found: str(dt.date.fromisoformat(found[0]) + days(shift)), text)
                if shift
                else text
            )

        return {name: cell(value) for name, value in row.items()}

    def packed(self, data):
        return zlib.compress(
            self.copy({"": zlib.decompress(data).decode()})[""].encode(), 1 + 2 * (len(data) > 50_000)
        )

    def add_quarter(self, number, quarter):
        self.channel = f"CH{number}" if number else self.own
        self.prefix = f"c{number}q{QUARTERS - quarter} " if number or quarter else ""
        last = self.last - days(QUARTER * quarter)
        first, ends = last - days(QUARTER - 1), last if quarter else last + days(len(self.models))
        for row in map(self.copy, self.deals):
            terms = json.loads(row["terms"])
            flight = dt.date.fromisoformat(terms["last_date"]) - dt.date.fromisoformat(terms["first_date"])
            terms["guarantee"] *= ((ends - first).days + 1) / (flight.days + 1)
            terms |= {"first_date": str(first), "last_date": str(ends)}
            # It is seen last of all, so that the demo's orders leave it.
            self.add("deals", row, terms=json.dumps(terms), seen_on=str(dt.date.max))
        for row in self.sold:
            self.add("sold_terms", self.copy(row, -QUARTER * quarter))
        for model, breaks, programs in zip(self.models, self.breaks, self.programs, strict=False):
            log, free = self.packed(model["original"]), self.packed(breaks["breaks"])
            for shift in range(-QUARTER * quarter, -QUARTER * (quarter + 1), -len(self.models)):
                date = dt.date.fromisoformat(model["date"]) + days(shift)
                key = {"channel": self.channel.lower(), "date": str(date)}
                self.add_run(date, log, model["lineup"])
                if shift or number:
                    self.add("days", self.copy(model, shift), **key, original=log)
                    self.db.execute(self.airings, key | {"prefix": self.prefix, "model": model["date"]})
                    self.add("log_breaks", key, breaks=free)
                    self.add("log_days", programs, **key)
                    self.add_pre_emptions(model["date"], shift, key)
        for offer in self.offers if quarter else ():
            self.add_make_good(offer, last)
        for offer in self.offers if number and not quarter else ():
            self.add("make_good_offers", self.copy(offer), id=None, state="open")

    def add_run(self, date, log, lineup):
        """Its files are as large as a real run's, but are there only to take up room."""
        digests = [hashlib.sha256(f"{self.channel}{date}{part}".encode()).hexdigest() for part in range(5)]
        stored = (self.packed_export, self.packed_export, log, log, zlib.compress(lineup.encode(), 1))
        for digest, data in zip(digests, stored, strict=True):
            self.add("blobs", {"digest": digest, "data": data})
        at, name = f"{date - days(1)} 15:00:00.000000", f"{self.channel}-{date}.xml"
        day = {"channel": self.channel, "date": str(date)}
        run = day | dict.fromkeys(("received_at", "run_at", "deadline", "air_at", "decided_at"), at)
        run |= {"station": self.channel.lower(), "file_name": name, "source": digests[0], "message": ""}
        run |= dict.fromkeys(("attempts", "version", "first_version", "invented"), 1)
        run |= {"saved": 60_000, "gain": 60_000, "moves": 150, "changes": 150, "trades": 40, "warnings": 0}
        id = self.add("runs", run, status="delivered", decided_by="coordinator")
        who = {"run": id, "who": "coordinator"}
        self.add("versions", who, number=1, log=digests[2], changes=digests[4], gain=60_000, moves=150, at=at)
        self.add(
            "deliveries",
            who,
            kind="approval",
            state="done",
            file_name=name,
            draft_name=f".{id}",
            content=digests[1],
            delivered_at=at,
        )
        self.add("marks", {"topic": "orders", "name": str(id), "value": f"{digests[3]} 0"})
        self.add("marks", {"topic": "bin claims", "name": str(id), "value": "[]"})
        for action in EVENTS:
            self.add("events", day | who, at=at, action=action, detail=name, to_announce=False)

    def add_airing_of(self, line, number, date):
        place = {"line": line, "number": number, "channel": self.channel.lower(), "date": str(date)}
        self.add(
            "line_placements", place, item="", clock=0, program="", outcome="aired", approved=True, others=0
        )

    def add_pre_emptions(self, model_date, shift, key):
        for row in (row for row in self.lines if row["first_date"] == model_date):
            id = self.add("order_lines", self.copy(row, shift), id=None, source=" ".join(key.values()))
            if shift and id % LEFT_OPEN:
                self.add_airing_of(id, 1, dt.date.fromisoformat(key["date"]) + days(1))

    def add_make_good(self, model, flight_end):
        """It was approved as its flight ended, and has aired."""
        offer = self.copy(model, (flight_end - self.last).days)
        id = self.add(
            "make_good_offers",
            offer,
            id=None,
            state="approved",
            flight_end=str(flight_end),
            decided_by="planner",
            decided_at=f"{flight_end} 15:00:00.000000",
        )
        terms, source = json.loads(offer["offer"]), f"offer {id}"
        line = {name: terms[name] for name in ("deal", "channel", "first_date", "last_date", "units")}
        text = json.dumps(line | {"origin": "make-good", "source": source, "spot": json.loads(offer["spot"])})
        dates = dict.fromkeys(("first_date", "opens"), line["first_date"]) | dict.fromkeys(
            ("last_date", "until"), line["last_date"]
        )
        kept = self.add(
            "order_lines",
            self.make_good | dates,
            id=None,
            deal=offer["deal"],
            source=source,
            units=line["units"],
            terms=text,
        )
        for number in range(1, line["units"] + 1):
            self.add_airing_of(kept, number, min(line["first_date"], str(self.last)))


def grow(folder):
    (export,) = (folder / "inbox").glob("*.xml")
    with closing(sqlite3.connect(folder / "traffic-opt.db")) as connection:
        connection.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -500000"
        )
        connection.row_factory = sqlite3.Row
        year = Year(connection, export.read_bytes())
        for quarter, number in product(reversed(range(QUARTERS)), range(CHANNELS)):
            year.add_quarter(number, quarter)
        for plan in year.rows("plans WHERE kind = 'plan'")[:1] * PLANS:
            year.add("plans", plan, id=None)
        connection.commit()
    with (folder / "traffic-opt.toml").open("a", encoding="utf-8") as settings:
        for name in (f"CH{number}" for number in range(1, CHANNELS)):
            (folder / name / "inbox").mkdir(parents=True)
            settings.write(f'\n[channels.{name}]\ninbox = "{name}/inbox"\noutbox = "{name}/outbox"\n')


def spoil(folder):
    """Files that the service will refuse, so that the queue has failures."""
    (folder / "inbox" / "notes.txt").write_text("Call the agency about Friday.")
    (folder / "as-run" / "monday.csv").write_text("Date,Time,Length\n2026-13-45,06:00:00,30\n")


if __name__ == "__main__":
    grow(Path(sys.argv[1]))
