"""A proposal as the API and the commands give it."""

from collections.abc import Mapping

from traffic_opt.report.summary import Summary, summarize
from traffic_opt.report.trades import CurvePoint, TradeRow, curve, trade_rows
from traffic_opt.service.review.views import Delivery, Entry, Event, ProposalView, Version


class Details(Entry):
    """An entry with its moves, versions, deliveries and history."""

    summary: Summary | None
    """Dollars are forecasts. None until the log has been run."""
    accepted: Mapping[int, str] = {}
    """Who accepted each trade, by its number."""
    set_aside: tuple[TradeRow, ...] = ()
    """The trades that were refused or cut, those that went with them, and the repairs on offer."""
    curve: tuple[CurvePoint, ...] = ()
    """What fewer trades would save."""
    versions: tuple[Version, ...]
    deliveries: tuple[Delivery, ...]
    history: tuple[Event, ...]


def details(view: ProposalView) -> Details:
    shared = {name: value for name, value in view if name in Details.model_fields}
    if (proposal := view.proposal) is None:
        return Details(**shared, summary=None)
    summary, aside = summarize(proposal, invented=view.invented), trade_rows(proposal, proposal.set_aside)
    return Details(**shared, summary=summary, set_aside=aside, curve=curve(proposal))
