"""The service's state for Prometheus. Each scrape reads the database, so a restart resets nothing."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from prometheus_client import CollectorRegistry, ProcessCollector, generate_latest
from prometheus_client.metrics_core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from traffic_opt.service import records
from traffic_opt.service.failures.kinds import Kind
from traffic_opt.service.failures.listing import open_failures
from traffic_opt.service.review.views import Health
from traffic_opt.service.run_state import OPEN, Status
from traffic_opt.settings.site import Site
from traffic_opt.store.database import StoreError
from traffic_opt.store.tables.service import DeliveryRow, EventRow, RunRow

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
Value = float | dt.datetime | None


def _gauge(name: str, meaning: str, values: Mapping[Any, Value], *labels: str) -> Metric:
    gauge = GaugeMetricFamily(f"traffic_opt_{name}", meaning, labels=labels)
    for key, value in values.items():
        if value is not None:
            gauge.add_metric(key, value.timestamp() if isinstance(value, dt.datetime) else value)
    return gauge


@dataclass(eq=False)
class _State(Collector):
    site: Site
    health: Health
    now: dt.datetime

    def collect(self) -> Iterator[Metric]:
        health = self.health
        yield _gauge("healthy", "1 if the scheduler is running and the database answers.", {(): health.ok})
        yield _gauge("last_round_timestamp_seconds", "When the scheduler last ran.", {(): health.last_tick})
        yield _gauge("jobs", "The jobs that the workers have in hand.", {(): health.jobs})
        try:
            with records.reading(self.site) as session:
                stored = [*self._troubles(session), *self._channels(session)]
        except StoreError:  # the scrape must still say that the service is not healthy
            return
        yield from stored

    def _troubles(self, session: Session) -> Iterator[Metric]:
        kinds = Counter(one.kind for one in open_failures(session, self.site, self.now))
        failures = {(kind.value,): kinds[kind] for kind in Kind}
        yield _gauge("failures", "The failures that are neither fixed nor dismissed.", failures, "kind")
        waiting = session.scalar(select(func.count()).where(EventRow.to_announce))
        yield _gauge("alerts_waiting", "The alerts that some recipient has not had yet.", {(): waiting})

    def _channels(self, session: Session) -> Iterator[Metric]:
        def by_channel(query: Any) -> dict[Any, Value]:
            rows = session.execute(query.add_columns(RunRow.channel).group_by(RunRow.channel))
            return {(row[-1], *row[1:-1]): row[0] for row in rows if row[-1] in self.site.channels}

        logs = {(name, status.value): 0 for name in self.site.channels for status in Status}
        counts = by_channel(select(func.count(), RunRow.status).group_by(RunRow.status))
        yield _gauge("logs", "The exported logs in each status.", {**logs, **counts}, "channel", "status")
        for name, (meaning, query) in _OF_A_CHANNEL.items():
            yield _gauge(name, meaning, by_channel(query), "channel")


_READY = RunRow.status == Status.READY
_OF_A_CHANNEL: Mapping[str, tuple[str, Any]] = {
    "next_deadline_timestamp_seconds": (
        "The nearest deadline of a log that is not decided yet.",
        select(func.min(RunRow.deadline)).where(RunRow.status.in_(OPEN)),
    ),
    "last_export_timestamp_seconds": ("When a file last came in.", select(func.max(RunRow.received_at))),
    "last_delivery_timestamp_seconds": (
        "When a file last went to the outbox.",
        select(func.max(DeliveryRow.delivered_at)).join_from(DeliveryRow, RunRow),
    ),
    "ready_saving_dollars": (
        "The forecast saving of the proposals that wait for review.",
        select(func.sum(RunRow.saved)).where(_READY),
    ),
    "ready_unplaced_spots": (
        "The spots that those proposals leave in the bin.",
        select(func.sum(RunRow.unplaced)).where(_READY),
    ),
}


def exposition(site: Site, health: Health, now: dt.datetime) -> bytes:
    registry = CollectorRegistry()
    registry.register(_State(site, health, now))
    ProcessCollector(registry=registry)
    return generate_latest(registry)
