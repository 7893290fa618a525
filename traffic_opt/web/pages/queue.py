"""The queue: what waits for a decision, the nearest deadline first, and then the rest."""

from fastapi import Request, Response

from traffic_opt.service.run_state import Status
from traffic_opt.web.access import Viewer
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.layout import TheReviews, render
from traffic_opt.web.pages.words import BUSY

router = page_router()
_TROUBLE = (Status.FAILED, Status.LATE, Status.DELIVERING, Status.ROLLING_BACK)


@router.get("/")
def queue(
    request: Request, reviews: TheReviews, user: Viewer, channel: str = "", everything: bool = False
) -> Response:
    entries = reviews.queue(channel=channel or None, everything=everything)
    ready = [entry for entry in entries if entry.status == Status.READY]
    ready.sort(key=lambda entry: (entry.deadline or entry.received_at).timestamp())
    coming = [entry for entry in entries if entry.status in (Status.WAITING, Status.RUNNING)]
    trouble = [entry for entry in entries if entry.status in _TROUBLE]
    unread = any(entry.date is None for entry in trouble)
    listed = {entry.id for entry in (*ready, *coming, *trouble)}
    return render(
        request,
        "queue.html",
        ready=ready,
        held={entry.id for entry in ready if unread and reviews.held_by(entry.id)},
        trouble=trouble,
        coming=coming,
        settled=[entry for entry in reversed(entries) if entry.id not in listed],
        channel=channel,
        channels=reviews.site.channels,
        everything=everything,
        # Never while there is something to choose, since a refresh loses the keyboard's place.
        refresh=not ready and (not entries or any(entry.status in BUSY for entry in entries)),
        now=reviews.now(),
    )
