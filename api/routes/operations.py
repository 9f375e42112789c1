"""Readiness and metrics."""

import asyncio
from contextlib import suppress
from typing import Literal

from fastapi import Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST

from api.routing import Call, new_router, policy
from service import VERSION
from service.errors import StoreUnavailable
from service.jobs.queue import count_by_status, queue_state
from service.schema import Result

router = new_router("", "operations")

STORE_TIMEOUT_S = 4.0


class Health(Result):
    status: Literal["ok"]
    version: str
    workers: int = 0
    """The live workers of this store, on all machines, until their leases lapse. With none, fits stay queued."""
    broker: Literal["up", "down", "none"] = "none"
    """Whether it answered this server, which asks every 2 s."""
    oldest_queued_job_s: float | None = None
    """How long it has waited since it was posted, or last ran. Null if none is queued."""
    is_compiling: bool = False
    """True for about half a minute of a first start, while liquid-liquid routes, batches and fits wait."""


@router.get("/health")
@policy("public", "light")
async def health(call: Call) -> Health:
    """200 while the database answers, even with no worker or no broker."""
    try:
        # Not the routes' thread pool, which may be full.
        queue = await asyncio.wait_for(asyncio.to_thread(queue_state, call.context.database), STORE_TIMEOUT_S)
    except TimeoutError:
        raise StoreUnavailable("The database does not answer.") from None
    broker, kernels = call.app.state.broker, call.app.state.kernels
    return Health(
        status="ok",
        version=VERSION,
        workers=queue.workers,
        broker=_broker_state(None if broker is None else broker.is_up),
        oldest_queued_job_s=queue.oldest_queued_s,
        is_compiling=kernels is not None and not kernels.are_loaded(),
    )


@router.get("/metrics", response_class=PlainTextResponse)
@policy("read", "light")
def metrics(call: Call) -> Response:
    """Prometheus metrics of the server, and of the store's jobs and workers. Status 499 counts callers who left."""
    queue = None
    counts: dict[str, int] = {}
    broker = call.app.state.broker
    with suppress(StoreUnavailable):
        counts = count_by_status(call.context.database)
        queue = queue_state(call.context.database)
    exposition = call.app.state.metrics.exposition(queue, counts, None if broker is None else broker.is_up)
    return Response(exposition, media_type=CONTENT_TYPE_LATEST)


def _broker_state(is_up: bool | None) -> Literal["up", "down", "none"]:
    if is_up is None:
        return "none"
    return "up" if is_up else "down"
