"""Values each deal by its expected make-goods, or gives it a weight for the week."""

from typing import Literal

from pydantic import Field

from traffic_opt.api import Frozen, Week, Weight, hookimpl


class Settings(Frozen):
    method: Literal["make-goods", "risk", "shadow-prices"] = "make-goods"
    """Expected make-goods; or a weekly weight, from the chance of ending short or from Seshadri's LP."""
    floor: float = Field(0.05, ge=0, le=1)
    """The least weight, so that a deal that is ahead is not worthless."""
    shared_error: float = Field(0.3, ge=0, le=1)
    """The part of a break's forecast error that lasts through a flight instead of averaging out."""
    friction: float = Field(0.2, ge=0.02, le=10)
    """How loosely spots follow their audiences, given the rules and the move limit."""

    @property
    def gives_weights(self) -> bool:
        """The other settings are about weights, so a site that wrote one of them and no method has `risk`."""
        return (
            self.method != "make-goods" if "method" in self.model_fields_set else bool(self.model_fields_set)
        )


@hookimpl
def weigh_deals(week: Week, settings: Settings) -> dict[str, Weight] | None:
    if not settings.gives_weights:
        return None
    from traffic_opt_plugins.deal_weights.choices import Choices

    choices = Choices(week)
    if not choices.weighed.any():
        return {}
    if settings.method == "shadow-prices":
        from traffic_opt_plugins.deal_weights.shadow_prices import shadow_weights

        return shadow_weights(choices, settings.floor)
    from traffic_opt_plugins.deal_weights.risk import risk_weights

    return risk_weights(choices, settings.floor, settings.shared_error, settings.friction)
