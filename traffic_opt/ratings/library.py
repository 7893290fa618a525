"""A site's ratings files. Importing this module does not import pandas."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from traffic_opt.base.errors import InputError, PluginError
from traffic_opt.base.files import read_file
from traffic_opt.base.text import printable
from traffic_opt.model import name_key
from traffic_opt.model.rating_columns import COLUMNS
from traffic_opt.model.ratings import Ratings
from traffic_opt.model.source import Source
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.folder import SETTINGS_FILE
from traffic_opt.settings.site import Site, load_site

if TYPE_CHECKING:
    from traffic_opt.ratings.out_of_line import HeldBack

FOLDER = "ratings"
_SHOWN_WARNINGS = 3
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
        raise InputError(folder, None, f"it cannot be read: {error.strerror}") from None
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


def _warnings_of(files: Sequence[tuple[Path, Ratings]]) -> list[tuple[str, str]]:
    """A year of daily files may each have the same fault, so only the latest are spelled out."""
    warnings = [warning for _, ratings in files for warning in ratings.warnings]
    if (more := len(warnings) - _SHOWN_WARNINGS) <= 0:
        return warnings
    rest = (
        f"the ratings files gave {more:,} more",
        "`traffic-opt ratings convert FILE` shows a file's warnings.",
    )
    return [*warnings[-_SHOWN_WARNINGS:], rest]


def _read_files(paths: Sequence[Path], plugins: Plugins) -> list[tuple[Path, Ratings]]:
    from traffic_opt.tables import log_warning

    files = [(path, read_ratings_file(path, plugins)) for path in paths]
    for message, remedy in _warnings_of(files):
        log_warning(message, remedy)
    return files


class Library:
    """A site's ratings, read once for any number of logs. The caller must tell of what is held back."""

    def __init__(self, plugins: Plugins) -> None:
        self._plugins = plugins
        self._merged: dict[str, tuple[Ratings, tuple[HeldBack, ...]]] = {}

    @cached_property
    def _files(self) -> list[tuple[Path, Ratings]]:
        paths = ratings_files(self._plugins.site)
        return _read_files(paths, self._plugins) if paths else []

    @property
    def warnings(self) -> list[tuple[str, str]]:
        """Those that were logged as the files were read."""
        return _warnings_of(self._files)

    def read_files(self) -> int:
        """Raises if any file cannot be read, whichever channel it is of. Returns how many there are."""
        return len(self._files)

    def history(self, channel: str | None) -> Ratings | None:
        """The channel's ratings from all the files, in impressions. None if the site has no files."""
        if not self._files:
            return None
        from traffic_opt.ratings.merging import merged

        if (key := name_key(channel or "")) not in self._merged:
            first = self._files[0][0]
            origin = first if len(self._files) == 1 else first.parent
            self._merged[key] = merged(self._files, self._plugins.site, channel, origin)
        return self._merged[key][0]

    def held_back(self, channel: str | None = None) -> "list[HeldBack]":
        """From the histories given so far, of one channel or of all. Each file comes once."""
        asked = (
            held for key, (_, held) in self._merged.items() if channel is None or key == name_key(channel)
        )
        return list({one.file: one for held in asked for one in held}.values())


def warn_of(held_back: "Iterable[HeldBack]") -> None:
    """On the terminal, or in the service's log."""
    for one in held_back:
        from traffic_opt.tables import log_warning

        log_warning(printable(one.message), printable(one.remedy))


def history(plugins: Plugins, channel: str | None) -> Ratings | None:
    """One channel's history, with a warning of whatever is held back from it."""
    library = Library(plugins)
    ratings = library.history(channel)
    warn_of(library.held_back())
    return ratings


def history_in(paths: Sequence[Path], plugins: Plugins, channel: str | None) -> Ratings:
    """The channel's ratings from these files: in impressions if they allow it, and otherwise in percent."""
    import pandas as pd

    from traffic_opt.ratings.merging import merged
    from traffic_opt.ratings.select_series import one_series

    files = _read_files(paths, plugins)
    tables = [ratings.table for _, ratings in files]
    table = one_series(pd.concat(tables, ignore_index=True), plugins.site, channel, paths[0])
    sized = "universe" in table and table["universe"][table["value"].notna()].notna().all()
    in_percent = not sized and all(ratings.unit == "rating" for _, ratings in files)
    if in_percent:
        files = [
            (path, replace(one, table=one.table.replace({"demo": {"": "audience"}}), unit="impressions"))
            for path, one in files
        ]
    ratings, held_back = merged(files, plugins.site, channel, paths[0])
    warn_of(held_back)
    return replace(ratings, unit="rating") if in_percent else ratings
