"""Maps a forecast of quarter hours onto a log's breaks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from traffic_opt.base.clock import DAY
from traffic_opt.forecasting import dip
from traffic_opt.forecasting.forecaster import ask_by_date
from traffic_opt.forecasting.history import FINE, LAG, QUARTER_HOUR, by_quarter_hour, in_demos, usual_programs
from traffic_opt.model import Finding, Log, name_key
from traffic_opt.model.ratings import Ratings
from traffic_opt.plugins.manager import Plugins
from traffic_opt.tables import normal_demo

FIELDS = ("audience", "audience_sd", "audience_by_minute", "quarter_hour_audience")
WINDOW = pd.Timedelta(weeks=13)


def _pieces(log: Log) -> Iterator[tuple[int, pd.Timestamp, int, str, float]]:
    """Each break's number, with the date, start, program and share of each quarter hour that it touches."""
    for number, brk in enumerate(log.breaks):
        end = max(brk.end, brk.start + 1)
        for quarter in range(brk.start // QUARTER_HOUR * QUARTER_HOUR, end, QUARTER_HOUR):
            date = log.day.date_at(quarter)
            clock = log.day.clock(quarter) - (date - log.day.date).days * DAY
            inside = min(end, quarter + QUARTER_HOUR) - max(brk.start, quarter)
            yield number, pd.Timestamp(date), clock, brk.program, inside / (end - brk.start)


def _targets(log: Log, history: Ratings) -> pd.DataFrame:
    pieces = pd.DataFrame(_pieces(log), columns=["break", "date", "start", "program", "share"])
    titles = {name_key(title) for title in history.table["program"].unique()}
    names = {name_key(brk.program) for brk in log.breaks} - {""}
    # Where the log and the ratings name shows alike, a name that the ratings lack is a new show.
    alike = any(title == name or title.startswith(f"{name} ") for name in names for title in titles)
    if any(titles):
        for date, rows in pieces[(pieces["program"] == "") | (not alike)].groupby("date"):
            pieces.loc[rows.index, "program"] = usual_programs(
                history, pd.Timestamp(str(date)), rows["start"]
            )
    return pieces.assign(end=pieces["start"] + QUARTER_HOUR)


def _latest(history: Ratings, date: pd.Timestamp) -> Ratings:
    """Summing cells is the slow step, and the run is against the clock."""
    dates = history.table["date"]
    oldest = dates[dates <= date - LAG].max() - WINDOW
    return replace(history, table=history.table[dates > oldest])


def _warning(message: str, remedy: str) -> Finding:
    return Finding(kind="warning", rule="forecast", message=message, remedy=remedy)


def onto_breaks(log: Log, plugins: Plugins, history: Ratings, demos: Sequence[str]) -> Log:
    if history.unit != "impressions":
        finding = _warning("Ratings in percent cannot give audiences.", "Supply universe estimates.")
        return log.replace(findings=[*log.findings, finding])
    wanted = sorted({normal_demo(demo) for demo in demos})
    measured = in_demos(_latest(history, pd.Timestamp(log.day.date)), wanted)
    quarters = by_quarter_hour(measured)
    targets = _targets(log, quarters).merge(pd.DataFrame({"demo": wanted}), how="cross")
    answer = ask_by_date(plugins, quarters, targets)
    table = measured.table
    old_minutes = table[
        (table["end"] - table["start"] == FINE) & (table["date"] <= targets["date"].min() - LAG)
    ]
    spans = [(brk.start, brk.end) for brk in log.breaks]
    means, sds, minutes, quarter_hours = (
        [dict(getattr(brk, field)) for brk in log.breaks] for field in FIELDS
    )
    findings = list(log.findings)
    for demo in demos:
        rows = answer[answer["demo"] == normal_demo(demo)]
        mean, sd = (np.bincount(rows["break"], rows[name] * rows["share"]) for name in ("mean", "sd"))
        share = dip.depth(old_minutes[old_minutes["demo"] == normal_demo(demo)], spans)
        for at, (whole, by_minute) in enumerate(dip.factors(share, spans)):
            brk = log.breaks[at]
            if demo not in brk.audience and not np.isnan(mean[at]):
                means[at][demo], sds[at][demo] = mean[at] * whole, sd[at] * whole
                quarter_hours[at][demo] = mean[at]
                if share and demo not in brk.audience_by_position:
                    minutes[at].setdefault(demo, [mean[at] * factor for factor in by_minute])
        if unknown := sum(demo not in audience for audience in means):
            message = f"No {demo} audience could be forecast for {unknown} of {len(spans)} breaks."
            remedy = f"Supply {demo} ratings for these times, from days before the log's."
            findings.append(_warning(message, remedy))
    breaks = [
        brk.replace(
            audience=means[at],
            audience_sd=sds[at],
            audience_by_minute=minutes[at],
            quarter_hour_audience=quarter_hours[at],
        )
        for at, brk in enumerate(log.breaks)
    ]
    return log.replace(breaks=breaks, findings=findings)
