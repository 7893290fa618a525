"""The pre-empted spots as JSON."""

from traffic_opt import store
from traffic_opt.model.order_lines import Settlement
from traffic_opt.stewardship import follow_up
from traffic_opt.web.access import Approver
from traffic_opt.web.api.base import Body, TheSite, Words, api_router

router = api_router("pre-emptions")


class NewSettlement(Body):
    settlement: Settlement
    note: Words = ""


@router.get("/pre-emptions")
def pre_emptions(site: TheSite, all: bool = False, deal: Words = "") -> list[follow_up.PreEmption]:
    """The spots that lost their day and have not aired since. `all` adds those that are closed."""
    with store.reading(site) as session:
        return follow_up.pre_emptions(session, everything=all, deal=deal)


@router.put("/pre-emptions/{spot}/settlement", status_code=204)
def settle_spot(site: TheSite, user: Approver, spot: Words, body: NewSettlement) -> None:
    """Mark a spot as credited, or as rebooked by the traffic system. It is then offered to no log."""
    with store.writing(site) as session:
        follow_up.settle(session, spot, body.settlement, user.name, body.note)


@router.delete("/pre-emptions/{spot}/settlement", status_code=204)
def reopen_spot(site: TheSite, user: Approver, spot: Words) -> None:
    """Take the mark off a spot."""
    with store.writing(site) as session:
        follow_up.reopen(session, spot, user.name)
