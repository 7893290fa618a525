"""Ratings that were read before, kept as plain arrays. Any trouble here only means reading them again."""

import hashlib
import inspect
import io
import json
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd

from traffic_opt import tables
from traffic_opt.model import demos
from traffic_opt.model.rating_columns import SERIES
from traffic_opt.model.ratings import Ratings
from traffic_opt.model.source import Source
from traffic_opt.plugins.manager import DISTRIBUTION, Plugins
from traffic_opt.ratings import cache_folder

_LABELS = (*SERIES, "program", "demo")


def entry_for(source: Source, plugins: Plugins) -> Path | None:
    """Named for all that a reading depends on. None if a stranger's reader, which may use more, is on."""
    readers = [plugins.found[name] for name in plugins.implementing("read_ratings")]
    if any(reader.origin != DISTRIBUTION for reader in readers):
        return None
    code = [tables, demos, *(inspect.getmodule(reader.settings) for reader in readers)]
    folders = {Path(module.__file__).parent for module in code if module and module.__file__}
    facts = [
        version(DISTRIBUTION),
        sorted(file.stat().st_mtime_ns for place in folders for file in place.glob("*.py")),
        source.path.name,  # it may give the date
        plugins.site.model_dump(include={"day_start", "date_order", "decimal_mark", "encoding"}),
        [(reader.name, reader.settings) for reader in readers],
    ]
    return cache_folder.folder() / f"{hashlib.sha256(ascii(facts).encode() + source.data).hexdigest()}.npz"


def load(entry: Path) -> Ratings | None:
    try:
        with entry.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            about = json.loads(arrays["about"].tobytes())
            columns = {name: arrays[name] for name in about["columns"]}
        for name in _LABELS:
            columns[name] = pd.Index(about[name], dtype=str).take(columns[name])
        ratings = Ratings(pd.DataFrame(columns), about["unit"], tuple(map(tuple, about["warnings"])))
    except Exception:  # a damaged archive fails in many ways
        return None
    with suppress(OSError):
        entry.touch()
    return ratings


def store(entry: Path, ratings: Ratings) -> None:
    table = ratings.table
    about: dict[str, object] = {"unit": ratings.unit, "columns": list(table.columns)}
    about["warnings"] = ratings.warnings
    arrays = {name: table[name].to_numpy() for name in table.columns if name not in _LABELS}
    for name in _LABELS:
        codes, names = pd.factorize(table[name])
        arrays[name], about[name] = codes.astype(np.min_scalar_type(len(names))), list(names)
    arrays["about"] = np.frombuffer(json.dumps(about).encode(), np.uint8)
    data = io.BytesIO()
    np.savez(data, **arrays)  # type: ignore[arg-type]
    cache_folder.keep(entry, data.getvalue())
