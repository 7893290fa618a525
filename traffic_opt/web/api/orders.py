"""Order lines, and the files that take them to a traffic system."""

from pydantic import BaseModel, Field

from traffic_opt.planning.order_listing import ListedLine
from traffic_opt.web.api.base import TheSite, api_router
from traffic_opt.web.order_requests import TheExport, TheLines

router = api_router("orders")


class OrderLines(BaseModel):
    lines: list[ListedLine]


class WrittenOrders(BaseModel):
    files: dict[str, str] = Field(description="The text of each, by its name.")
    warnings: list[str] = Field(description="What they lack.")


@router.get("/orders")
def order_lines(site: TheSite, asked: TheLines) -> OrderLines:
    """The lines of booked plans and approved make-goods: all, or those of a `deal`, `plan` or `offer`."""
    return OrderLines(lines=asked.lines(site))


@router.get("/orders/{format}")
def order_files(site: TheSite, asked: TheExport, format: str) -> WrittenOrders:
    """The same lines as `tables` or as `tip`, which may be given its `buyer`, `seller` and `outlet`."""
    answer = asked.written(site, format)
    files = {name: data.decode("utf-8-sig", "replace") for name, data in answer.files.items()}
    return WrittenOrders(files=files, warnings=list(answer.warnings))
