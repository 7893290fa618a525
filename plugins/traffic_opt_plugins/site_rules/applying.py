"""All of a site's rules, applied to one log."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field

from traffic_opt.api import Constraint, Finding, FlightRule, InputError, Log, Site
from traffic_opt_plugins.site_rules.building import Builder
from traffic_opt_plugins.site_rules.fields import UnusableError, break_fields, spot_fields
from traffic_opt_plugins.site_rules.forms import Rule, read_rules
from traffic_opt_plugins.site_rules.over_periods import over_periods
from traffic_opt_plugins.site_rules.selecting import RuleError, Selection

CHECK_IT = "Check its spelling and the order files. If this is usual, give the rule quiet = true."
RECORD_THEM = "Record those days' logs with `traffic-opt record`."
MOST_DATES = 3


@dataclass
class Applied:
    constraints: list[Constraint] = field(default_factory=list)
    flight_rules: list[FlightRule] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)

    def warn(self, rule: Rule, message: str, remedy: str) -> None:
        self.warnings.append(Finding(kind="warning", rule=rule.name, message=message, remedy=remedy))


def _days_without_programs(rule: Rule, log: Log) -> list[str]:
    monday = log.day.date - dt.timedelta(days=log.day.date.weekday())
    dates = log.other_days.without_programs if log.other_days else ()
    return [str(date) for date in dates if rule.period == "flight" or 0 <= (date - monday).days < 7]


def apply_rules(log: Log, site: Site, declared: Sequence[str], over_days: bool | None = None) -> Applied:
    """With `over_days`, only the rules over a week or a flight, or only the others."""
    applied = Applied()
    if not (rules := [rule for rule in read_rules(site) if over_days in (None, bool(rule.period))]):
        return applied
    spots, breaks = spot_fields(log, declared), break_fields(log, site, declared)
    for rule in rules:
        selection, place = Selection(log, site, spots, breaks), f"{site.file.name}, {rule.place}"
        try:
            if rule.period:
                applied.flight_rules += list(over_periods(rule, selection))
            else:
                applied.constraints += list(Builder(rule, selection, site).constraints())
        except RecursionError:
            raise InputError(site.file, rule.place, "its conditions are nested too deeply") from None
        except RuleError as error:
            # A log that breaks a hard rule must never be proposed. A preference can wait a day.
            if rule.hard or not isinstance(error.cause, UnusableError):
                cause = str(error.cause).replace(
                    "in this log", f"in the log of {log.day.date}" if log.is_from_records else "in this log"
                )
                raise InputError(site.file, f"{rule.place}, {error.key}", cause) from None
            applied.warn(rule, f"{place}, {error.key}: {error.cause}", "Until it is fixed, the rule is off.")
        else:
            if selection.doubts and not rule.quiet:
                applied.warn(rule, f"{place}: {'; '.join(dict.fromkeys(selection.doubts))}.", CHECK_IT)
            if (
                rule.period
                and selection.reads_programs
                and not rule.quiet
                and (dates := _days_without_programs(rule, log))
            ):
                days = ", ".join(dates) if len(dates) <= MOST_DATES else f"{len(dates)} days"
                cause = (
                    f"only an as-run log is on record for {days}, which does not say what the breaks were in"
                )
                applied.warn(rule, f"{place}: {cause}. The count may be off.", RECORD_THEM)
    return applied
