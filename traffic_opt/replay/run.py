"""A replay from its files to its figures."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from traffic_opt.base.errors import InputError, TrafficOptError
from traffic_opt.base.invented import is_invented
from traffic_opt.base.text import count
from traffic_opt.model import Log
from traffic_opt.model.proposal import Proposal
from traffic_opt.model.ratings import Ratings
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings.library import FOLDER, Library
from traffic_opt.replay.daily_runs import run_each_day
from traffic_opt.replay.guarantees import Guarantees
from traffic_opt.replay.judging import Judgment
from traffic_opt.replay.outcome import Outcome
from traffic_opt.replay.past_logs import Period, Progress, read_logs
from traffic_opt.replay.wording import first_few
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.booked import Bookings, booked_deals

MOST_DAYS = 400


def _ratings(library: Library, period: Period, site: Site) -> dict[str, Ratings]:
    found = {}
    for key, channel in period.channels.items():
        if (history := library.history(channel)) is None:
            raise InputError(
                site.folder / FOLDER, None, "it holds no ratings, and a replay is judged on them"
            )
        found[key] = history
    if not any(date in set(found[key].table["date"].drop_duplicates().dt.date) for key, date in period.logs):
        held = "".join(f" {one.message}." for one in library.held_back())
        cause = f"The ratings hold none of the logs' days, {period.first} to {period.last}"
        raise TrafficOptError(f"{cause}, and a replay is judged on them.{held}")
    return found


def _notes_on_inputs(logs: Sequence[Log], proposals: Sequence[Proposal], period: Period) -> Iterator[str]:
    for key, channel in period.channels.items():
        if missing := period.missing(key):
            yield f"{channel} has no log for {count(len(missing), 'day')} ({first_few(missing)})."
    if given := sum(any(brk.audience for brk in log.breaks) for log in logs):
        yield (
            f"Audiences came with {count(given, 'log')}, and were used in place of a forecast. "
            "If they were written after the broadcast, the saving is overstated."
        )
    blind = [one.original for one in proposals if not any(brk.audience for brk in one.original.breaks)]
    if blind:
        dates = first_few(sorted({log.day.date for log in blind}))
        yield f"No audience could be forecast for {count(len(blind), 'log')} ({dates}). Give earlier ratings."
    if frozen := sum(len(one.frozen) for one in proposals):
        yield f"Spots that were locked or frozen, and so stayed where they were: {frozen:,}."


def _warnings(proposals: Sequence[Proposal]) -> Iterator[str]:
    """Each cause once, with its commonest case. A violation is the scheduler's choice, and no warning."""
    cases: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for proposal in proposals:
        for one in proposal.findings:
            if one.kind != "violation":
                cases[one.rule, one.remedy][one.message.rstrip(".")] += 1
        for note in (note for note in proposal.notes if note.is_warning):
            cases[note, ""][note.removeprefix("Warning: ").rstrip(".")] += 1
    for (_, remedy), messages in cases.items():
        message, logs = messages.most_common(1)[0]
        others = f"; {len(messages) - 1:,} more like it" if len(messages) > 1 else ""
        yield f"{message} (in {count(logs, 'log')}{others}). {remedy}".strip()


def replay(
    files: Sequence[Path],
    site: Site,
    *,
    channel: str | None,
    lag: int,
    seed: int,
    work: int,
    progress: Progress,
) -> Outcome:
    """Writes nothing of the site's. Of its database, only the deals of booked plans are read."""
    plugins = Plugins(site)
    read = read_logs(files, plugins, Bookings(booked_deals(site)), channel, progress)
    logs = [one.log for one in read]
    period = Period.of(logs)
    if (period.last - period.first).days >= MOST_DAYS:
        cause = f"its log of {period.last} is {MOST_DAYS} days or more after that of {period.first}"
        raise InputError(read[-1].source.path, None, f"{cause} in {read[0].source.path}")
    guarantees = Guarantees(logs, period)
    if all(one.deal.guarantee is None for one in guarantees.by_deal.values()):
        raise TrafficOptError(
            "No spot of these logs is in the flight of a deal with a guarantee, so no make-goods can be "
            "worked out. Give each deal's `guarantee`, `first_date` and `last_date` in the order files."
        )
    library = Library(plugins)
    ratings = _ratings(library, period, site)
    read = [replace(one, log=guarantees.applied_to(one.log)) for one in read]
    proposals = run_each_day(read, period, ratings, site, lag=lag, seed=seed, work=work, progress=progress)
    judged = Judgment(proposals, guarantees.by_deal, ratings)
    return Outcome(
        channels=tuple(period.channels.values()),
        first_date=period.first,
        last_date=period.last,
        ratings_lag=lag,
        invented=any(is_invented(one.source.data) for one in read),
        placed_revenue=round(sum(one.money.placed_revenue for one in proposals), 2),
        audience_value=round(judged.audience_value, 2),
        deals=tuple(judged.deals),
        days=tuple(judged.days),
        notes=(*_notes_on_inputs(logs, proposals, period), *guarantees.notes(), *judged.notes()),
        warnings=(*(f"{one.message}. {one.remedy}" for one in library.held_back()), *_warnings(proposals)),
    )
