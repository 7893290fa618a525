"""A deal's make-goods as a workbook for its agency. It shows no other deal, and no saleable value."""

from collections.abc import Sequence

from sqlalchemy.orm import Session

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model import name_key
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.exports import is_demo
from traffic_opt.stewardship.make_goods.rounds import NumberedOffer, numbered, offers_in
from traffic_opt.stewardship.queries import known_deal, standings
from traffic_opt.stewardship.standing import Standing
from traffic_opt.tables import xlsx_bytes

_UNITS = (
    *("Offer", "Status", "Channel", "Show", "Daypart", "Week of", "First date", "Last date", "Latest date"),
    *("Days, times and programs", "Length", "Units", "Rate", "Estimated impressions", "Value at the CPM"),
)
_OFFER_FIELDS = (
    *("id", "deal", "advertiser", "channel", "show", "daypart", "week", "first_date", "last_date", "terms"),
    *("seconds", "units", "impressions", "liability_cleared", "saleable_value", "promo_seconds", "basis"),
)
HEADER = ("offer", *_OFFER_FIELDS[1:])


def offer_rows(offers: Sequence[NumberedOffer]) -> list[tuple[object, ...]]:
    """For staff, under `HEADER`."""
    rounded = (dict(offer) | {"impressions": round(offer.impressions)} for offer in offers)
    return [tuple(cells[name] for name in _OFFER_FIELDS) for cells in rounded]


def _units(offer: NumberedOffer) -> tuple[object, ...]:
    status = "Approved" if offer.state == "approved" else "Proposed"
    where = offer.channel, offer.show, offer.daypart
    when = offer.week, offer.first_date, offer.last_date, offer.latest_date, offer.terms
    figures = offer.seconds, offer.units, 0, round(offer.impressions), offer.liability_cleared
    return offer.id, status, *where, *when, *figures


def _summary(one: Standing, offers: Sequence[NumberedOffer]) -> list[tuple[str, object]]:
    deal, projected = one.deal, one.projected or 0
    proposed = sum(offer.impressions for offer in offers if offer.state == "open")
    return [
        ("Advertiser", ", ".join(one.advertisers)),
        ("Deal", deal.id),
        ("Demo", deal.demo),
        ("CPM", deal.cpm),
        ("First date of the flight", deal.first_date),
        ("Last date of the flight", deal.last_date),
        ("Guaranteed impressions", round(deal.guarantee or 0)),
        ("Delivered impressions", round(one.delivered)),
        ("Make-good units", sum(offer.units for offer in offers)),
        ("Their estimated impressions", round(sum(offer.impressions for offer in offers))),
        ("Projected impressions, with them", round(projected + proposed)),
        ("Projected to remain owed", round(max((deal.guarantee or 0) - projected - proposed, 0))),
        ("Note", "The units are at no charge. A :15 counts half of its audience, and a :60 twice."),
        ("Note", "A unit that loses its day may air until its latest date."),
    ]


def agency_workbook(session: Session | None, site: Site, name: str) -> bytes:
    """The approved offers or, until there is one, the open ones. Raises `UnknownDeal`."""
    deal = known_deal(session, name)
    assert session
    approved, still_open = (
        [
            row
            for row in session.scalars(offers_in(state).filter_by(deal=name_key(deal.id)))
            if not (row.flight_end and deal.first_date and row.flight_end < deal.first_date)
        ]
        for state in ("approved", "open")
    )
    if not (offers := numbered(session, approved or still_open)):
        raise TrafficOptError(f"Deal {deal.id} has no offer of make-goods.")
    offers.sort(key=lambda offer: (offer.first_date, offer.id))
    summary = _summary(standings(session, deals=[deal])[0], offers)
    summary += [("Note", "The data is invented.")] * is_demo(site)
    header = ("Make-goods for".ljust(32), deal.id.ljust(24))
    return xlsx_bytes({"Units": (_UNITS, map(_units, offers)), "Summary": (header, summary)})
