"""The downloads of order lines, and their part of a plan's page."""

import io
import zipfile
from typing import Any

from fastapi import Response

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model.order_export import OrderFiles
from traffic_opt.planning.order_export import TABLES, TIP
from traffic_opt.planning.order_listing import Selection, totals
from traffic_opt.settings.site import Site
from traffic_opt.web.access import Viewer
from traffic_opt.web.order_requests import ExportRequest, OrderRequest, TheExport
from traffic_opt.web.pages.downloads import attachment
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.layout import TheReviews

router = page_router()


def order_values(site: Site, plan: int) -> dict[str, Any]:
    """What `plan/orders.html` shows."""
    asked, warnings = OrderRequest(plan=plan), list[str]()
    lines = asked.lines(site)
    for format in (TABLES, TIP) if lines else ():
        try:
            warnings += ExportRequest(asked).written(site, format).warnings
        except TrafficOptError as error:  # the plan must open, even if a format is turned off
            warnings.append(str(error))
    return {"order_lines": lines, "spot_states": totals(lines), "order_warnings": warnings}


def _download(selection: Selection, answer: OrderFiles, kind: str) -> Response:
    name = " ".join(filter(None, (selection.deal, selection.source, kind))).replace("/", " ")
    if list(answer.files) == ["order.json"]:
        return attachment(f"{name}.json", answer.files["order.json"], "application/json")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, data in answer.files.items():
            archive.writestr(member, data)
    return attachment(f"{name}.zip", packed.getvalue(), "application/zip")


@router.get("/orders/files.zip")
def order_files(reviews: TheReviews, user: Viewer, asked: TheExport) -> Response:
    return _download(asked.selection, asked.written(reviews.site, TABLES), "order files")


@router.get("/orders/tip.json")
def tip_order(reviews: TheReviews, user: Viewer, asked: TheExport) -> Response:
    return _download(asked.selection, asked.written(reviews.site, TIP), "TIP order")
