"""The names and types that the whole model shares."""

import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field

BIN = "(bin)"
"""The place of whatever is in no break."""

Lineup = Mapping[str, Sequence[str]]
"""Item ids in airing order, by break id, with the rest under `BIN`."""

Demo = str
"""An audience that deals are sold on, such as P18-49."""

LinkKind = Literal["piggyback", "sandwich", "bookend", "consecutive"]
NameField = Literal["advertiser", "brand", "category"]
Amount = Annotated[float, Field(ge=0, le=1e10, allow_inf_nan=False)]
Impressions = Annotated[float, Field(ge=0, le=1e13, allow_inf_nan=False)]


@lru_cache(maxsize=65536)
def name_key(name: str) -> str:
    """What names are compared by: "Coca-Cola" and "COCA-COLA " are one advertiser."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Frozen(BaseModel):
    """Base of the model's classes and of plugins' settings: immutable, with no unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return type(self)(**{name: getattr(self, name) for name in type(self).model_fields} | changes)
