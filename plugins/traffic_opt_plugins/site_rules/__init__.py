"""The site's own rules, written as [[rules]] tables in traffic-opt.toml."""

from traffic_opt.api import Constraint, Finding, Frozen, Log, Site, hookimpl


class Settings(Frozen):
    columns: tuple[str, ...] = ()
    """The site's own columns, such as "race" or "program.sponsor". They may be absent, or unused."""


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

    return apply_rules(log, site, settings.columns).constraints
