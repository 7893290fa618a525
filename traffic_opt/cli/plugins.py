"""`traffic-opt plugins`."""

from typing import TYPE_CHECKING, Any

import typer

from traffic_opt.cli.options import AsJson, SiteFolder

if TYPE_CHECKING:
    from traffic_opt.plugins.manager import Plugin


def plugins(as_json: AsJson = False, site: SiteFolder = None) -> None:
    """List the plugins, installed or in the site's rules folder, and their settings.

    Exits with 1 if one did not load.
    """
    from traffic_opt.cli.render import terminal
    from traffic_opt.plugins.hookspecs import API_VERSION
    from traffic_opt.plugins.manager import Plugins
    from traffic_opt.settings.site import load_site

    found = [_describe(plugin) for _, plugin in sorted(Plugins(load_site(site)).found.items())]
    if as_json:
        terminal.print_json({"api_version": API_VERSION, "plugins": found})
    else:
        rows = [(one["name"], one["state"], one["origin"], _details(one)) for one in found]
        terminal.Screen().table(
            f"Plugins (API {API_VERSION})", ("Name", "State", "From", "What it does"), rows
        )
    raise typer.Exit(1 if any(one["error"] for one in found) else 0)


def _describe(plugin: "Plugin") -> dict[str, Any]:
    return {
        "name": plugin.name,
        "origin": plugin.origin,
        "state": "broken" if plugin.error else "on" if plugin.enabled else "off",
        "summary": plugin.summary,
        "hooks": sorted(plugin.hooks),
        "settings": plugin.settings.model_dump(mode="json") if plugin.settings else {},
        "error": plugin.error,
    }


def _details(plugin: dict[str, Any]) -> str:
    from json import dumps

    given = {key: value for key, value in plugin["settings"].items() if value not in (None, [], {})}
    settings = ", ".join(f"{key} = {dumps(value, ensure_ascii=False)}" for key, value in given.items())
    return f"{plugin['error'] or plugin['summary']} {f'({settings})' if settings else ''}".strip()
