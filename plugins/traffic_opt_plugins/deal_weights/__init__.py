"""Weighs each deal by the make-good dollars that one more impression would save."""

from typing import Literal

from pydantic import Field

from traffic_opt.api import Frozen, Week, Weight, hookimpl


class Settings(Frozen):
    method: Literal["risk", "shadow-prices"] = "risk"
    """The chance of ending short, or the shadow prices of Seshadri's weekly LP."""
    floor: float = Field(0.05, ge=0, le=1)
    """The least weight, so that a deal that is ahead is not worthless."""
    shared_error: float = Field(0.3, ge=0, le=1)
    """The part of a break's forecast error that lasts through a flight instead of averaging out."""
    friction: float = Field(0.2, ge=0.02, le=10)
    """How loosely spots follow their audiences, given the rules and the move limit."""


@hookimpl
def weigh_deals(week: Week, settings: Settings) -> dict[str, Weight]:
    from traffic_opt_plugins.deal_weights.choices import Choices

    choices = Choices(week)
    if not choices.weighed.any():
        return {}
    if settings.method == "shadow-prices":
        from traffic_opt_plugins.deal_weights.shadow_prices import shadow_weights

        return shadow_weights(choices, settings.floor)
    from traffic_opt_plugins.deal_weights.risk import risk_weights

    return risk_weights(choices, settings.floor, settings.shared_error, settings.friction)
