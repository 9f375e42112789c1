"""Prometheus metrics, of all the server's processes."""

import os
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any, get_args

from prometheus_client import CollectorRegistry, Counter, Histogram, Metric, ProcessCollector, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.multiprocess import MultiProcessCollector

from service.jobs.fits import Status
from service.jobs.queue import QueueState

# When this is set as a process starts, prometheus_client keeps that process's counts in files in the folder.
SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
BUCKETS_S = (0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10.0, 60.0)
_METHODS = {"GET", "HEAD", "POST", "PUT", "DELETE"}


class Metrics:
    def __init__(self) -> None:
        registry = self._registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self._requests = Counter("winsor_requests", "Requests served", ("route", "method", "status"), registry=registry)
        self._seconds = Histogram(
            "winsor_request_seconds", "Time to serve a request", ("route",), buckets=BUCKETS_S, registry=registry
        )
        self._series = cache(self._find_series)
        self._folder = os.environ.get(SHARED_FOLDER)
        if self._folder:
            Path(self._folder, f"{os.getpid()}.pid").touch()

    def record(self, route: str, method: str, status: int, seconds: float) -> None:
        count, duration = self._series(route, method if method in _METHODS else "other", status)
        count.inc()
        duration.observe(seconds)

    def exposition(self, queue: QueueState | None, counts: dict[str, int], is_broker_up: bool | None) -> bytes:
        """What is None is left out: the queue while the store is down, and the broker if there is none."""
        metrics = self._collect() + ([] if queue is None else _of_queue(queue, counts))
        if is_broker_up is not None:
            metrics.append(GaugeMetricFamily("winsor_broker_up", "1 if the broker answers", is_broker_up))
        return generate_latest(_Fixed(metrics))

    def _collect(self) -> list[Metric]:
        if not self._folder:
            return list(self._registry.collect())
        counts = MultiProcessCollector(None, self._folder).collect()  # type: ignore[no-untyped-call]
        return [*counts, *_of_each_process(Path(self._folder))]

    def _find_series(self, route: str, method: str, status: int) -> tuple[Any, Any]:
        return self._requests.labels(route, method, status), self._seconds.labels(route)


class _Fixed:
    """A collector of metrics that are already collected."""

    def __init__(self, metrics: list[Metric]) -> None:
        self._metrics = metrics

    def collect(self) -> list[Metric]:
        return self._metrics


def _of_queue(queue: QueueState, counts: dict[str, int]) -> list[Metric]:
    jobs = GaugeMetricFamily("winsor_fit_jobs", "Fit jobs in the store", labels=("status",))
    for status in get_args(Status):
        jobs.add_metric((status,), counts.get(status, 0))
    waited_s = queue.oldest_queued_s or 0.0
    return [
        jobs,
        GaugeMetricFamily("winsor_fit_workers", "Live workers, on all machines", queue.workers),
        GaugeMetricFamily("winsor_oldest_queued_job_seconds", "How long the oldest queued job has waited", waited_s),
    ]


def _of_each_process(folder: Path) -> Iterator[Metric]:
    """Memory, processor time and open files, labelled by pid. A process that has ended has none."""
    merged: dict[str, Metric] = {}
    for pid in sorted(file.stem for file in folder.glob("*.pid")):
        for metric in ProcessCollector(pid=partial(str, pid), registry=None).collect():
            family = merged.setdefault(metric.name, Metric(metric.name, metric.documentation, metric.type))
            for sample in metric.samples:
                family.add_sample(sample.name, {"pid": pid}, sample.value)
    yield from merged.values()
