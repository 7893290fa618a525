"""Each break's mean and spread: from the table `audiences`, the break's own row or the forecast."""

import datetime as dt
import re
from collections.abc import Sequence
from itertools import product

from traffic_opt.api import DAY, MINUTE, PlanningJob, did_you_mean, name_key
from traffic_opt.tables import Column, Row, TableFolder, normal_demo
from traffic_opt_plugins.sales_plans.inputs import amount, week_of
from traffic_opt_plugins.sales_plans.uncertain.case import Pod

MEAN = Column("mean", ["audience", "impressions"])
SD = Column("sd", ["standard deviation", "std dev", "spread"])
_AUDIENCES = [
    Column("show", ["program", "programme"], required=True, fill_down=True),
    Column("week", ["week of"]),
    Column("break", ["pod", "break number"]),
    Column("demo"),
    Column(MEAN.name, MEAN.aliases, required=True),
    Column(SD.name, SD.aliases, required=True),
]
_BREAK_LENGTH = 3 * MINUTE
Normal = tuple[float, float]


def label_key(label: str) -> str:
    """A break's number is the same as `1`, `01` and `1.0`, which is how exports write it."""
    number = re.fullmatch(r"(\d{1,9})(?:[.,]0+)?", key := name_key(label))
    return str(int(number[1])) if number else key


def _normal(row: Row) -> Normal:
    mean, sd = (row.need(lambda key: amount(row, key), column) for column in ("mean", "sd"))
    return mean, sd


class Audiences:
    def __init__(
        self, folder: TableFolder, pods: Sequence[Pod], rows: Sequence[Row], job: PlanningJob
    ) -> None:
        self._pods, self._rows, self._job, self._day_start = pods, rows, job, folder.site.day_start
        self._found: dict[tuple[str, int], Normal] = {}
        self._listed: dict[tuple[str, str, dt.date | None, str], Normal] = {}
        shows = {name_key(pod.show): pod.show for pod in pods}
        labels = {(pod.show, label_key(pod.label)) for pod in pods}
        for row in folder.optional("audiences", _AUDIENCES) or ():
            name = row.need(row.text, "show")
            if name_key(name) not in shows:
                raise row.error("show", f"has no breaks.{did_you_mean(name, shows.values())}")
            key = (
                shows[name_key(name)],
                normal_demo(row.text("demo")),
                week_of(row),
                label_key(row.text("break")),
            )
            if key[3] and (key[0], key[3]) not in labels:
                raise row.error("break", f"is not a break of {key[0]!r}")
            if key in self._listed:
                raise row.error(None, "an earlier row has the same show, week, break and demo")
            self._listed[key] = _normal(row)

    def of(self, demo: str, wanted: Sequence[int]) -> dict[int, Normal]:
        for at in wanted:
            if (demo, at) not in self._found and (written := self._written(demo, at)):
                self._found[demo, at] = written
        if missing := [at for at in wanted if (demo, at) not in self._found]:
            self._forecast(demo, missing)
        return {at: self._found[demo, at] for at in wanted}

    def _written(self, demo: str, at: int) -> Normal | None:
        pod, row = self._pods[at], self._rows[at]
        for key in product([pod.show], [demo, ""], [pod.week, None], [label_key(pod.label), ""]):
            if key in self._listed:
                return self._listed[key]
        return None if row.number("mean") is None else _normal(row)

    def _forecast(self, demo: str, missing: Sequence[int]) -> None:
        if self._job.forecast is None or not demo:
            why = "the site has no ratings to forecast from" if demo else "a forecast needs the client's demo"
            raise self._rows[missing[0]].error(None, f"the break has no mean and sd, and {why}")
        import pandas as pd

        starts = [self._start(self._rows[at]) for at in missing]
        targets = {
            "date": pd.to_datetime([self._pods[at].date for at in missing]),
            "start": starts,
            "end": [start + _BREAK_LENGTH for start in starts],
            "program": [self._pods[at].show for at in missing],
            "demo": demo,
        }
        answer = self._job.forecast(pd.DataFrame(targets))
        for at, mean, sd in zip(missing, answer["mean"], answer["sd"], strict=True):
            if not (mean >= 0 and sd >= 0):  # NaN fails both
                cause = f"the break has no mean and sd, and the ratings give no forecast of {demo} for it"
                raise self._rows[at].error(None, cause)
            self._found[demo, at] = float(mean), float(sd)

    def _start(self, row: Row) -> int:
        time = row.time("time")
        if time is None:
            raise row.error("time", "is empty. A break with no mean and sd needs a time, for the forecast.")
        return time + DAY if time < self._day_start else time
