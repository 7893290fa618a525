"""Planning results as the database keeps them.

A result is a JSON document that names its format, and its files. A release that changes the document other
than by adding a key with a default must raise `FORMAT`, and convert the older ones in `decode`.
"""

import datetime as dt
import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.base.text import printable
from traffic_opt.model import Deal
from traffic_opt.model.planning import Holding, Limit, Offer, PlanningResult, PlanningTable
from traffic_opt.planning.finished_job import FinishedJob
from traffic_opt.store.base import now
from traffic_opt.store.database import StoreError
from traffic_opt.store.tables.plans import PlanFileRow, PlanRow

FORMAT = 1
GRID = "grid"


class NoSuchPlan(TrafficOptError):
    def __init__(self, number: int) -> None:
        super().__init__(f"There is no plan {number}.")


def holdings_as_json(holdings: Sequence[Holding]) -> list[dict[str, Any]]:
    return [vars(one) | {"week": one.week.isoformat()} for one in holdings]


def _holding_from_json(found: dict[str, Any]) -> Holding:
    held = Holding(**found)
    hours = held.hours and (held.hours[0], held.hours[1])
    return replace(
        held, week=dt.date.fromisoformat(found["week"]), weekdays=tuple(held.weekdays), hours=hours
    )


def holdings_from_json(found: Sequence[dict[str, Any]]) -> list[Holding]:
    return list(map(_holding_from_json, found))


def _offers_as_json(offers: Sequence[Offer]) -> list[dict[str, Any]]:
    return [
        {"deal": offer.deal.model_dump(mode="json"), "holdings": holdings_as_json(offer.holdings)}
        for offer in offers
    ]


def _offers_from_json(found: Sequence[dict[str, Any]]) -> list[Offer]:
    return [Offer(Deal.model_validate(one["deal"]), holdings_from_json(one["holdings"])) for one in found]


def encode(result: PlanningResult) -> bytes:
    content: dict[str, Any] = {"title": result.title, "lines": result.lines, "figures": result.figures}
    content |= {"tables": [vars(table) for table in result.tables], "offers": _offers_as_json(result.offers)}
    if result.options:
        content["options"] = {name: _offers_as_json(offers) for name, offers in result.options.items()}
    if result.sells_avails:
        content["sells_avails"] = True
    if result.limits:
        content["limits"] = [vars(one) | {"week": one.week.isoformat()} for one in result.limits]
    return json.dumps({"format": FORMAT, "content": content}).encode()


def decode(data: bytes) -> PlanningResult:
    document = json.loads(data)
    if document["format"] > FORMAT:
        raise StoreError("the plan was stored by a newer traffic-opt")
    content = document["content"]
    tables = [PlanningTable(**table) for table in content.pop("tables")]
    offers = _offers_from_json(content.pop("offers"))
    options = {name: _offers_from_json(found) for name, found in content.pop("options", {}).items()}
    limits = [
        Limit(**one | {"week": dt.date.fromisoformat(one["week"])}) for one in content.pop("limits", ())
    ]
    return PlanningResult(**content, tables=tables, offers=offers, options=options, limits=limits)


def keep(session: Session, finished: FinishedJob, who: str) -> int:
    """Gives the result's number."""
    result = finished.result
    row = PlanRow(
        kind=finished.kind,
        title=printable(result.title),
        summary=printable(next(iter(result.lines), "")),
        folder=printable(finished.folder.resolve().name) if finished.folder else "",
        deals=len(result.offers),
        dollars=sum(holding.dollars for offer in result.offers for holding in offer.holdings),
        basis=json.dumps(finished.basis),
        document=zlib.compress(encode(result)),
        made_by=printable(who),
        made_at=now(),
    )
    session.add(row)
    session.flush()
    session.add_all(PlanFileRow(plan=row.id, name=name, data=data) for name, data in result.files.items())
    return row.id


def find(session: Session, number: int) -> PlanRow:
    if (row := session.get(PlanRow, number)) is None:
        raise NoSuchPlan(number)
    return row


def result_of(row: PlanRow) -> PlanningResult:
    """Without its files."""
    return decode(zlib.decompress(row.document))


def files_of(session: Session, number: int) -> Mapping[str, PlanFileRow]:
    rows = session.scalars(select(PlanFileRow).filter_by(plan=number).order_by(PlanFileRow.name))
    return {row.name: row for row in rows}


def newest(session: Session, *, grids: bool, before: int | None, limit: int) -> Sequence[PlanRow]:
    """The grids, or the results of every other kind."""
    query = select(PlanRow).where(PlanRow.kind == GRID if grids else PlanRow.kind != GRID)
    if before is not None:
        query = query.where(PlanRow.id < before)
    return session.scalars(query.order_by(PlanRow.id.desc()).limit(limit)).all()
