"""Run the web application, in one process or several."""

import math
import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import uvicorn
from fastapi import FastAPI
from uvicorn.config import STARTUP_FAILURE
from uvicorn.supervisors.multiprocess import Multiprocess

from api.app import create_app
from api.metrics import SHARED_FOLDER
from api.wire.protocol import Http11Protocol
from service.context import Context
from service.jobs.local_pool import LocalPool
from service.jobs.supervisor import Dispatcher, supervising
from service.logs import configure_logging
from service.settings import Settings
from service.startup.seed import prepare_store
from service.startup.warm_up import Kernels, warm_up
from service.store.database import Database

SHUTDOWN_S = 30
# A process that is silent this long is replaced. Loading the libraries on a busy machine can take many seconds.
SILENCE_S = 60


def serve(settings: Settings, host: str, port: int, workers: int) -> None:
    database = Context(settings).database
    prepare_store(database)
    kernels = Kernels(are_all_needed=workers > 1)
    # Fits are run from here, so that there is one worker however many processes answer requests.
    with supervising(database, settings, _dispatcher(database, settings), kernels.are_loaded) as wake, kernels:
        if workers > 1:
            _serve_together(settings, host, port, workers)
            return
        # uvicorn raises the signal again once it has stopped cleanly. That should be a normal exit.
        signal.signal(signal.SIGTERM, lambda *_: None)
        _serve_alone(server_config(partial(create_app, settings, kernels, wake), settings, host, port))


def _dispatcher(database: Database, settings: Settings) -> Dispatcher | None:
    if settings.broker_url:
        from service.jobs.celery_queue import CeleryQueue  # Slow to import, and only needed with a broker.

        return CeleryQueue(database, settings)
    return LocalPool(database, settings, warm_up) if settings.fit_workers else None


def _serve_together(settings: Settings, host: str, port: int, workers: int) -> None:
    config = server_config(partial(_worker_app, _share_of(settings, workers)), settings, host, port, workers)
    processes = Multiprocess(config, [config.bind_socket()])
    with tempfile.TemporaryDirectory(prefix="winsor-metrics-") as folder:
        os.environ[SHARED_FOLDER] = folder
        processes.run()
    if any(process.exitcode == STARTUP_FAILURE for process in processes.processes):
        raise SystemExit(STARTUP_FAILURE)


def server_config(
    new_app: Callable[[], FastAPI], settings: Settings, host: str, port: int, workers: int = 1
) -> uvicorn.Config:
    return uvicorn.Config(
        new_app,
        factory=True,
        host=host,
        port=port,
        workers=workers,
        http=partial(Http11Protocol, settings.header_timeout_s, settings.body_timeout_s),  # type: ignore[arg-type]
        ws="none",
        log_config=None,
        access_log=False,
        proxy_headers=False,
        timeout_keep_alive=settings.keep_alive_s,
        timeout_graceful_shutdown=SHUTDOWN_S,
        timeout_worker_healthcheck=SILENCE_S,
    )


def _serve_alone(config: uvicorn.Config) -> None:
    server = uvicorn.Server(config)
    with suppress(KeyboardInterrupt):
        server.run()
    if not server.started:
        raise SystemExit(STARTUP_FAILURE)


def _share_of(settings: Settings, workers: int) -> Settings:
    """The limits on heavy work are the whole server's, so each process gets its part, rounded up."""
    shared = ("max_heavy_requests", "max_waiting_requests", "max_buffered_bytes")
    return settings.model_copy(update={name: math.ceil(getattr(settings, name) / workers) for name in shared})


def _worker_app(settings: Settings) -> FastAPI:
    configure_logging()
    threading.Thread(target=_stop_with_parent, daemon=True).start()
    return create_app(settings)


def _stop_with_parent() -> None:
    """If the parent is killed, its workers must not keep the port."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os.kill(os.getpid(), signal.SIGTERM)
