"""The product's own run for each past day, on what was known that day, with a database of its own."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from traffic_opt import store
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.forecasting import with_forecast
from traffic_opt.model import BIN, Log, name_key
from traffic_opt.model.as_run import aired_as_written
from traffic_opt.model.problem import Budget
from traffic_opt.model.proposal import Holds, Proposal
from traffic_opt.model.ratings import Ratings
from traffic_opt.pipeline import daily_run
from traffic_opt.pipeline.bin_claims import Identity, spot_identity
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings.averages import WithAverages
from traffic_opt.replay.past_logs import Period, Progress
from traffic_opt.settings.site import Site
from traffic_opt.stewardship import posting
from traffic_opt.stewardship.coming_logs import keep_coming_log
from traffic_opt.stewardship.stored_weights import look_ahead

DAYS_OF_LOGS = 7
"""The day's own and those after it."""
AIRS_ELSEWHERE = "It airs in another log."


def known_through(ratings: Ratings, last: dt.date) -> Ratings:
    known = replace(ratings, table=ratings.table[ratings.table["date"] <= pd.Timestamp(last)])
    if isinstance(known, WithAverages):
        return replace(known, weeks=tuple(week for week in known.weeks if week.last_date <= last))
    return known


def _placed(log: Log) -> set[Identity]:
    return {spot_identity(spot) for spot in log.spots if log.place_of[spot.id] != BIN}


@contextmanager
def _with_throwaway_database(site: Site) -> Iterator[Plugins]:
    with TemporaryDirectory(prefix="traffic-opt-replay-") as folder:
        yield Plugins(
            site.model_copy(update={"database": f"sqlite:///{Path(folder).resolve() / 'replay.db'}"})
        )


def _solve(prepared: daily_run.Prepared, plugins: Plugins, budget: Budget, placed: set[Identity]) -> Proposal:
    """The bin table is today's, so a spot that it lists may well have aired since."""
    log = prepared.log
    from_table = any(table.table == "bin" for table in log.order_tables)
    waiting = [spot for spot in log.spots if from_table and log.place_of[spot.id] == BIN]
    held = {spot.id: AIRS_ELSEWHERE for spot in waiting if spot_identity(spot) in placed}
    try:
        prepared = daily_run.add_delivery_records(prepared, plugins)
        return daily_run.solve(prepared, plugins, budget, holds=Holds(pinned=held))[0]
    except TrafficOptError as error:
        raise TrafficOptError(f"{log.channel} on {log.day.date} cannot be replayed: {error}") from error


def run_each_day(
    logs: Sequence[daily_run.Prepared],
    period: Period,
    ratings: Mapping[str, Ratings],
    site: Site,
    *,
    lag: int,
    seed: int,
    work: int,
    progress: Progress,
) -> list[Proposal]:
    """A proposal for each log, every one of them approved. `ratings` are by the channel's `name_key`."""
    proposals: list[Proposal] = []
    placed = {spot for one in logs for spot in _placed(one.log)}
    rated_through = dt.date.min

    def tell_of_compiling(message: str, done: float) -> None:
        if message.startswith("Compiling"):
            progress(message, done)

    with _with_throwaway_database(site) as plugins:
        with store.writing(plugins.site) as session:
            # The guarantees leave out the missing days, so no deal may count on them.
            for key, channel in period.channels.items():
                for date in period.missing(key):
                    keep_coming_log(
                        session, Log(channel=channel, day=site.broadcast_day(date), breaks=[], spots=[])
                    )
        for date in sorted({one.log.day.date for one in logs}):
            progress(f"Replaying {date}", len(proposals) / len(logs))
            last_rated = date - dt.timedelta(days=lag)
            known = {channel: known_through(history, last_rated) for channel, history in ratings.items()}
            coming = [
                replace(one, log=with_forecast(one.log, plugins, known[name_key(one.log.channel)]))
                for one in logs
                if 0 <= (one.log.day.date - date).days < DAYS_OF_LOGS
            ]
            with store.writing(plugins.site) as session:
                for channel, history in known.items():
                    posting.restate(session, channel, history, since=rated_through)
                look_ahead(session, [one.log for one in coming], plugins)
            rated_through, results = last_rated, []
            for prepared in (one for one in coming if one.log.day.date == date):
                budget = Budget(seed=seed, work=work, on_progress=tell_of_compiling)
                proposal = _solve(prepared, plugins, budget, placed)
                with store.writing(plugins.site) as session:
                    posting.record_day(session, proposal.original, proposal.result)
                placed |= _placed(proposal.result)
                proposals.append(proposal)
                results.append(proposal.result)
            with store.writing(plugins.site) as session:
                for result in results:
                    posting.post(session, aired_as_written(result), None)
    return proposals
