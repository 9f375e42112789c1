"""Request ids, request logs and Prometheus metrics, and the reply to an unexpected error."""

import logging
import random
import re
from functools import cache
from time import perf_counter
from typing import Any

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.problems import problem
from service.logs import log_request

_SAFE_ID = re.compile(rb"[A-Za-z0-9._-]{1,64}")
_METHODS = {"GET", "HEAD", "POST", "PUT", "DELETE"}
_POLICY = b"default-src 'self'; img-src 'self' blob: data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"

log = logging.getLogger("winsor.requests")


class Metrics:
    def __init__(self) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self._requests = Counter("winsor_requests", "Requests served", ("route", "method", "status"), registry=registry)
        buckets = (0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10.0, 60.0)
        self._seconds = Histogram(
            "winsor_request_seconds",
            "Time to serve a request",
            ("route",),
            buckets=buckets,
            registry=registry,
        )
        self.jobs = Gauge("winsor_fit_jobs", "Fit jobs in the store", ("status",), registry=registry)
        self._series = cache(self._find_series)

    def record(self, route: str, method: str, status: int, seconds: float) -> None:
        count, duration = self._series(route, method if method in _METHODS else "other", status)
        count.inc()
        duration.observe(seconds)

    def _find_series(self, route: str, method: str, status: int) -> tuple[Any, Any]:
        return self._requests.labels(route, method, status), self._seconds.labels(route)


class Observability:
    """Only the route's template is logged: no header, query, name or body, so a key cannot reach the log."""

    def __init__(self, app: ASGIApp, metrics: Metrics, log_requests: bool) -> None:
        self._app, self._metrics, self._log_requests = app, metrics, log_requests

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        offered = dict(scope["headers"]).get(b"x-request-id", b"")
        request_id = offered if _SAFE_ID.fullmatch(offered) else b"%016x" % random.getrandbits(64)
        scope["request_id"], started, status = request_id.decode(), perf_counter(), 0
        added = [(b"x-request-id", request_id), (b"x-content-type-options", b"nosniff")]
        # The API docs page starts itself with an inline script.
        added += [] if scope["path"] == "/docs" else [(b"content-security-policy", _POLICY)]

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, message["headers"] = message["status"], [*message.get("headers", ()), *added]
            await send(message)

        try:
            await self._app(scope, receive, send_with_headers)
        except Exception:
            log.exception("unexpected error", extra={"request_id": scope["request_id"]})
            if not status:
                detail = "Winsor failed on this request. The server's log has the details under its request id."
                await problem(scope, 500, "internal_error", detail)(scope, receive, send_with_headers)
        seconds, route = perf_counter() - started, getattr(scope.get("route"), "path", "") or "other"
        self._metrics.record(route, scope["method"], status, seconds)
        if self._log_requests:
            log_request(
                request_id=scope["request_id"],
                method=scope["method"],
                route=route,
                status=status,
                ms=round(1e3 * seconds, 2),
            )
