"""Checks a planning plugin's answer, and reduces it to plain values that can be shown and kept."""

import datetime as dt
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from traffic_opt.base.errors import PluginError
from traffic_opt.base.text import printable
from traffic_opt.model import Deal, name_key
from traffic_opt.model.planning import Figure, Holding, Limit, Offer, PlanningResult, PlanningTable

_PLAIN_NAME = re.compile(r"\w[\w .-]{0,98}\w")


def _figure(value: Any) -> Figure:
    value = value.item() if hasattr(value, "item") else value  # numpy's numbers
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else str(value)


def _plain(value: Any) -> Any:
    """As strict JSON has it, with no NaN."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        return {str(key): _plain(part) for key, part in value.items()}
    return [_plain(part) for part in value] if isinstance(value, list | tuple) else _figure(value)


def _shade(value: float | None) -> float | None:
    return None if value is None or math.isnan(value) else min(max(float(value), 0.0), 1.0)


def _filled(row: Sequence[Any], table: PlanningTable) -> list[Any]:
    if len(row) > len(table.header):
        raise ValueError(f"a row of {table.title!r} is longer than its header")
    return [*row, *[None] * (len(table.header) - len(row))]


def _table(table: PlanningTable) -> PlanningTable:
    rows = [[_figure(cell) for cell in _filled(row, table)] for row in table.rows]
    heat = None if table.heat is None else [list(map(_shade, _filled(row, table))) for row in table.heat]
    if heat is not None and len(heat) != len(rows):
        raise ValueError(f"{table.title!r} has {len(rows)} rows, but heat for {len(heat)}")
    return PlanningTable(str(table.title), list(map(str, table.header)), rows, heat, str(table.note))


def _holding(one: Holding) -> Holding:
    whole = one.units == int(one.units) >= 0 and one.seconds == int(one.seconds) > 0
    if not (whole and math.isfinite(one.dollars) and type(one.week) is dt.date):
        raise ValueError(f"{one!r:.200} is not whole units in a week")
    if not (set(one.weekdays) <= set(range(7)) and (one.hours is None or len(one.hours) == 2)):
        raise ValueError(f"{one!r:.200} needs weekdays from 0 to 6, and hours as a start and an end")
    one = replace(one, weekdays=tuple(sorted(one.weekdays)))
    return replace(one, seconds=int(one.seconds), units=int(one.units), dollars=float(one.dollars))


def _offers(offers: Sequence[Offer]) -> list[Offer]:
    if not all(isinstance(offer.deal, Deal) for offer in offers):
        raise ValueError("an offer has no Deal")
    if len({name_key(offer.deal.id) for offer in offers}) < len(offers):
        raise ValueError("two offers have one deal id")
    if odd := [offer.deal.id for offer in offers if printable(offer.deal.id) != offer.deal.id]:
        raise ValueError(f"the deal id {odd[0]!r:.80} cannot be printed")
    return [Offer(offer.deal, list(map(_holding, offer.holdings))) for offer in offers]


def _limit(one: Limit) -> Limit:
    by_day = [float(amount) for amount in one.by_day]
    if not (len(by_day) == 7 and all(0 <= day < math.inf for day in by_day) and type(one.week) is dt.date):
        raise ValueError(f"{one!r:.200} is not seven amounts in a week")
    return Limit(str(one.show), one.week, by_day, str(one.category), list(map(str, one.clients)))


def _files(files: Mapping[str, bytes]) -> dict[str, bytes]:
    for name, data in files.items():
        if not (_PLAIN_NAME.fullmatch(name) and isinstance(data, bytes)):
            raise ValueError(f"the file {name!r:.80} needs a plain name, with no folder, and bytes")
    return dict(files)


def checked(plugin: str, answer: object) -> PlanningResult:
    """Every row of the result is as wide as its header, and every shade is from 0 to 1."""
    if not isinstance(answer, PlanningResult):
        raise PluginError(plugin, f"run_planning gave {answer!r:.60}, not a PlanningResult")
    try:
        return PlanningResult(
            title=str(answer.title),
            lines=list(map(str, answer.lines)),
            figures=_plain(dict(answer.figures)),
            tables=list(map(_table, answer.tables)),
            files=_files(answer.files),
            offers=_offers(answer.offers),
            options={printable(str(name)): _offers(offers) for name, offers in answer.options.items()},
            inputs=sorted(set(map(str, answer.inputs))),
            limits=list(map(_limit, answer.limits)),
            sells_avails=bool(answer.sells_avails),
        )
    except (ArithmeticError, AttributeError, TypeError, ValueError) as error:
        raise PluginError(plugin, f"run_planning gave a result that cannot be used: {error}") from error
