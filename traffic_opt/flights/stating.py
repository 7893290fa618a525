"""Asks the plugins for their rules over a week or a flight, and refuses any that make no sense."""

import datetime as dt
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

from traffic_opt.base.errors import PluginError
from traffic_opt.model import Log, name_key
from traffic_opt.model.flight_rules import FairRotation, Quota
from traffic_opt.model.other_days import ON_RECORD
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import RULES_PLUGIN, Site

HOOK = "flight_rules"
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MAX_FIGURE = 1e12
MAX_PENALTY = 1e9


def has_flight_rules(plugins: Plugins) -> bool:
    """A site's [[rules]] are stated even for an empty log. A plugin's may not be."""
    names = plugins.implementing(HOOK)
    if names != [RULES_PLUGIN] or not plugins.site.rules:
        return bool(set(names) - {RULES_PLUGIN})
    empty = Log(
        channel="", day=plugins.site.broadcast_day(dt.date.today()), breaks=[], spots=[], format=ON_RECORD
    )
    return bool(plugins.call(RULES_PLUGIN, HOOK, log=empty))


def _weights(rule: FairRotation, site: Site) -> dict[str, float]:
    """Under the site's own spelling of each daypart, or a day's three letters."""
    if rule.across not in ("dayparts", "days"):
        raise ValueError('rotates across "dayparts" or "days"')
    known = site.dayparts if rule.across == "dayparts" else WEEKDAYS
    spelling = {name_key(name): name for name in known}
    if isinstance(rule.among, str):
        raise ValueError(f"needs a list of {rule.across}, not the text {rule.among!r:.40}")
    given = rule.among if isinstance(rule.among, Mapping) else dict.fromkeys(rule.among, 1.0)
    for name, weight in given.items():
        if name_key(name) not in spelling:
            raise ValueError(f"names {name!r:.40}, which is not one of {', '.join(known)}")
        if not 0 < weight <= MAX_FIGURE:
            raise ValueError(f"needs a weight above 0 for {name}")
    return {spelling[name_key(name)]: weight for name, weight in given.items()}


def _check_quota(rule: Quota) -> None:
    if rule.counting not in ("spots", "time", "share"):
        raise ValueError('counts "spots", "time" or "share"')
    figures = [rule.at_least] if rule.at_most is None else [rule.at_least, rule.at_most]
    if rule.counting == "share":
        if not all(0 <= figure <= 1 for figure in figures):
            raise ValueError("needs a share between 0 and 1")
        if rule.breaks is None:
            raise ValueError("needs the breaks that the share is in")
    elif not all(isinstance(figure, int) and 0 <= figure <= MAX_FIGURE for figure in figures):
        raise ValueError("needs limits that are whole numbers, 0 or more")
    if figures != sorted(figures):
        raise ValueError("has at_least above at_most")


def _ids(given: Collection[str], known: Collection[str], what: str) -> frozenset[str]:
    if isinstance(given, str):
        raise ValueError(f"needs a list of {what} ids, not the text {given!r:.60}")
    for name in given:
        if not isinstance(name, str) or name not in known:
            raise ValueError(f"names {name!r:.60}, which is not the id of any {what} in the log")
    return frozenset(given)


def _tidied(rule: Quota | FairRotation, plugin: str, log: Log, site: Site) -> Quota | FairRotation:
    if rule.per not in ("week", "flight"):
        raise ValueError('counts per "week" or "flight"')
    if not 0 <= (rule.penalty or 0) <= MAX_PENALTY:
        raise ValueError(f"needs a penalty between 0 and {MAX_PENALTY:,.0f}")
    spots, says = _ids(rule.spots, log.spot_by_id, "spot"), rule.says.strip().rstrip(".")
    rule = replace(rule, rule=rule.rule or plugin, says=says, spots=spots)
    if isinstance(rule, Quota):
        _check_quota(rule)
        return (
            rule if rule.breaks is None else replace(rule, breaks=_ids(rule.breaks, log.break_by_id, "break"))
        )
    if not 0 <= rule.tolerance <= 1:
        raise ValueError("needs a tolerance between 0 and 1")
    return replace(rule, among=_weights(rule, site))


@dataclass(frozen=True)
class Stated:
    """A rule as one log has it. Over a flight, it is one deal's part of the rule."""

    rule: Quota | FairRotation
    deal: str = ""

    @property
    def key(self) -> str:
        """The same on every day."""
        return name_key("|".join((self.rule.rule, self.rule.per, self.rule.says, self.deal)))

    @property
    def label(self) -> str:
        named = not self.deal or f"({name_key(self.deal)})" in name_key(self.rule.says)
        return self.rule.says if named else f"{self.rule.says} ({self.deal})"


def _by_deal(rule: Quota | FairRotation, log: Log) -> Iterator[Stated]:
    if rule.per == "week" or not rule.spots:
        yield Stated(rule)
        return
    deals: dict[str, set[str]] = {}
    spelling: dict[str, str] = {}
    for spot in sorted(rule.spots):
        if deal := log.spot_by_id[spot].deal:
            deals.setdefault(spelling.setdefault(name_key(deal), deal), set()).add(spot)
    yield from (Stated(replace(rule, spots=frozenset(spots)), deal) for deal, spots in deals.items())


def stated_rules(log: Log, plugins: Plugins) -> list[Stated]:
    found: dict[str, Stated] = {}
    for plugin, rules in plugins.each(HOOK, log=log):
        for rule in rules:
            if not isinstance(rule, Quota | FairRotation):
                raise PluginError(plugin, f"{HOOK} gave {rule!r:.60}, which is not a Quota or a FairRotation")
            try:
                tidied = _tidied(rule, plugin, log, plugins.site)
            except (ValueError, TypeError, AttributeError) as error:
                raise PluginError(plugin, f"{type(rule).__name__} {error}") from None
            for one in _by_deal(tidied, log):
                if found.setdefault(one.key, one) is not one:
                    raise PluginError(
                        plugin, f"two of its rules say {one.label!r:.80}. Give each its own words"
                    )
    return list(found.values())
