"""The installation as Prometheus reads it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import accumulate

from django.db import InterfaceError, OperationalError
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.metrics_core import Metric
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from journals.api.webhooks.models import Webhook
from journals.ledger import chain
from journals.operations import tally
from journals.operations.condition import Condition
from journals.operations.shipping.report import Standing


class Installation(Collector):
    def collect(self) -> Iterator[Metric]:
        tally.share()
        totals = tally.totals()
        yield _requests(totals)
        yield _durations(totals)
        yield from _database()
        yield from _condition(Condition.current())


def _requests(totals: list[tally.Total]) -> Metric:
    counts: Counter[tuple[str, str, str]] = Counter()
    for kind, requests, _ in totals:
        counts[kind.route, kind.method, str(kind.status)] += requests
    labels = ["route", "method", "status"]
    family = CounterMetricFamily("peregon_requests", "Requests answered", labels=labels)
    for values, count in sorted(counts.items()):
        family.add_metric(values, count)
    return family


def _durations(totals: list[tally.Total]) -> Metric:
    series = defaultdict(list)
    for total in totals:
        series[total.kind.route, total.kind.method].append(total)
    labels = ["route", "method"]
    family = HistogramMetricFamily("peregon_request_seconds", "Time to answer", labels=labels)
    for values, parts in sorted(series.items()):
        counts = [0] * len(tally.BUCKETS)
        for part in parts:
            counts[part.kind.bucket] += part.requests
        buckets = list(zip(map(floatToGoString, tally.BUCKETS), accumulate(counts), strict=True))
        family.add_metric(values, buckets, sum(part.microseconds for part in parts) / 1e6)
    return family


def _database() -> Iterator[Metric]:
    try:
        seq, webhooks = chain.head()[0], list(Webhook.objects.order_by("id"))
        copy = Standing.current()
    except (OperationalError, InterfaceError):
        seq = None
    yield _gauge("database_up", "Whether the database answers", seq is not None)
    if seq is not None:
        yield _gauge("ledger_entries", "Entries in the ledger", seq)
        yield from _webhooks(webhooks, seq)
        yield from _second_copy(copy)


def _second_copy(copy: Standing) -> Iterator[Metric]:
    yield _gauge("second_copy_up", "Whether it exists, is sound and keeps up", not copy.troubles)
    yield _gauge("second_copy_backlog_entries", "Ledger entries that it lacks", copy.waiting)
    yield _gauge("second_copy_lag_seconds", "Age of the oldest of those", copy.lag.total_seconds())


def _webhooks(webhooks: list[Webhook], seq: int) -> Iterator[Metric]:
    failures, active, behind = (
        GaugeMetricFamily(f"peregon_webhook_{name}", meaning, labels=["webhook"])
        for name, meaning in (
            ("failures", "Failed attempts in a row"),
            ("active", "Whether it is not paused"),
            ("backlog_entries", "Ledger entries that it has yet to pass"),
        )
    )
    for webhook in webhooks:
        labels = [str(webhook.pk)]
        failures.add_metric(labels, webhook.failures)
        active.add_metric(labels, webhook.active)
        behind.add_metric(labels, max(0, seq - webhook.cursor))
    yield from (failures, active, behind)


def _condition(now: Condition) -> Iterator[Metric]:
    backup, check = now.backup, now.check
    yield _gauge("backup_timestamp_seconds", "Last backup", _unix(backup.at if backup else None))
    yield _gauge("verify_timestamp_seconds", "Last check", _unix(check.at if check else None))
    yield _gauge(
        "integrity_problems", "What the last check found", len(check.problems if check else ())
    )
    running = GaugeMetricFamily("peregon_process_up", "Heard from lately", labels=["process"])
    for process in now.seen:
        running.add_metric([process], now.is_running(process))
    yield running
    free = GaugeMetricFamily("peregon_disk_free_bytes", "Free space", labels=["folder"])
    for folder, disk in now.disks.items():
        free.add_metric([folder], disk.free)
    yield free


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"peregon_{name}", meaning, value)


def _unix(moment: datetime | None) -> float:
    return moment.timestamp() if moment else 0
