"""Keeps time between the spots of an advertiser, a brand or a category, and from their competitors' spots."""

from collections.abc import Iterator

from pydantic import Field

from traffic_opt.api import MINUTE, Apart, Constraint, Frozen, Log, Separation, hookimpl, name_key


class Settings(Frozen):
    """Minutes between any two spots that share a name, on top of what the orders ask."""

    advertiser_minutes: float = Field(0, ge=0, le=1e6)
    """Keep this many minutes between any two spots of an advertiser."""
    brand_minutes: float = Field(0, ge=0, le=1e6)
    """Keep this many minutes between any two spots of a brand."""
    category_minutes: float = Field(0, ge=0, le=1e6)
    """Keep this many minutes between any two spots of a category."""


@hookimpl
def constraints(log: Log, settings: Settings) -> Iterator[Constraint]:
    pairs = [(link.first, link.second) for link in log.whole_links]
    for by in ("advertiser", "brand", "category"):
        groups = log.spots_by(by)
        separations = [separation for separation in log.separations if separation.by == by]
        if minutes := getattr(settings, f"{by}_minutes"):
            names = (getattr(spots[0], by) for spots in groups.values())
            separations += [Separation(by=by, between=(name, name), minutes=minutes) for name in names]
        for separation in separations:
            one, two = separation.between
            spots, others = (groups.get(name_key(name), []) for name in (one, two))
            who = f"Spots of {by} {one}" if name_key(one) == name_key(two) else f"{one} and {two}"
            if spots and others:
                # Seshadri (12), with each break's own length where the paper takes the mean.
                yield Apart(
                    says=f"{who} stay {separation.minutes:g} min apart",
                    remedy="Move one of the two spots further away.",
                    spots=[spot.id for spot in spots],
                    others=[spot.id for spot in others],
                    gap=round(separation.minutes * MINUTE),
                    exempt=pairs,
                )
