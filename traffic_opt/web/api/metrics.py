"""`/metrics`, at the path where Prometheus looks for it."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse

from traffic_opt.service.metrics import CONTENT_TYPE, exposition
from traffic_opt.service.review.views import Health
from traffic_opt.web.access import Viewer

PATH = "/metrics"
router = APIRouter(tags=["service"])


@router.get(PATH, response_class=PlainTextResponse)
def metrics(request: Request, user: Viewer) -> Response:
    """The service's state, in Prometheus's text format."""
    state = request.app.state
    health = Health.model_validate(state.health())
    return Response(exposition(state.site, health, state.reviews.now()), media_type=CONTENT_TYPE)
