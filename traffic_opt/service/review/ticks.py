"""The trades that staff have accepted. A tick changes no log, so it makes no version.

Ticks are kept for a day's log and not for one export of it, as its trades keep their numbers.
"""

import json

from sqlalchemy.orm import Session

from traffic_opt.service import records
from traffic_opt.store.tables.service import RunRow

TOPIC = "accepted trades"


def _day(run: RunRow) -> str:
    return json.dumps([run.channel, run.station, str(run.date)])


def accepted(session: Session, run: RunRow) -> dict[int, str]:
    """Who accepted each, by its number."""
    ticks = json.loads(records.marked(session, TOPIC, _day(run)) or "{}")
    return {int(number): who for number, who in ticks.items()}


def tick(session: Session, run: RunRow, number: int, who: str | None) -> None:
    """With nobody, the tick is taken away."""
    ticks = {**accepted(session, run), number: who}
    records.mark(session, TOPIC, _day(run), json.dumps({n: by for n, by in ticks.items() if by is not None}))
