"""Values each deal by its expected make-goods, or gives it a weight for the week."""

from typing import Literal

from pydantic import Field

from traffic_opt.api import Frozen, Week, Weight, hookimpl


class Settings(Frozen):
    method: Literal["make-goods", "risk", "shadow-prices"] = "make-goods"
    """`make-goods` values each deal by its expected make-goods. `risk` gives it a weekly weight from its
    chance of ending short, and `shadow-prices` takes that weight from Seshadri's linear program. If
    you leave this out but set one of the keys below, the method is `risk`."""
    floor: float = Field(0.05, ge=0, le=1)
    """No weight falls below this, so that a deal that is ahead still counts for something."""
    shared_error: float = Field(0.3, ge=0, le=1)
    """For `risk`, this share of a break's forecast error lasts through a flight instead of averaging out."""
    friction: float = Field(0.2, ge=0.02, le=10)
    """For `risk`, this says how loosely spots follow their audiences. Raise it if the rules and the move
    limit let few spots move."""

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
