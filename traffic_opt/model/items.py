"""What airs in a break."""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field

from traffic_opt.base.clock import DAY, Ticks
from traffic_opt.model.basics import Amount, Frozen, LinkKind
from traffic_opt.model.copy import Copy
from traffic_opt.model.terms import Window

Origin = Literal["plan", "make-good", "pre-emption"]
"""Why the site holds an order line."""


class Item(Frozen):
    """Anything that airs in a break."""

    id: str = Field(min_length=1)
    length: Ticks = Field(ge=0, le=DAY)
    title: str = ""
    house_number: str = ""
    hard_start: bool = False
    """Airs at a fixed clock time."""
    extra: Mapping[str, str] = {}
    """The site's own columns."""


class Filler(Item):
    """An unpaid item, such as a promo, that may trade places with spots where the site allows it."""


class FixedItem(Item):
    """An item that never moves, such as an ident."""


class Spot(Item):
    """A paid commercial."""

    deal: str | None = None
    advertiser: str = ""
    brand: str = ""
    category: str = ""
    contract: str = ""
    line: str = ""
    reference: str = ""
    """The traffic system's own number for the spot, where `id` is an event id."""
    copy_code: str = ""
    """ISCI or Ad-ID."""
    rate: Amount = 0
    """Dollars; what the spot is worth if its deal is not guaranteed."""
    priority: int | None = Field(None, ge=1, le=99)
    """Its class when not all spots fit: 1 airs first, and a spot with none airs last."""
    windows: tuple[Window, ...] = ()
    """It airs in any one of those not excluded (anywhere, if there is none), and in no excluded one."""
    programs: tuple[str, ...] = ()
    """If any, it airs only in these."""
    barred_programs: tuple[str, ...] = ()
    not_in_or_next_to: tuple[str, ...] = ()
    """Programs that are barred, with the break on each side of them."""
    positions: frozenset[int] = frozenset()
    """If any, it takes one of these among its break's spots: 1 is first, -1 is last."""
    positions_by_break: Mapping[str, frozenset[int]] = {}
    """By break id, the positions that hold there instead; an empty set allows any."""
    no_rival_adjacent: bool = False
    sold_as: LinkKind | None = None
    """The log calls it half of such a pair, without saying which spot is the other half."""
    locked: bool = False
    origin: Origin | None = None
    """Set if the spot belongs to one of the site's own order lines."""
    late_order: bool = False
    """Staff added it to the log under review."""

    @property
    def own_copy(self) -> Copy:
        """The copy that the spot has now."""
        return Copy(code=self.copy_code, house_number=self.house_number, title=self.title)

    @property
    def ordered_for(self) -> str:
        """Its windows and programs in words; blank if its order gives none."""
        terms = [window.in_words for window in self.windows]
        if self.programs:
            terms.append(f"in {' or '.join(self.programs)}")
        if self.barred_programs:
            terms.append(f"not in {' or '.join(self.barred_programs)}")
        if self.not_in_or_next_to:
            terms.append(f"not in or next to {' or '.join(self.not_in_or_next_to)}")
        return ", ".join(terms)
