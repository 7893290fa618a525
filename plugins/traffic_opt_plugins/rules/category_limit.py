"""Limits the spots of one product category in a break. A pair counts once."""

from collections.abc import Iterator

from pydantic import Field

from traffic_opt.api import AtMost, Constraint, Finding, Frozen, Log, hookimpl, name_key


class Settings(Frozen):
    limit: int = Field(1, ge=1)
    """A break may hold this many spots of one category."""
    categories: dict[str, int] = Field(default_factory=dict)
    """Give some categories a limit of their own."""


@hookimpl
def precheck(log: Log) -> Iterator[Finding]:
    blank = sum(not spot.category.strip() for spot in log.spots)
    if blank and not log.states_all_terms:
        who = "1 spot has no" if blank == 1 else f"{blank:,} spots have no"
        who = "No spot has a" if blank == len(log.spots) else who
        message = f"{who} category, so competitors may come to share a break."
        yield Finding(kind="assumption", rule="category_limit", message=message)


@hookimpl
def constraints(log: Log, settings: Settings) -> Iterator[Constraint]:
    each_break = [[brk.id] for brk in log.breaks]
    special = {name_key(name): limit for name, limit in settings.categories.items()}
    pairs = [(link.first, link.second) for link in log.whole_links if link.kind != "consecutive"]
    for category, spots in log.spots_by("category").items():  # Seshadri (14)
        limit, ids = special.get(category, log.policy.category_limit or settings.limit), {s.id for s in spots}
        if len(spots) > limit:
            yield AtMost(
                says=f"At most {limit} of category {spots[0].category} in a break",
                remedy="Move one of them to another break.",
                spots=ids,
                groups=each_break,
                limit=limit,
                count_once=[pair for pair in pairs if pair[0] in ids and pair[1] in ids],
            )
