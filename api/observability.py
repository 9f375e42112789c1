"""Each request's id, log line and count, and the reply to an unexpected error."""

import logging
import random
import re
from time import perf_counter

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.metrics import Metrics
from api.problems import problem
from service.logs import RequestLog
from solvers.deadline import Abandoned

_SAFE_ID = re.compile(rb"[A-Za-z0-9._-]{1,64}")
# The status that nginx logs for a caller who left before the reply.
CALLER_LEFT = 499
_POLICY = b"default-src 'self'; img-src 'self' blob: data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"

log = logging.getLogger("winsor.requests")


class Observability:
    """Only the route's template is logged: no header, query, name or body, so a key cannot reach the log."""

    def __init__(self, app: ASGIApp, metrics: Metrics, log_requests: bool) -> None:
        self._app = app
        self._metrics = metrics
        self._log = RequestLog() if log_requests else None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        offered = dict(scope["headers"]).get(b"x-request-id", b"")
        request_id = offered if _SAFE_ID.fullmatch(offered) else b"%016x" % random.getrandbits(64)
        scope["request_id"] = request_id.decode()
        started = perf_counter()
        status = 0
        added = [(b"x-request-id", request_id), (b"x-content-type-options", b"nosniff")]
        # The API docs page starts itself with an inline script.
        if scope["path"] != scope.get("root_path", "") + "/docs":
            added.append((b"content-security-policy", _POLICY))

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message.get("headers", ()), *added]
            await send(message)

        try:
            await self._app(scope, receive, send_with_headers)
        except Abandoned:
            status = CALLER_LEFT
        except Exception:
            log.exception("unexpected error", extra={"request_id": scope["request_id"]})
            if not status:
                detail = "Winsor failed on this request. The server's log has the details under its request id."
                await problem(scope, 500, "internal_error", detail)(scope, receive, send_with_headers)
        seconds = perf_counter() - started
        route = getattr(scope.get("route"), "path_format", "") or "other"
        self._metrics.record(route, scope["method"], status, seconds)
        if self._log:
            self._log.add(
                request_id=scope["request_id"],
                method=scope["method"],
                route=route,
                status=status,
                ms=round(1e3 * seconds, 2),
            )
