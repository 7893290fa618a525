"""One station, market and stream out of many, in impressions."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from traffic_opt.base.errors import InputError
from traffic_opt.model import name_key
from traffic_opt.model.demo_cells import tiling
from traffic_opt.model.ratings import Ratings
from traffic_opt.settings.folder import SETTINGS_FILE
from traffic_opt.settings.site import Site
from traffic_opt.tables import normal_demo


def _key(label: str, name: str) -> str:
    key = name_key(name)
    if label == "stream":  # Live+SD is Live + Same Day, and Live+7 is Live+7 Days
        return re.sub(r"(?<=\d)days?$|only$", "", key.replace(" ", "").replace("sameday", "sd"))
    return key


def station_of(channel: str, site: Site) -> str:
    stations = {name_key(name): station for name, station in site.ratings.stations.items()}
    return stations.get(name_key(channel), channel)


def one_series(table: pd.DataFrame, site: Site, channel: str | None, origin: Path) -> pd.DataFrame:
    """The rows of the channel's station, in the market and the stream that the site chose."""
    station = station_of(channel, site) if channel else None
    remedy = f'add "{channel}" = "the station" under [ratings.stations]' if channel else "name one"
    table = _chosen(table, "station", station, origin, remedy)
    for label, wanted in (("market", site.ratings.market), ("stream", site.ratings.stream)):
        table = _chosen(table, label, wanted, origin, f"set `{label}` under [ratings] in {SETTINGS_FILE}")
    return table


def _chosen(table: pd.DataFrame, label: str, wanted: str | None, origin: Path, remedy: str) -> pd.DataFrame:
    keys = {name: _key(label, name) for name in sorted(table[label].unique())}
    if not any(keys):
        return table
    listed = ", ".join(repr(name) for name in keys if name)
    if "" in keys:
        cause = f"some ratings name no {label}, and others name {listed}. Give the first a `{label}` column"
        raise InputError(origin, None, f"{cause}, or a `{label}` in their layout.")
    if wanted is None and len(set(keys.values())) > 1:
        raise InputError(origin, None, f"the ratings hold the {label}s {listed}. To choose, {remedy}.")
    names = [name for name, key in keys.items() if wanted is None or key == _key(label, wanted)]
    if not names:
        cause = f"the ratings have no {label} {wanted!r}, only {listed}. To choose, {remedy}."
        raise InputError(origin, None, cause)
    return table if len(keys) == 1 else table[table[label].isin(names)].assign(**{label: names[0]})


def with_universes(ratings: Ratings, site: Site) -> Ratings:
    """Ratings in percent take the site's universes where the file gives none."""
    known = {normal_demo(demo): size for demo, size in site.ratings.universes.items()}
    if ratings.unit != "rating" or not known:
        return ratings
    sizes = {demo: sum(known[cell] for cell in tiling(demo, known)) or None for demo in ratings.demos}
    universe = ratings.table["demo"].map(sizes).astype(float)
    if "universe" in ratings.table:
        universe = ratings.table["universe"].fillna(universe)
    return replace(ratings, table=ratings.table.assign(universe=universe))


def in_impressions(table: pd.DataFrame, file: Path) -> pd.DataFrame:
    """Ratings in percent as viewers."""
    universe = table["universe"] if "universe" in table else pd.Series(float("nan"), table.index)
    lacking = sorted(table["demo"][universe.isna() & table["value"].notna()].unique())
    if lacking:
        cause = f"the ratings are in percent, with no universe estimate for {', '.join(map(repr, lacking))}."
        remedy = f'Add lines like "{lacking[0]}" = 1_250_000 under [ratings.universes] in {SETTINGS_FILE}.'
        raise InputError(file, None, f"{cause} {remedy}")
    return table.assign(value=table["value"] * universe / 100)
