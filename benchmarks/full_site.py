"""The demo site, grown to a quarter of posted days and a week of many channels' logs, all invented."""

import datetime as dt
import json
import zlib

from sqlalchemy import insert, select

from traffic_opt import store
from traffic_opt.service import proposal_store
from traffic_opt.settings.site import load_site
from traffic_opt.store import audit
from traffic_opt.store.base import now
from traffic_opt.store.tables.service import RunRow
from traffic_opt.store.tables.stewardship import AiringRow, DayRow, DealRow

DAYS, CHANNELS = 91, 20


def _rows(session, table, date):
    return [dict(row) for row in session.execute(select(table.__table__).filter_by(date=date)).mappings()]


def _redated(day, old, new):
    before, after = f'"date":"{old}"', f'"date":"{new}"'
    log = zlib.decompress(day["original"]).decode().replace(before, after)
    texts = {name: day[name].replace(before, after) for name in ("lift", "discrepancies")}
    return day | texts | {"original": zlib.compress(log.encode())}


def _repeat_days(session):
    """The demo's own days over again, back to the start of a longer flight."""
    dates = session.scalars(select(DayRow.date).order_by(DayRow.date)).all()
    added = DAYS - len(dates)
    for back in range(1, added + 1):
        model, date = dates[back % (len(dates) - 1)], dates[0] - dt.timedelta(days=back)
        for table in (DayRow, AiringRow):
            rows = [row | {"date": date} for row in _rows(session, table, model)]
            if table is DayRow:
                rows = [_redated(row, model, date) for row in rows]
            session.execute(insert(table.__table__), rows)
    for row in session.scalars(select(DealRow)):
        terms = json.loads(row.terms)
        if terms["guarantee"]:
            first, last = (dt.date.fromisoformat(terms[name]) for name in ("first_date", "last_date"))
            terms["guarantee"] *= 1 + added / ((last - first).days + 1)
            terms["first_date"] = str(first - dt.timedelta(days=added))
            row.terms, row.seen_on = json.dumps(terms), dt.date.max  # so that the demo's orders leave it


def _fill_queue(session):
    source = proposal_store.keep(session, b"")
    for back in reversed(range(1, 7)):
        at = now() - dt.timedelta(days=back)
        for number in range(CHANNELS):
            run = RunRow(channel=f"CH{number}", date=at.date(), file_name=f"{at.date()}.xml", source=source)
            run.status, run.received_at, run.deadline, run.air_at = "rejected", at, at, at
            run.decided_by, run.decided_at, run.invented = "coordinator", at, True
            session.add(run)
            session.flush()
            audit.record(session, "rejected", "", run, at=at, who=run.decided_by)


def grow(folder):
    with store.writing(load_site(folder)) as session:
        _repeat_days(session)
        _fill_queue(session)


def spoil(folder):
    """Files that the service will refuse, so that the queue has failures."""
    (folder / "inbox" / "notes.txt").write_text("Call the agency about Friday.")
    (folder / "as-run" / "monday.csv").write_text("Date,Time,Length\n2026-13-45,06:00:00,30\n")
