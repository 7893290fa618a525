"""The order lines that were made after a backup, and whose spots a delivered log holds.

Each comes back under its own id, which is part of its spots' ids. So no other line takes the id, and a
pre-emption whose as-run file is posted again is found to have its line already.
"""

import datetime as dt
from collections.abc import Sequence

from sqlalchemy.orm import Session

from traffic_opt.model.order_lines import OrderLine
from traffic_opt.service import journal
from traffic_opt.store.tables.make_goods import MakeGoodOfferRow
from traffic_opt.store.tables.order_lines import OrderLineRow


class RestoredLines:
    def __init__(self, session: Session, entries: Sequence[journal.Entry]) -> None:
        self._lines: list[tuple[OrderLineRow, dt.datetime | None, int | None]] = []
        for cells in {line["id"]: line for entry in entries for line in entry.facts["lines"]}.values():
            if session.get(OrderLineRow, cells["id"]) is None:
                session.add(row := journal.row_from(OrderLineRow, cells))
                self._lines.append((row, row.cancelled_at, row.like_spots))
        for cells in {offer["id"]: offer for entry in entries for offer in entry.facts["offers"]}.values():
            known = session.get(MakeGoodOfferRow, cells["id"])
            if known is None or known.state == "open":
                session.merge(journal.row_from(MakeGoodOfferRow, cells))
        session.flush()

    def keep_standing(self) -> None:
        """Recording a day takes back its pre-emptions, while the as-run file that showed them is unposted."""
        for row, cancelled_at, like_spots in self._lines:
            row.cancelled_at, row.like_spots = cancelled_at, like_spots

    def close(self, now: dt.datetime) -> list[str]:
        """A plan's booking is lost, so its lines place no more. A new booking counts what they did place."""
        deals = set()
        for row in (row for row, _, _ in self._lines if row.origin == "plan"):
            line = OrderLine.model_validate_json(row.terms).replace(source=f"{row.source} before a restore")
            row.terms, row.source = line.model_dump_json(exclude_defaults=True), line.source
            row.cancelled_at = row.cancelled_at or now
            deals.add(line.deal)
        return [
            f"{deal} was booked after the backup. Book it again, and its spots in the logs will count."
            for deal in sorted(deals)
        ]
