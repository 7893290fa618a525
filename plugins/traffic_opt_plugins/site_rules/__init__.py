"""Applies the site's own rules, which are written as [[rules]] tables in traffic-opt.toml."""

from collections.abc import Mapping

from traffic_opt.api import Constraint, Finding, FlightRule, Frozen, Log, Site, hookimpl


class Settings(Frozen):
    columns: tuple[str, ...] = ()
    """Declare the site's own columns, such as "race" or "program.sponsor". They then raise no warning when
    they are absent or unused."""


@hookimpl
def precheck(log: Log, site: Site, settings: Settings) -> list[Finding]:
    if not site.rules:
        return []
    from traffic_opt_plugins.site_rules.applying import apply_rules

    return apply_rules(log, site, settings.columns).warnings


@hookimpl
def constraints(log: Log, site: Site, settings: Settings) -> list[Constraint]:
    if not site.rules:
        return []
    from traffic_opt_plugins.site_rules.applying import apply_rules

    return apply_rules(log, site, settings.columns, over_days=False).constraints


@hookimpl
def flight_rules(log: Log, site: Site, settings: Settings) -> list[FlightRule]:
    forms = (form for table in site.rules for form in table.values() if isinstance(form, Mapping))
    if not any(form.get("per") in ("week", "flight") for form in forms):
        return []
    from traffic_opt_plugins.site_rules.applying import apply_rules

    return apply_rules(log, site, settings.columns, over_days=True).flight_rules
