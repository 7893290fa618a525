"""A proposal as the API and the commands give it."""

from traffic_opt.report.summary import Summary, summarize
from traffic_opt.service.review.views import Delivery, Entry, Event, ProposalView, Version


class Details(Entry):
    """An entry with its moves, versions, deliveries and history."""

    summary: Summary | None
    """Dollars are forecasts. None until the log has been run."""
    versions: tuple[Version, ...]
    deliveries: tuple[Delivery, ...]
    history: tuple[Event, ...]


def details(view: ProposalView) -> Details:
    summary = summarize(view.proposal, invented=view.invented) if view.proposal else None
    shared = {name: value for name, value in view if name in Details.model_fields}
    return Details(**shared, summary=summary)
