"""What make-goods may give a deal. Offers and their approval both go by it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sqlalchemy.orm import Session

from traffic_opt.base.clock import UNIT
from traffic_opt.model import name_key
from traffic_opt.stewardship.order_lines import lines_of
from traffic_opt.stewardship.owed.calendar import WEEK
from traffic_opt.stewardship.queries import first_day_to_come
from traffic_opt.stewardship.standing import Standing


class _Waiting(NamedTuple):
    """A spot that lost its day and has another."""

    units: float
    viewers: float | None


def _short_by(one: Standing) -> float:
    """A guarantee that make-goods have settled is not opened again for its remainder."""
    if one.projected is None or one.deal.guarantee is None:
        return 0.0
    closed = one.guarantee_state == "settled" and one.make_goods_approved
    return 0.0 if closed else max(one.deal.guarantee - one.projected, 0.0)


def _owed(one: Standing, waiting: Sequence[_Waiting]) -> float:
    units = sum(spot.units for spot in waiting)
    if units <= one.ordered_in_no_log:  # the projection has counted them
        return _short_by(one)
    if not all(spot.viewers or one.a_unit for spot in waiting):
        return 0.0  # they may well deliver all that is lacking
    audience = sum(spot.units * (spot.viewers or one.a_unit) for spot in waiting)
    return max(_short_by(one) - audience * (1 - one.ordered_in_no_log / units), 0.0)


def owed_impressions(session: Session, standings: Iterable[Standing]) -> dict[str, float]:
    """By `name_key`, what each deal will lack once its waiting pre-emptions have aired."""
    waiting: dict[str, list[_Waiting]] = defaultdict(list)
    for kept in lines_of(session, origin="pre-emption", since=first_day_to_come(session) - WEEK):
        line = kept.line
        if line.loss and kept.count("unplaced"):
            waiting[name_key(line.deal)].append(_Waiting(line.spot.length / UNIT, line.loss.viewers))
    return {name_key(one.deal.id): _owed(one, waiting[name_key(one.deal.id)]) for one in standings}
