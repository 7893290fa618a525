"""All of a site's rules, applied to one log."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from traffic_opt.api import Constraint, Finding, InputError, Log, Site
from traffic_opt_plugins.site_rules.building import Builder
from traffic_opt_plugins.site_rules.fields import UnusableError, break_fields, spot_fields
from traffic_opt_plugins.site_rules.forms import Rule, read_rules
from traffic_opt_plugins.site_rules.selecting import RuleError, Selection

CHECK_IT = "Check its spelling and the order files. If this is usual, give the rule quiet = true."


@dataclass
class Applied:
    constraints: list[Constraint] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)

    def warn(self, rule: Rule, message: str, remedy: str) -> None:
        self.warnings.append(Finding(kind="warning", rule=rule.name, message=message, remedy=remedy))


def apply_rules(log: Log, site: Site, declared: Sequence[str]) -> Applied:
    applied, rules = Applied(), read_rules(site)
    spots, breaks = spot_fields(log, declared), break_fields(log, declared)
    for rule in rules:
        selection, place = Selection(log, site, spots, breaks), f"{site.file.name}, {rule.place}"
        try:
            applied.constraints += list(Builder(rule, selection, site).constraints())
        except RecursionError:
            raise InputError(site.file, rule.place, "its conditions are nested too deeply") from None
        except RuleError as error:
            # A log that breaks a hard rule must never be proposed. A preference can wait a day.
            if rule.hard or not isinstance(error.cause, UnusableError):
                raise InputError(site.file, f"{rule.place}, {error.key}", str(error.cause)) from None
            applied.warn(rule, f"{place}, {error.key}: {error.cause}", "Until it is mended, the rule is off.")
        else:
            if selection.doubts and not rule.quiet:
                applied.warn(rule, f"{place}: {'; '.join(dict.fromkeys(selection.doubts))}.", CHECK_IT)
    return applied
