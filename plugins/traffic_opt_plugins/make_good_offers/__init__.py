"""Chooses make-goods for all deals at once: the most liability cleared, for the least saleable value."""

from typing import Literal

from pydantic import Field

from traffic_opt.api import Frozen, MakeGoodProblem, hookimpl


class Settings(Frozen):
    method: Literal["or-tools", "greedy"] = "or-tools"
    """`or-tools` chooses for all deals at once. `greedy` takes them one by one, the largest liability
    first."""
    value_weight: float = Field(0.1, ge=0.001, le=10)
    """A dollar of saleable time counts for this much against a dollar of liability cleared."""


@hookimpl
def choose_make_goods(problem: MakeGoodProblem, settings: Settings) -> dict[int, int]:
    from traffic_opt_plugins.make_good_offers.greedy import greedy
    from traffic_opt_plugins.make_good_offers.packing import Packing

    packing = Packing(problem, settings.value_weight)
    units = greedy(packing)
    if settings.method == "or-tools":
        from traffic_opt_plugins.make_good_offers.together import together

        units = together(packing, units)
    return {int(choice): int(units[choice]) for choice in units.nonzero()[0]}
