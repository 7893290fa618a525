"""The base of the settings that hold a time of day."""

from typing import Any, Self

from traffic_opt.base.clock import ALREADY_READ
from traffic_opt.model import Frozen


class SettingsTable(Frozen):
    def replace(self, **changes: Any) -> Self:
        """A validated copy with some settings changed. One that was left out stays left out."""
        written = {name: getattr(self, name) for name in self.model_fields_set}
        return self.model_validate(written | changes, context=ALREADY_READ)
