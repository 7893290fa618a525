"""The parts of a TIP order message that are used. Other keys are passed over."""

import datetime as dt
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic.alias_generators import to_camel

from traffic_opt.api import ClockSetting, InputError, Site, read_file, unicode_encoding
from traffic_opt.tables import parse_json

Amount = Annotated[float, Field(ge=0, le=1e10, allow_inf_nan=False)]
Number = Annotated[str, BeforeValidator(lambda one: f"{one:.15g}" if isinstance(one, float) else one)]
"""An id that may come as 4410.0."""


class Part(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel, coerce_numbers_to_str=True, frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, data: Any) -> Any:
        """The initiative's own examples have nulls, even inside lists."""
        if not isinstance(data, dict):
            return data
        return {
            key: [one for one in value if one is not None] if isinstance(value, list) else value
            for key, value in data.items()
            if value is not None
        }


class Identifier(Part):
    id: str


class Reference(Part):
    reference_type: str
    reference_id: Number


class Transaction(Part):
    transaction_type: Literal["New", "Change", "Cancel", "Reject", "Recall", "Confirm"]


class Header(Part):
    transaction_id: Transaction
    time_stamp: dt.datetime

    @property
    def sent(self) -> dt.datetime:
        """Comparable, whatever its year. A time with no zone is taken as UTC on every machine."""
        return self.time_stamp.replace(tzinfo=self.time_stamp.tzinfo or dt.UTC)


class Named(Part):
    advertiser_name: str = ""
    brand_name: str = ""
    product_name: str = ""


class Dates(Part):
    start_date: dt.date | None = None
    end_date: dt.date | None = None

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.start_date and self.end_date and self.end_date < self.start_date:
            raise ValueError("endDate is before startDate")
        return self


class Times(Part):
    start_time: ClockSetting
    end_time: ClockSetting | None = None


class Period(Part):
    days: dict[str, bool] | None = Field(None, alias="DOW")
    date_window: Dates = Dates()
    time_window: Times | None = None


class Price(Part):
    option: str = Field("", alias="PricingMetricOption")
    gross_value: Amount = 0


class Metric(Part):
    audience_metric: str = ""
    audience_metric_value: Amount = 0


class AudiencePrice(Part):
    audience_segment_ids: tuple[Identifier, ...] = ()
    type: str = "Selling"
    audience_metric: Metric = Metric()
    pricing_metric: Price = Price()


class Booking(Part):
    date_window: Dates = Dates()
    unit_count: Amount = 0
    gross_cost: Amount = 0
    pricing_metric: Price = Price()
    audiences_pricing_metrics: tuple[AudiencePrice, ...] = ()


class Line(Part):
    line_num: Number
    line_reference: str = ""
    line_references: tuple[Identifier, ...] = ()
    inventory_position: str = ""
    inventory_length: int = Field(30, ge=0, le=86400)
    is_adu: bool = False
    is_bonus: bool = False
    bookings: tuple[Booking, ...] = Field((), alias="salesElementTransactionDates")


class ElementHeader(Part):
    sales_element_name: str = ""
    sales_element_type: str = ""


class Element(Part):
    sales_element_header: ElementHeader = ElementHeader()
    time_periods: tuple[Period, ...] = ()
    programs: tuple[str, ...] = ()
    lines: tuple[Line, ...] = Field((), alias="salesElementTransactionInventorys")


class Segment(Part):
    audience_segment_ids: tuple[Identifier, ...] = ()
    audience_segment_name: str
    is_primary: bool = False
    is_guarantee: bool = False


class OutletSegment(Part):
    audience_segment: Segment


class TimeSeparation(Part):
    unit_length: int | None = None
    time_separation: float = Field(0, ge=0, le=1e7)


class Order(Part):
    transaction_header: Header
    reference_ids: tuple[Reference, ...]
    advertiser: Named = Named()
    brand: Named = Named()
    product: Named = Named()
    is_equivalized: bool = False
    date_windows: tuple[Dates, ...] = ()
    time_separations: tuple[TimeSeparation, ...] = ()
    audience_segments: tuple[OutletSegment, ...] = ()
    sales_elements: tuple[Element, ...] = ()

    @property
    def numbers(self) -> list[str]:
        """The buyer and the seller may each have their own."""
        return [one.reference_id for one in self.reference_ids if one.reference_type == "Order"]

    @property
    def cancelled(self) -> bool:
        return self.transaction_header.transaction_id.transaction_type in ("Cancel", "Recall")


def read_messages(files: Iterable[Path], site: Site) -> list[Order]:
    """The orders among these files, oldest first."""
    orders = [order for file in files if (order := _read(file, site)) and order.numbers]
    orders = [
        order
        for order in orders
        if order.cancelled
        or (order.sales_elements and order.transaction_header.transaction_id.transaction_type != "Reject")
    ]
    return sorted(orders, key=lambda order: order.transaction_header.sent)


def _read(file: Path, site: Site) -> Order | None:
    data = read_file(file)
    if '"tipVersion"' not in data.decode(unicode_encoding(data), "replace"):
        return None
    message = parse_json(data, file, site)
    if not isinstance(message, dict) or "referenceIds" not in message or "units" in message:
        return None
    try:
        return Order.model_validate(message)
    except ValidationError as error:
        raise InputError.from_validation(file, error) from None
