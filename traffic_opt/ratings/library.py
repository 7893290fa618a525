"""A site's ratings files. Importing this module does not import pandas."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from traffic_opt.base.errors import InputError, PluginError
from traffic_opt.base.files import read_file
from traffic_opt.model.rating_columns import COLUMNS
from traffic_opt.model.ratings import Ratings
from traffic_opt.model.source import Source
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.folder import SETTINGS_FILE
from traffic_opt.settings.site import Site, load_site

FOLDER = "ratings"
_NOT_RATINGS = {".md", ".pdf", ".doc", ".docx", ".ini", ".db", ".tmp", ".bak"}


def ratings_files(site: Site) -> list[Path]:
    """Earliest first: in the order of the settings, and within a folder by name, with 2 before 10."""
    if site.ratings.files is None:
        return _files_in(site.folder / FOLDER) if (site.folder / FOLDER).is_dir() else []
    files: list[Path] = []
    for name in site.ratings.files:
        path = site.folder / name
        if not path.exists():
            raise InputError(site.file, "ratings.files", f"there is no file or folder {path}")
        files += _files_in(path) if path.is_dir() else [path]
    return files


def _files_in(folder: Path) -> list[Path]:
    try:
        paths = [path for path in folder.iterdir() if not path.name.lower().startswith((".", "~$", "readme"))]
    except OSError as error:
        raise InputError(folder, None, f"cannot be read: {error.strerror}") from None
    files: list[Path] = []
    for path in sorted(paths, key=_name_order):
        if path.is_dir():
            files += _files_in(path)
        elif path.suffix.lower() not in _NOT_RATINGS:
            files.append(path)
    return files


def _name_order(path: Path) -> tuple[str, str]:
    # Without the suffix, "week 3 restated.csv" comes after "week 3.csv".
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.stem.casefold()), path.name


def site_near(file: Path, folder: Path | None) -> Site:
    """A file in a site's ratings folder is read with that site's settings."""
    in_site = file.parent.name == FOLDER and (file.parent.parent / SETTINGS_FILE).is_file()
    return load_site(folder, near=file.parent if in_site else file)


def has_ratings(site: Site) -> bool:
    return bool(ratings_files(site))


def read_ratings_file(path: Path, plugins: Plugins, station: str | None = None) -> Ratings:
    """All of a file, in its own unit; or one station (or channel) in the site's market and stream."""
    from traffic_opt.ratings import cache, select_series

    source = Source(path, read_file(path))
    entry = cache.entry_for(source, plugins)
    ratings = cache.load(entry) if entry else None
    if ratings is None:
        ratings = _parse(source, plugins)
        if entry:
            cache.store(entry, ratings)
    if station is not None:
        table = select_series.one_series(ratings.table, plugins.site, station, path)
        ratings = replace(ratings, table=table.reset_index(drop=True))
    return select_series.with_universes(ratings, plugins.site)


def _parse(source: Source, plugins: Plugins) -> Ratings:
    for name, answer in plugins.each("read_ratings", source=source):
        if not isinstance(answer, Ratings) or not set(COLUMNS) <= set(answer.table.columns):
            raise PluginError(name, f"read_ratings must give Ratings with the columns {', '.join(COLUMNS)}")
        return answer
    plugins.require_all()
    raise InputError(source.path, None, "no plugin reads this as ratings")


def history(plugins: Plugins, channel: str | None) -> Ratings | None:
    """The channel's ratings from all the site's files, in impressions. None if the site has no files."""
    site = plugins.site
    paths = ratings_files(site)
    if not paths:
        return None
    from traffic_opt.ratings.merging import merged

    files = [(path, read_ratings_file(path, plugins)) for path in paths]
    return merged(files, site, channel, paths[0] if len(paths) == 1 else paths[0].parent)


def history_in(paths: Sequence[Path], plugins: Plugins, channel: str | None) -> Ratings:
    """The channel's ratings from these files: in impressions if they allow it, and otherwise in percent."""
    import pandas as pd

    from traffic_opt.ratings.merging import merged
    from traffic_opt.ratings.select_series import one_series

    files = [(path, read_ratings_file(path, plugins)) for path in paths]
    tables = [ratings.table for _, ratings in files]
    table = one_series(pd.concat(tables, ignore_index=True), plugins.site, channel, paths[0])
    sized = "universe" in table and table["universe"][table["value"].notna()].notna().all()
    if sized or any(ratings.unit == "impressions" for _, ratings in files):
        return merged(files, plugins.site, channel, paths[0])
    as_given = [
        (path, replace(ratings, table=ratings.table.replace({"demo": {"": "audience"}}), unit="impressions"))
        for path, ratings in files
    ]
    return replace(merged(as_given, plugins.site, channel, paths[0]), unit="rating")
