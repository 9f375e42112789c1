"""Assemble the web application."""

import gc
import signal
import sys
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import cache
from types import FrameType

from fastapi import FastAPI
from fastapi.routing import iter_route_contexts
from fastapi_offline import FastAPIOffline

from api import openapi, problems
from api.access import Access
from api.bodies.reading import Buffers
from api.keyring import Keyring
from api.metrics import Metrics
from api.observability import Observability
from api.route import BriefRoutes
from api.routes import (
    batch,
    brine,
    campaigns,
    fits,
    history,
    ift,
    lle,
    microemulsion,
    operations,
    pages,
    store,
    templates,
)
from api.scheduling.brief import BriefWork
from api.scheduling.turns import Turns
from api.wire.methods import HeadAsGet, answer_unrouted
from api.wire.prefix import Prefix
from service import VERSION
from service.context import Context
from service.environment import load_settings
from service.processes import collect_garbage_seldom
from service.settings import Settings
from service.startup.warm_up import Kernels, warm_up

# How long a busy thread may keep the GIL from the event loop, which needs it several times for each request.
GIL_SLICE_S = 0.001


def create_app(
    settings: Settings | None = None, kernels: Kernels | None = None, wake_workers: Callable[[], None] = lambda: None
) -> FastAPI:
    """The caller prepares the store, and gets the fits to their workers. Without `kernels`, all are loaded first."""
    settings = settings or load_settings()
    app = FastAPIOffline(
        title="Winsor",
        version=VERSION,
        summary="Phase behaviour of oil, brine, surfactant and co-solvent",
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        lifespan=_lifespan,
    )
    app.state.context = Context(settings)
    app.state.metrics = Metrics()
    app.state.stopping = False
    app.state.keyring = Keyring(app.state.context.database, settings)
    app.state.access = Access(settings, app.state.keyring)
    app.state.turns = Turns(settings)
    app.state.kernels, app.state.wake_workers, app.state.broker = kernels, wake_workers, None
    app.state.buffers = Buffers(max(settings.max_buffered_bytes, settings.max_batch_bytes, settings.max_body_bytes))
    # The pages' router serves the document.
    app.router.routes[:] = [route for route in app.routes if getattr(route, "path", "") != app.openapi_url]
    routers = (
        microemulsion.router,
        batch.router,
        lle.router,
        ift.router,
        brine.router,
        fits.router,
        campaigns.router,
        *store.routers,
        history.router,
        templates.router,
        operations.router,
        pages.router,
    )
    for router in routers:
        app.include_router(router)
    app.mount("/workbench", pages.WorkbenchFiles())
    app.openapi = cache(lambda: openapi.document(app))  # type: ignore[method-assign]
    problems.install(app)
    for status in (404, 405):
        app.add_exception_handler(status, answer_unrouted)
    # The last added is the outermost.
    app.add_middleware(HeadAsGet)
    app.add_middleware(BriefRoutes, routers=routers, root_path=settings.root_path)
    app.add_middleware(Observability, metrics=app.state.metrics, log_requests=settings.log_requests)
    if settings.root_path:
        app.add_middleware(Prefix, root_path=settings.root_path)
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    """The port opens only after this has run."""
    context: Context = app.state.context
    if app.state.kernels is None:
        warm_up()
    if context.settings.broker_url:
        from service.jobs.celery_queue import BrokerWatch  # Slow to import, and only needed with a broker.

        app.state.broker = BrokerWatch(context.settings)
        app.state.broker.start()
    app.state.keyring.start()
    # FastAPI would finish building each router on the event loop, during the first request that reached it.
    list(iter_route_contexts(app.routes))
    # The compiler's objects live for good. Without this, each collection during a batch walks all of them.
    gc.freeze()
    collect_garbage_seldom()
    sys.setswitchinterval(GIL_SLICE_S)
    app.state.brief_work = BriefWork()
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGTERM, signal.SIGINT):
            _end_long_polls_on(number, app)
    try:
        yield
    finally:
        if app.state.broker:
            app.state.broker.stop()
        app.state.brief_work.stop()
        app.state.keyring.stop()
        context.database.engine.dispose()


def _end_long_polls_on(number: signal.Signals, app: FastAPI) -> None:
    """The server waits for open requests before it stops, and would otherwise wait out every long poll."""
    previous = signal.getsignal(number)

    def handler(received: int, frame: FrameType | None) -> None:
        app.state.stopping = True
        if callable(previous):
            previous(received, frame)

    signal.signal(number, handler)
