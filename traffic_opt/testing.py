"""For testing a rule: build a small log, and see what that one rule says of it. No solver runs.

Times are clock text and lengths are seconds. This module is public, like `traffic_opt.api`.
"""

import datetime as dt
import functools
import inspect
import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

from traffic_opt.base.clock import SECOND, BroadcastDay, parse_clock
from traffic_opt.base.errors import InputError
from traffic_opt.base.files import decode_text, read_file
from traffic_opt.checker import judge, lineup_fault
from traffic_opt.flights.counting import CountedDay, counts_in
from traffic_opt.flights.periods import deals_by_key, other_days
from traffic_opt.flights.stating import has_flight_rules
from traffic_opt.model import Break, Deal, Filler, Finding, FixedItem, Item, Log, Spot, name_key
from traffic_opt.model.constraints import Constraint, Crowding
from traffic_opt.model.other_days import ON_RECORD
from traffic_opt.optimizer.collect_constraints import gather_constraints, gather_with_findings
from traffic_opt.optimizer.precheck import plugin_findings
from traffic_opt.plugins.hookspecs import hookimpl
from traffic_opt.plugins.manager import Plugins
from traffic_opt.plugins.rules_folder import load_file
from traffic_opt.settings.site import Site, validate_settings

__all__ = [
    "Outcome",
    "assert_passes",
    "assert_reports",
    "brk",
    "check_rule",
    "filler",
    "fixed",
    "log",
    "spot",
]

Rule = ModuleType | Callable[..., Any] | Path | str
FilledBreak = tuple[Break, tuple[Item, ...]]
_RULE_HOOKS = ("constraints", "flight_rules", "precheck", "veto")


def spot(id: str, length: float = 30, **fields: Any) -> Spot:
    """Unless told otherwise, a spot of deal D with an advertiser, a brand and a category of its own."""
    own = {"deal": "D", "advertiser": f"adv {id}", "brand": f"brand {id}", "category": f"cat {id}"}
    return Spot(id=id, length=round(length * SECOND), **own | fields)


def filler(id: str, length: float = 30, **fields: Any) -> Filler:
    """An unpaid item that may move, such as a promo."""
    return Filler(id=id, length=round(length * SECOND), **fields)


def fixed(id: str, length: float = 10, **fields: Any) -> FixedItem:
    """An item that never moves, such as a legal ID."""
    return FixedItem(id=id, length=round(length * SECOND), **fields)


def brk(
    start: str,
    *items: Item,
    length: float | None = None,
    audience: float | Mapping[str, float] = 1000,
    **fields: Any,
) -> FilledBreak:
    """A break named after its start, as long as its items unless told otherwise."""
    size = sum(item.length for item in items) if length is None else round(length * SECOND)
    demos = audience if isinstance(audience, Mapping) else {"P18-49": audience}
    ids = tuple(item.id for item in items)
    return Break(id=start, start=parse_clock(start), length=size, items=ids, audience=demos, **fields), items


def log(
    *breaks: FilledBreak, bin: Iterable[Item] = (), date: dt.date = dt.date(2026, 8, 11), **fields: Any
) -> Log:
    """A Tuesday. Deal D pays $10 a thousand P18-49, so 30 seconds before 1,000 viewers are worth $10."""
    items = [item for _, held in breaks for item in held] + list(bin)
    defaults: dict[str, Any] = {
        "channel": "TEST",
        "day": BroadcastDay(date=date),
        "deals": [Deal(id="D", demo="P18-49", cpm=10)],
    }
    return Log(
        breaks=tuple(one for one, _ in breaks),
        **Log.by_kind(items),
        **defaults | fields,
    )


@dataclass(frozen=True)
class Outcome:
    """What one rule says of a log."""

    findings: tuple[Finding, ...]
    """Its faults and warnings, the violations of its hard constraints, and its vetoes."""
    penalty: float
    """Dollars that it takes from the score. A bonus is negative."""

    @property
    def items(self) -> set[str]:
        """The ids that the findings name."""
        return {item for finding in self.findings for item in finding.items}

    def __str__(self) -> str:
        lines = [f"{one.kind} {list(one.items)}: {one.message}" for one in self.findings]
        lines += [f"a penalty of ${self.penalty:,.2f}"] if self.penalty else []
        return "\n".join(lines) or "nothing"


def _of_toml(text: str, file: Path) -> Plugins:
    try:
        site = validate_settings(Site, tomllib.loads(text), file, "")
    except tomllib.TOMLDecodeError as error:
        raise InputError(file, None, f"it is not valid TOML: {error}") from None
    return Plugins(site, only=site.plugins)  # [[rules]] bring a table for their own plugin


def _of_function(function: Callable[..., Any]) -> SimpleNamespace:
    # Marking the function itself would hide a forgotten @hookimpl from a later test of its module.
    marked = hookimpl(functools.wraps(function)(lambda **arguments: function(**arguments)))
    members: dict[str, object] = {
        function.__name__ if function.__name__ in _RULE_HOOKS else "constraints": marked
    }
    settings = getattr(function, "__globals__", {}).get("Settings")
    if settings and "settings" in inspect.signature(function).parameters:
        members["Settings"] = settings
    return SimpleNamespace(**members)


def _alone(rule: Rule, settings: Mapping[str, Any] | None) -> Plugins:
    if isinstance(rule, str) or (isinstance(rule, Path) and rule.suffix.lower() == ".toml"):
        if settings:
            raise TypeError("settings are for a Python rule; write them in the TOML instead")
        if isinstance(rule, str):
            return _of_toml(rule, Path("the rule's TOML"))
        return _of_toml(decode_text(read_file(rule), rule), rule)
    plugin: object
    if isinstance(rule, Path):
        name, plugin = rule.stem, load_file(rule)
    else:
        name = rule.__name__.rpartition(".")[2]
        plugin = rule if isinstance(rule, ModuleType) else _of_function(rule)
    return Plugins(Site(plugins={name: settings or {}}), {name: plugin}, only=())


def _values(day: Log, constraints: Iterable[Constraint]) -> list[Constraint]:
    """Crowding takes a share of the spots' value, which is another plugin's to give."""
    if not any(isinstance(constraint, Crowding) for constraint in constraints):
        return []
    return gather_constraints(day, Plugins(Site(), only={"audience_value"}))


def _among(day: Log, others: Iterable[Log], plugins: Plugins) -> Log:
    """Earlier logs have aired, and the others are still to be decided."""
    counted = {
        (name_key(one.channel), one.day.date): CountedDay(
            name_key(one.channel),
            one.day.date,
            "aired" if one.day.date < day.day.date else "coming",
            counts_in(one.replace(format=ON_RECORD), plugins),
        )
        for one in others
    }
    if day.other_days and not counted:
        return day
    return day.replace(other_days=other_days(day, counted.values(), deals_by_key(day)))


def check_rule(
    rule: Rule,
    day: Log,
    *,
    settings: Mapping[str, Any] | None = None,
    original: Log | None = None,
    other_logs: Iterable[Log] = (),
) -> Outcome:
    """`rule` is a plugin's module, one function, TOML text, or the `Path` of a .py or .toml file.

    With an `original`, `day` is judged as a result that was made from it: for vetoes and limits on moves.
    `other_logs` are those of other days and channels, for a rule over a week or a flight.
    """
    plugins, before = _alone(rule, settings), original or day
    plugins.require_all()
    if not any(map(plugins.implementing, _RULE_HOOKS)):
        raise ValueError(f"this holds no rule: it has no [[rules]], and none of {', '.join(_RULE_HOOKS)}")
    if fault := lineup_fault(before, day.lineup):
        raise ValueError(f"the log is not a rearrangement of the original: {fault}")
    if has_flight_rules(plugins):
        before = _among(before, other_logs, plugins)
    constraints, of_flights = gather_with_findings(before, plugins)
    values = _values(before, constraints)
    verdict = judge(before, [*values, *constraints], day.lineup)
    findings = (
        *(
            one
            for one in (*plugin_findings(plugins, "precheck", before, log=before), *of_flights)
            if one.kind != "assumption"
        ),
        *(violation.as_finding() for violation in verdict.violations),
        *plugin_findings(plugins, "veto", before, original=before, result=day),
    )
    return Outcome(findings, round(judge(before, values, day.lineup).score.total - verdict.score.total, 6))


def assert_passes(
    rule: Rule,
    day: Log,
    *,
    settings: Mapping[str, Any] | None = None,
    original: Log | None = None,
    other_logs: Iterable[Log] = (),
) -> None:
    """The rule finds nothing, not even a warning, and charges nothing."""
    __tracebackhide__ = True
    outcome = check_rule(rule, day, settings=settings, original=original, other_logs=other_logs)
    if outcome.findings or outcome.penalty > 0:
        raise AssertionError(f"The rule should pass, but it reports:\n{outcome}")


def assert_reports(
    rule: Rule,
    day: Log,
    *items: str,
    saying: str = "",
    settings: Mapping[str, Any] | None = None,
    original: Log | None = None,
    other_logs: Iterable[Log] = (),
) -> None:
    """The rule's findings name exactly these items, and one of them has the words `saying`."""
    __tracebackhide__ = True
    outcome = check_rule(rule, day, settings=settings, original=original, other_logs=other_logs)
    if outcome.items != set(items) or not any(saying in finding.message for finding in outcome.findings):
        wanted = f"{sorted(items)}{f', saying {saying!r}' if saying else ''}"
        raise AssertionError(f"The rule should report {wanted}, but it reports:\n{outcome}")
