"""What became of each spot of a posted day."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from sqlalchemy.orm import Session

from traffic_opt.model import Deal, Log, Spot, name_key
from traffic_opt.model.order_lines import OrderLine, Outcome
from traffic_opt.stewardship.absences import Absences, covers_of
from traffic_opt.stewardship.airing_rows import RecordedDay, entry_of
from traffic_opt.stewardship.coverage import Client, Entry
from traffic_opt.stewardship.following.tracking import follow_outcomes
from traffic_opt.stewardship.owed.sightings import Sighting, on_air, sightings_in
from traffic_opt.stewardship.pairing import pair_up, with_second_tries
from traffic_opt.store.tables.order_lines import OrderLineRow
from traffic_opt.store.tables.stewardship import AiringRow, DayRow


def _unlogged(row: AiringRow, ordered: Mapping[str, Spot], deals: Mapping[str, Deal]) -> Sighting:
    """An airing that no recorded log has. The order files describe it, if they were read with its file."""
    deal, spot = deals.get(row.deal or ""), ordered.get(row.spot)
    if spot is None or name_key(spot.advertiser) != row.advertiser:
        names = {
            name: (getattr(row, name) or "").upper()
            for name in ("contract", "line", "house_number", "copy_code")
        }
        spot = Spot(id=row.spot or "-", length=row.length, advertiser=(row.advertiser or "").title(), **names)
    after_flight = bool(deal and deal.last_date and deal.last_date < row.date)
    return Sighting(spot.replace(deal=deal.id if deal else None), row.clock, no_charge=after_flight)


def follow_posting(
    session: Session,
    day: DayRow,
    log: Log | None,
    rows: Sequence[AiringRow],
    deals: Mapping[str, Deal],
    ordered: Mapping[str, Spot],
) -> None:
    """`log` is the approved one, and `rows` are all of the day's. A spot has aired if any zone aired it."""
    planned = RecordedDay(day.date, log).waiting_rows()
    logged = {one.spot.id: one for one in on_air(sightings_in(log))} if log else {}
    zones: dict[str, list[AiringRow]] = defaultdict(list)
    for row in (row for row in rows if not row.waiting):
        zones[row.zone or ""].append(row)
    aired: dict[str, bool] = {}
    unlogged: dict[tuple[str, str, int], list[AiringRow]] = defaultdict(list)
    for airings in zones.values():
        paired = with_second_tries(planned, airings, pair_up(planned, airings))
        for at, row in enumerate(airings):
            if at in paired:
                aired[planned[paired[at]].spot] = aired.get(planned[paired[at]].spot, False) or row.aired
            else:
                unlogged[row.deal or "", row.advertiser or "", row.clock].append(row)
    absences = Absences(covers_of(day), planned)
    listed = [entry_of(row).time for row in planned if row.spot in aired]
    found: dict[Outcome, list[Sighting]] = {"aired": [], "placed": [], "missed": []}
    for row in (row for row in planned if row.spot in logged):
        known = row.spot in aired or absences.is_surely_missed(entry_of(row), listed)
        found["aired" if aired.get(row.spot) else "missed" if known else "placed"].append(logged[row.spot])
    ids = set(logged)
    for same in unlogged.values():
        row = max(same, key=lambda row: row.aired)
        if row.aired or not log:  # beside a log, an entry that it lacks and that did not air is no loss
            sighting = _unlogged(row, ordered, deals)
            if sighting.spot.id in ids:
                sighting = sighting._replace(spot=sighting.spot.replace(id=f"{row.spot}#{len(ids)}"))
            ids.add(sighting.spot.id)
            found["aired" if row.aired else "missed"].append(sighting)
    for placed in follow_outcomes(session, (day.channel, day.date), log, found):
        # A post log speaks only for its own advertisers.
        line = OrderLine.model_validate_json(session.get_one(OrderLineRow, placed.line).terms)
        client = Client("", name_key(line.deal), name_key(line.spot.advertiser), "")
        if absences.is_surely_missed(Entry(day.date, placed.clock, client), listed):
            placed.outcome = "missed"
    session.flush()
