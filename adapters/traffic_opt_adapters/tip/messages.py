"""The parts of a TIP message that are used. Other keys are ignored."""

import datetime as dt
from difflib import get_close_matches
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pydantic.alias_generators import to_camel

from traffic_opt.api import ClockSetting, name_key

Amount = Annotated[float, Field(ge=0, le=1e10, allow_inf_nan=False)]
Number = Annotated[str, BeforeValidator(lambda one: f"{one:.15g}" if isinstance(one, float) else one)]
"""An id that may come as 4410.0."""
Word = Annotated[str, AfterValidator(lambda one: name_key(one).capitalize())]
"""One of TIP's capitalized words, in whatever case it came."""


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


class Terms(Part):
    """A part that restricts spots, where a key that is ignored would set them free."""

    @model_validator(mode="before")
    @classmethod
    def _spelled_right(cls, data: Any) -> Any:
        known = {field.alias or name for name, field in cls.model_fields.items()}
        for key in sorted(data.keys() - known) if isinstance(data, dict) else ():
            absent = {name.lower(): name for name in known - data.keys()}
            if meant := get_close_matches(key.lower(), absent, n=1, cutoff=0.85):
                raise ValueError(f"TIP has no key {key!r:.60}. Did you mean {absent[meant[0]]!r}?")
        return data


class Identifier(Part):
    id: str


class Reference(Part):
    reference_type: Word
    reference_id: Number
    reference_version_id: Number = ""


class Transaction(Part):
    transaction_id: str = ""
    transaction_type: Literal["New", "Change", "Cancel", "Reject", "Recall", "Confirm"]


class Header(Part):
    transaction_id: Transaction
    original_transaction_id: Transaction | None = None
    time_stamp: dt.datetime


class Named(Part):
    advertiser_name: str = ""
    brand_name: str = ""
    product_name: str = ""


class Dates(Terms):
    start_date: dt.date | None = None
    end_date: dt.date | None = None

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.start_date and self.end_date and self.end_date < self.start_date:
            raise ValueError("endDate is before startDate")
        return self


class Times(Terms):
    start_time: ClockSetting
    end_time: ClockSetting | None = None


class Period(Terms):
    days: dict[str, bool] | None = Field(None, alias="DOW")
    date_window: Dates = Dates()
    time_window: Times | None = None


class Price(Part):
    option: str = Field("", alias="PricingMetricOption")
    gross_value: Amount = 0


class Metric(Part):
    audience_metric: Word = ""
    audience_metric_value: Amount = 0


class AudiencePrice(Part):
    audience_segment_ids: tuple[Identifier, ...] = ()
    type: Word = "Selling"
    audience_metric: Metric = Metric()
    pricing_metric: Price = Price()


class Cap(Part):
    period: str = ""
    value: float = 0


class Link(Part):
    link_type: str = ""


class Booking(Terms):
    date_type: Word = ""
    date_window: Dates = Dates()
    unit_count: Amount = 0
    daily_unit_distribution: dict[str, Any] = Field(default_factory=dict)
    frequency_cappings: tuple[Cap, ...] = ()
    gross_cost: Amount = 0
    pricing_metric: Price = Price()
    audiences_pricing_metrics: tuple[AudiencePrice, ...] = ()


class Line(Terms):
    line_num: Number
    line_reference: str = ""
    line_references: tuple[Identifier, ...] = ()
    inventory_type: str = ""
    link_type: Link = Link()
    inventory_position: str = ""
    inventory_length: int = Field(30, ge=0, le=86400)
    is_adu: bool = False
    is_bonus: bool = False
    bookings: tuple[Booking, ...] = Field((), alias="salesElementTransactionDates")


class ElementHeader(Part):
    media_outlet_id: str = ""
    sales_element_name: str = ""
    sales_element_type: Word = ""


class Element(Terms):
    sales_element_header: ElementHeader = ElementHeader()
    time_periods: tuple[Period, ...] = ()
    programs: tuple[str, ...] = ()
    lines: tuple[Line, ...] = Field((), alias="salesElementTransactionInventorys")

    @property
    def outlet(self) -> str:
        return self.sales_element_header.media_outlet_id


class Segment(Part):
    audience_segment_ids: tuple[Identifier, ...] = ()
    audience_segment_name: str
    is_primary: bool = False
    is_guarantee: bool = False


class OutletSegment(Part):
    media_outlet_ids: tuple[Identifier, ...] = ()
    audience_segment: Segment


class TimeSeparation(Part):
    unit_length: int | None = None
    time_separation: float = Field(0, ge=0, le=1e7)


class Outlet(Part):
    media_outlet_ids: tuple[Identifier, ...] = ()
    media_outlet_name: str = ""
    media_outlet_channel: str = ""
    media_outlet_reference: str = ""

    @property
    def names(self) -> list[str]:
        words = (self.media_outlet_name, self.media_outlet_channel, self.media_outlet_reference)
        return [name for name in (*(one.id for one in self.media_outlet_ids), *words) if name]


class Message(Part):
    """What every message has. A Cancel, Confirm, Recall or Reject has no more."""

    transaction_header: Header
    reference_ids: tuple[Reference, ...] = ()
    file: str
    other_business: bool
    """It is about a proposal, a make-good, an invoice or the like, though it may name an order."""

    @property
    def type(self) -> str:
        return self.transaction_header.transaction_id.transaction_type

    @property
    def id(self) -> str:
        return self.transaction_header.transaction_id.transaction_id.lower() or self.file

    @property
    def original_id(self) -> str:
        original = self.transaction_header.original_transaction_id
        return original.transaction_id.lower() if original else ""

    @property
    def original_type(self) -> str:
        original = self.transaction_header.original_transaction_id
        return original.transaction_type if original else ""

    @property
    def sent(self) -> dt.datetime:
        """Comparable, whatever its year. A time with no zone is taken as UTC on every machine."""
        time = self.transaction_header.time_stamp
        return time.replace(tzinfo=time.tzinfo or dt.UTC)

    @property
    def numbers(self) -> list[str]:
        """The order's. The buyer and the seller may each have their own."""
        return [one.reference_id for one in self.reference_ids if one.reference_type == "Order"]

    @property
    def version(self) -> list[str]:
        orders = (one for one in self.reference_ids if one.reference_type == "Order")
        return [one.reference_version_id.zfill(9) for one in orders]

    @property
    def names_other_business(self) -> bool:
        """An order may name the proposal that it came from, but never what comes after it."""
        return any(one.reference_type in ("Invoice", "Subscription") for one in self.reference_ids)


class Order(Message):
    """An order's New or Change."""

    advertiser: Named = Named()
    brand: Named = Named()
    product: Named = Named()
    is_equivalized: bool = False
    date_windows: tuple[Dates, ...] = ()
    time_separations: tuple[TimeSeparation, ...] = ()
    media_outlets: tuple[Outlet, ...] = ()
    audience_segments: tuple[OutletSegment, ...] = ()
    sales_elements: tuple[Element, ...] = ()

    @property
    def deal(self) -> str:
        """An order of make-goods alone belongs to the deal that it names. Any other is a deal itself."""
        lines = [line for element in self.sales_elements for line in element.lines]
        named = [one.reference_id for one in self.reference_ids if one.reference_type == "Deal"]
        return named[0] if named and lines and all(line.is_adu for line in lines) else self.numbers[0]

    def laid_over(self, earlier: "Order | None") -> "Order":
        """A Change replaces each part of the order that it gives, and leaves the others."""
        if earlier is None or self.type == "New":
            return self
        given = self.model_fields_set - (set() if self.numbers else {"reference_ids"})
        return earlier.model_copy(update={name: getattr(self, name) for name in given})


def number_key(number: str) -> str:
    return name_key(number).lstrip("0") or number
