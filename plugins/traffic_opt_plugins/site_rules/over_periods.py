"""Turns one rule over a week or a flight into what the host counts."""

from collections.abc import Iterator, Mapping
from typing import Any

from traffic_opt.api import FairRotation, FlightRule, Quota, Site
from traffic_opt.tables import parse_weekdays
from traffic_opt_plugins.site_rules.forms import Limit, Rotation, Rule
from traffic_opt_plugins.site_rules.selecting import RuleError, Selection, no_such_daypart

_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MAX_WEIGHT = 1e6


def _parts_named(name: object, across: str, site: Site) -> list[str]:
    if not isinstance(name, str):
        raise ValueError(f"it needs the names of {across}, not {name!r:.40}")
    if across == "days":
        try:
            return [_DAYS[day] for day in sorted(parse_weekdays(name))]
        except ValueError:
            raise ValueError(f'it needs weekdays, like "Mon-Fri", not {name!r:.40}') from None
    if not site.daypart_windows(name):
        raise ValueError(no_such_daypart(name, site))
    return [name]


def _weights(form: Rotation, site: Site) -> dict[str, float]:
    given = (
        [] if form.among is None else form.among if isinstance(form.among, list | Mapping) else [form.among]
    )
    weights: dict[str, float] = {}
    try:
        if form.among is not None and not given:
            raise ValueError("it must not be empty")
        for name in given:
            weight = given[name] if isinstance(given, Mapping) else 1
            if type(weight) not in (int, float) or not 0 < weight <= _MAX_WEIGHT:
                raise ValueError(f"{name} needs a weight above 0, not {weight!r:.40}")
            weights |= dict.fromkeys(_parts_named(name, form.across, site), weight)
    except ValueError as error:
        raise RuleError("rotation.among", error) from None
    return weights


def _groups(rule: Rule, key: str, form: Limit | Rotation, select: Selection) -> Iterator[dict[str, Any]]:
    """A rule with no spots today is still stated, so that the host knows of it."""
    spots = select.spots("spots", rule.spots)
    if form.per == "flight" and spots and not any(select.log.spot_by_id[spot].deal for spot in spots):
        select.doubts.append("none of its spots has a deal, and so none has a flight")
    for value, group in (select.by_value(f"{key}.each", form.each, spots) or {"": frozenset()}).items():
        label = ", ".join(filter(None, (value, select.log.channel if form.each_channel else "")))
        yield rule.words(label) | {
            "spots": group,
            "per": form.per,
            "penalty": rule.penalty,
            "quiet": rule.quiet,
        }


def over_periods(rule: Rule, select: Selection) -> Iterator[FlightRule]:
    if rotation := rule.rotation:
        among = _weights(rotation, select.site)
        for terms in _groups(rule, "rotation", rotation, select):
            yield FairRotation(**terms, across=rotation.across, among=among, tolerance=rotation.tolerance)
        return
    key = "at_most" if rule.at_most else "at_least"
    form: Limit = getattr(rule, key)
    # A program or a weekday is not in every log of the week, so it is no slip if no break matches.
    breaks = select.breaks(f"{key}.in", form.breaks, may_be_none=True)
    counting = "share" if form.share is not None else "time" if form.spots is None else "spots"
    size: dict[str, Any] = {key: form.size if form.share is None else form.share, "counting": counting}
    for terms in _groups(rule, key, form, select):
        yield Quota(**terms, **size, breaks=breaks)
