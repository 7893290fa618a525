"""Where a site's database is."""

from pathlib import Path

from traffic_opt.settings.site import Site

DATABASE_FILE = "traffic-opt.db"


def default_file(site: Site) -> Path:
    return site.folder / DATABASE_FILE


def has_database(site: Site) -> bool:
    return bool(site.database) or default_file(site).is_file()
