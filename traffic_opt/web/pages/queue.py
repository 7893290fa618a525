"""The queue: failures, then what waits for a decision with the nearest deadline first, and then the rest."""

import os
from typing import Annotated
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

from fastapi import Form, Request, Response
from fastapi.responses import RedirectResponse

from traffic_opt.service.errors import Refused
from traffic_opt.service.failures.kinds import Kind
from traffic_opt.service.review.failures import Failures
from traffic_opt.service.run_state import SENDING, Status
from traffic_opt.web.access import Approver, Viewer
from traffic_opt.web.pages.errors import error_page, page_router
from traffic_opt.web.pages.layout import TheReviews, render
from traffic_opt.web.pages.words import BUSY

router = page_router()
Text = Annotated[str, Form(max_length=1000)]
FAILURES_SHOWN = 3
"""In full. One bad file can fail every channel's log, and the logs to review must not be lost below them."""
SETTLED_SHOWN = 25


@router.get("/")
def queue(
    request: Request, reviews: TheReviews, user: Viewer, channel: str = "", everything: bool = False
) -> Response:
    entries = reviews.queue(channel=channel or None, everything=everything)
    failures = Failures(reviews).open(channel or None)
    failed = {one.proposal_id for one in failures if one.kind != Kind.DELIVERY}
    entries = [entry for entry in entries if entry.id not in failed]
    ready = [entry for entry in entries if entry.status == Status.READY]
    ready.sort(key=lambda entry: (entry.deadline or entry.received_at).timestamp())
    coming = [entry for entry in entries if entry.status in (Status.WAITING, Status.RUNNING, *SENDING)]
    listed = {entry.id for entry in (*ready, *coming)}
    settled = [entry for entry in reversed(entries) if entry.id not in listed]
    unread = {one.channel for one in failures if one.kind == Kind.LOG_FILE}
    busy = any(entry.status in BUSY and not entry.message for entry in entries)
    return render(
        request,
        "queue.html",
        failures=failures,
        folder=f"{reviews.site.folder.absolute()}{os.sep}",  # staff know their files without it
        in_full=FAILURES_SHOWN,
        ready=ready,
        held={entry.id for entry in ready if entry.channel in unread and reviews.held_by(entry.id)},
        coming=coming,
        settled=settled if everything else settled[:SETTLED_SHOWN],
        channel=channel,
        channels=reviews.site.channels,
        everything=everything,
        # Never while there is something to choose, since a refresh loses the keyboard's place.
        refresh=not ready
        and all(one.retrying for one in failures)
        and (busy or bool(failures) or not entries),
        now=reviews.now().astimezone(ZoneInfo(reviews.site.time_zone)),
    )


def _back(channel: str) -> Response:
    return RedirectResponse(f"/?{urlencode({'channel': channel})}" if channel else "/", 303)


def _refused(request: Request, refusal: Refused) -> Response:
    return error_page(
        request, 404 if refusal.why == "not_found" else 409, refusal.message, "Nothing was changed"
    )


@router.post("/failures/{failure}/dismiss")
def dismiss_failure(
    request: Request, reviews: TheReviews, user: Approver, failure: str, note: Text = "", channel: Text = ""
) -> Response:
    try:
        Failures(reviews).dismiss(failure, user.name, note)
    except Refused as refusal:
        return _refused(request, refusal)
    return _back(channel)


@router.post("/failures/{failure}/retry")
def retry_failure(
    request: Request, reviews: TheReviews, user: Approver, failure: str, channel: Text = ""
) -> Response:
    try:
        Failures(reviews).retry(failure, user.name)
    except Refused as refusal:
        return _refused(request, refusal)
    return _back(channel)
