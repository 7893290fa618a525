"""The failures as JSON."""

from traffic_opt.service.failures.listing import Failure
from traffic_opt.service.review.failures import Failures
from traffic_opt.web.access import Approver
from traffic_opt.web.api.base import Body, TheReviews, Words, api_router

router = api_router("failures")


class FailureDismissal(Body):
    note: Words = ""


@router.get("/failures")
def failures(reviews: TheReviews, channel: Words | None = None) -> list[Failure]:
    """Those that are neither fixed nor dismissed, each with what to do. The most urgent is first."""
    return Failures(reviews).open(channel)


@router.post("/failures/{id}/dismiss")
def dismiss_failure(
    reviews: TheReviews, user: Approver, id: Words, body: FailureDismissal | None = None
) -> list[Failure]:
    """Take it off the queue and the health check. The answer is the failures that are left."""
    return Failures(reviews).dismiss(id, user.name, body.note if body else "")


@router.post("/failures/{id}/retry")
def retry_failure(reviews: TheReviews, user: Approver, id: Words) -> list[Failure]:
    """Have the service try it again now. The answer is the failures that are left."""
    return Failures(reviews).retry(id, user.name)
