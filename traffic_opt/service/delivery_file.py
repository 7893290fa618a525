"""The bytes of a delivery. A file of several logs goes back whole, with every log that has been approved."""

from dataclasses import dataclass, replace

from sqlalchemy.orm import Session

from traffic_opt import pipeline
from traffic_opt.model.proposal import Proposal
from traffic_opt.model.source import Source
from traffic_opt.plugins.manager import Plugins
from traffic_opt.service import proposal_store, records
from traffic_opt.service.errors import Refused
from traffic_opt.service.freshness import of_same_file
from traffic_opt.service.run_state import SENDING, Status
from traffic_opt.settings.site import Site
from traffic_opt.store.tables.service import RunRow


@dataclass(frozen=True)
class Change:
    site: Site
    source: Source
    proposal: Proposal

    @classmethod
    def of(cls, session: Session, site: Site, run: RunRow) -> "Change":
        source = records.source_of(session, site, run)
        return cls(site.for_channel(run.channel), source, proposal_store.proposal_of(session, run))

    def applied_to(self, data: bytes) -> bytes:
        return pipeline.render(replace(self.source, data=data), self.proposal, Plugins(self.site))


def with_others(session: Session, site: Site, run: RunRow) -> bytes:
    """The run's file with the changes of its other logs that have been delivered, and none of its own."""
    data = proposal_store.fetch(session, run.source)
    for other in of_same_file(session, run):
        if other.id != run.id and other.status in SENDING:
            raise Refused("invalid", f"{other.date}, in the same file, is still being delivered. Try again.")
        if other.id != run.id and other.status == Status.DELIVERED:
            data = Change.of(session, site, other).applied_to(data)
    return data
