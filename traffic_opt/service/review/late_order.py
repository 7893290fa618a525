"""A late order as staff type it."""

from pydantic import Field

from traffic_opt.base.clock import SECOND
from traffic_opt.model import Frozen, Spot, Window
from traffic_opt.service.errors import Refused
from traffic_opt.settings.dayparts import window_of
from traffic_opt.settings.site import Site
from traffic_opt.store.base import storable

LONGEST_TEXT = 200


class TypedOrder(Frozen):
    """What is left blank comes from the order files, or from the log's other spots of the contract line."""

    seconds: float = Field(ge=1, le=3600, allow_inf_nan=False)
    spot: str = ""
    """The traffic system's number for it, by which it is known if a later export has it."""
    contract: str = ""
    line: str = ""
    deal: str = ""
    advertiser: str = ""
    brand: str = ""
    category: str = ""
    house_number: str = ""
    copy_code: str = ""
    title: str = ""
    window: str = ""
    """A daypart's name, or times such as 20:00-23:00."""
    rate: float = Field(0, ge=0, le=1e9, allow_inf_nan=False)
    """Dollars."""

    def _windows(self, site: Site) -> tuple[Window, ...]:
        if not self.window.strip():
            return ()
        try:
            return site.daypart_windows(self.window) or (window_of(self.window),)
        except ValueError as error:
            dayparts = ", ".join(site.dayparts)
            raise Refused("invalid", f"The window {error}, nor one of the dayparts: {dayparts}.") from None

    def as_spot(self, site: Site, unnamed: str) -> Spot:
        texts = {name: storable(value.strip()) for name, value in self if isinstance(value, str)}
        if long := [
            name for name, text in texts.items() if len(text) > LONGEST_TEXT or not text.isprintable()
        ]:
            raise Refused(
                "invalid",
                f"The {long[0].replace('_', ' ')} must be one line of at most {LONGEST_TEXT} characters.",
            )
        del texts["window"]
        return Spot(
            id=texts.pop("spot") or unnamed,
            deal=texts.pop("deal") or None,
            length=round(self.seconds * SECOND),
            rate=self.rate,
            windows=self._windows(site),
            **texts,
        )
