"""What the pages and the API share of a request for order lines."""

from typing import Annotated

from fastapi import Depends, HTTPException, Query

from traffic_opt import store
from traffic_opt.model.order_export import OrderFiles
from traffic_opt.planning.order_export import sales_orders, written
from traffic_opt.planning.order_listing import ListedLine, Selection, listed
from traffic_opt.planning.stored_results import NoSuchPlan
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site

Number = Annotated[int | None, Query(ge=0, le=2**31 - 1)]
Name = Annotated[str, Query(max_length=2000, pattern=r"^[^\x00]*$")]


class OrderRequest:
    def __init__(self, deal: Name = "", plan: Number = None, offer: Number = None) -> None:
        self.selection = Selection(deal or None, plan, offer)

    def lines(self, site: Site) -> list[ListedLine]:
        with store.reading(site) as session:
            try:
                return list(map(listed, self.selection.lines(session)))
            except NoSuchPlan as missing:
                raise HTTPException(404, str(missing)) from None


class ExportRequest:
    def __init__(
        self,
        lines: Annotated[OrderRequest, Depends()],
        buyer: Name = "",
        seller: Name = "",
        outlet: Name = "",
        change: bool = False,
    ) -> None:
        self.selection, self.change = lines.selection, change
        self.parties = {"buyer": buyer, "seller": seller, "outlet": outlet}

    def written(self, site: Site, format: str) -> OrderFiles:
        with store.reading(site) as session:
            try:
                lines = self.selection.lines(session)
            except NoSuchPlan as missing:
                raise HTTPException(404, str(missing)) from None
            if session is None or not lines:
                raise HTTPException(404, self.selection.why_empty)
            orders = sales_orders(session, site, lines, self.parties, is_change=self.change)
        return written(orders, format, Plugins(site))


TheLines = Annotated[OrderRequest, Depends()]
TheExport = Annotated[ExportRequest, Depends()]
