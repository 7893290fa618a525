"""The two real ratings sets, as tidy tables, with their fitting and test weeks."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from traffic_opt.api import HOUR, MINUTE, SECOND, Ratings, parse_clock

BREAK_TITLE = "קובץ פרומו/פרסומות"


@dataclass(frozen=True)
class RealSet:
    name: str
    stations: list[Ratings]
    earlier: tuple[str, str]
    test: tuple[str, str]


def _ratings(station: str, **columns: object) -> Ratings:
    labels = {"station": station, "market": "", "stream": "", "demo": "all"}
    return Ratings(pd.DataFrame(columns).assign(**labels).reset_index(drop=True), "rating")


def elta(folder: Path) -> RealSet:
    rows = pd.read_csv(folder / "elta-2024" / "telecasts.csv")
    start = rows["Time"].map(parse_clock)
    minutes = rows["Time_Slot"].str.extract(r"~\s*(\d+):(\d+)").astype(float) @ np.array([60, 1])
    length = ((minutes * MINUTE - start) % (24 * HOUR)).fillna(HOUR).clip(lower=MINUTE).astype("int64")
    station = _ratings(
        "ELTA",
        date=pd.to_datetime(rows["Date"]),
        start=start,
        end=start + length,
        program=rows["Program"].fillna(""),
        value=rows["4歲以上"],
    )
    return RealSet("ELTA", [station], ("2024-03-01", "2024-06-30"), ("2024-07-01", "2024-12-31"))


def israeli_programs(folder: Path) -> pd.DataFrame:
    """Programs and breaks, with `date`, `start` and `end`."""
    rows = pd.read_excel(folder / "israel-2024-11" / "Programmes.xlsx")
    start = rows["Start time"].map(lambda at: at.hour * HOUR + at.minute * MINUTE + at.second * SECOND)
    start = start.where(start >= 2 * HOUR, start + 24 * HOUR)
    date = pd.to_datetime(rows["Date"], dayfirst=True)
    return rows.assign(date=date, start=start, end=start + rows["Duration"] * SECOND).sort_values("start")


def israeli_minutes(folder: Path) -> list[Ratings]:
    rows = pd.read_excel(folder / "israel-2024-11" / "Dayparts.xlsx")
    date, start = pd.to_datetime(rows["Dates"], dayfirst=True), rows["Timebands"].map(parse_clock)
    return [
        _ratings(channel, date=date, start=start, end=start + MINUTE, program="", value=rows[channel])
        for channel in rows.columns[3:]
    ]


def israel(folder: Path) -> list[RealSet]:
    """By quarter hour: with the title that filled most of each, and with no titles."""
    programs = israeli_programs(folder).query("Title != @BREAK_TITLE")
    stations = []
    for minutes in israeli_minutes(folder):
        channel = minutes.table["station"].iloc[0]
        titles = programs.loc[programs["Channel"] == channel, ["date", "start", "Title"]]
        rows = pd.merge_asof(minutes.table.sort_values("start"), titles, on="start", by="date")
        rows = rows.assign(start=rows["start"] // (15 * MINUTE) * 15 * MINUTE, Title=rows["Title"].fillna(""))
        quarters = rows.groupby(["date", "start"], as_index=False).agg(
            value=("value", "mean"), program=("Title", lambda names: max(names, key=list(names).count))
        )
        stations.append(_ratings(channel, end=quarters["start"] + 15 * MINUTE, **dict(quarters.items())))
    untitled = [Ratings(station.table.assign(program=""), "rating") for station in stations]
    weeks = (("2024-11-15", "2024-11-21"), ("2024-11-22", "2024-11-30"))
    return [RealSet("Israel", stations, *weeks), RealSet("Israel, no titles", untitled, *weeks)]


def real_sets(folder: Path) -> list[RealSet]:
    return [elta(folder), *israel(folder)]
