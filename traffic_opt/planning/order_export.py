"""Order lines as orders for a traffic system, and those as files. The formats are the adapters'."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath
from zoneinfo import ZoneInfo

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.errors import PluginError, TrafficOptError
from traffic_opt.model import Deal, Log, Spot, name_key
from traffic_opt.model.order_export import OrderFiles, SalesOrder, SoldLine
from traffic_opt.model.order_lines import KeptLine, OrderLine
from traffic_opt.planning import stored_results
from traffic_opt.planning.order_listing import line_number, rate_of, show_of
from traffic_opt.planning.order_windows import plain_windows
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.owed.calendar import Calendar
from traffic_opt.stewardship.owed.reading import calendar_of
from traffic_opt.stewardship.owed.terms import as_offered
from traffic_opt.stewardship.queries import known_deals
from traffic_opt.store.tables.order_lines import OrderLineRow
from traffic_opt.store.tables.plans import BookingRow
from traffic_opt.store.tables.stewardship import DayRow

TABLES, TIP = "tables", "tip"
_PARTIES_OF_A_REQUEST = {"agency": "buyer", "seller": "seller", "outlet": "outlet"}


def _channel(session: Session, site: Site, line: OrderLine, calendar: Calendar) -> str:
    """As its logs spell it. Blank if the line may be of several."""
    if line.channel or len(keys := calendar.channels_for(line)) > 1:
        return line.channel
    names = [one.name_in_log or name for name, one in site.channels.items()]
    if not keys[0]:
        return names[0] if len(names) == 1 else ""
    recorded = session.scalar(select(DayRow.channel_name).filter_by(channel=keys[0]).limit(1))
    return recorded or next((name for name in names if name_key(name) == keys[0]), keys[0].upper())


def _terms(kept: KeptLine, channel: str, site: Site, calendar: Calendar) -> Spot:
    """A show that is no program of the logs goes by its hours, as it does when the site places the spot."""
    line, spot = kept.line, kept.as_spot(kept.spots[0])
    has_seen_a_log = any(seen == name_key(channel) for seen, _ in calendar.programs)
    if has_seen_a_log or any(map(site.daypart_windows, spot.programs)):
        empty = Log(channel=channel, day=site.broadcast_day(line.first_date), breaks=(), spots=())
        spot = as_offered(spot, line, empty, site, calendar)
    if not (windows := plain_windows(spot.windows, line.first_date, line.last_date, site.day_start)):
        raise TrafficOptError(f"Line {line_number(kept)} of {line.deal} has no time on any of its days.")
    contract = spot.contract or line.deal
    return spot.replace(contract=contract, line=line_number(kept), rate=rate_of(kept), windows=windows)


def _sold(session: Session, site: Site, kept: KeptLine, calendar: Calendar) -> SoldLine:
    line, channel = kept.line, _channel(session, site, kept.line, calendar)
    return SoldLine(
        name=show_of(kept),
        channel=channel,
        first_date=line.first_date,
        last_date=line.last_date,
        units=line.units,
        spot=_terms(kept, channel, site, calendar),
        unplaced={spot.id: spot.due for spot in kept.spots if spot.state == "unplaced"},
    )


def _number(lines: Sequence[KeptLine]) -> str:
    """Make-goods alone must not take the place of the deal's own order in the traffic system."""
    first, sources = lines[0].line, {kept.line.source for kept in lines}
    if any(kept.line.origin == "plan" for kept in lines):
        return first.deal
    return f"{first.deal} {first.source if len(sources) == 1 else 'make-goods'}"


def _parties_in_its_request(session: Session, deal: str) -> dict[str, str]:
    plan = session.scalar(select(BookingRow.plan).filter_by(deal=deal, cancelled_at=None).limit(1))
    figures = {} if plan is None else stored_results.result_of(stored_results.find(session, plan)).figures
    named = figures.get("parties", {})
    return {party: named[name] for name, party in _PARTIES_OF_A_REQUEST.items() if name in named}


def sales_orders(
    session: Session,
    site: Site,
    lines: Sequence[KeptLine],
    parties: Mapping[str, str | None] | None = None,
    *,
    is_change: bool = False,
) -> list[SalesOrder]:
    """One for each deal. The `parties` that are given take the place of those in a plan's request."""
    deals, calendar = known_deals(session), calendar_of(session, min(kept.line.first_date for kept in lines))
    given = {party: name.strip() for party, name in (parties or {}).items() if name and name.strip()}
    by_deal: dict[str, list[KeptLine]] = {}
    for kept in lines:
        by_deal.setdefault(name_key(kept.line.deal), []).append(kept)
    return [
        SalesOrder(
            number=_number(own),
            deal=deals.get(key) or Deal(id=own[0].line.deal, guaranteed=False),
            lines=[_sold(session, site, kept, calendar) for kept in own],
            booked_on=session.get_one(OrderLineRow, own[0].id)
            .made_at.astimezone(ZoneInfo(site.time_zone))
            .date(),
            parties=_parties_in_its_request(session, key) | given,
            is_change=is_change,
        )
        for key, own in by_deal.items()
    ]


def _is_a_file(name: object, data: object) -> bool:
    is_a_name = isinstance(name, str) and PurePath(name).name == name and bool(name.strip("."))
    return is_a_name and isinstance(data, bytes)


def written(orders: Sequence[SalesOrder], format: str, plugins: Plugins) -> OrderFiles:
    plugins.require_all()
    for plugin, answer in plugins.each("write_orders", orders=orders, format=format):
        if not (
            isinstance(answer, OrderFiles)
            and answer.files
            and all(map(_is_a_file, answer.files, answer.files.values()))
        ):
            raise PluginError(plugin, f"write_orders gave {answer!r:.60}, not OrderFiles with plain names")
        return answer
    raise TrafficOptError(
        f"No enabled plugin writes orders as {format!r:.40}. The built-in formats are {TABLES} and {TIP}."
    )
