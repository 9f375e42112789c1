"""One thread beside each server and each `winsor worker`: it takes back lapsed jobs, and tells workers of new ones."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Protocol

from service.errors import StoreUnavailable
from service.jobs.leases import Leases
from service.settings import Settings
from service.store.database import Database
from service.store.outages import OutageLog

INTERVAL_S = 0.5

log = logging.getLogger("winsor.jobs")


class Dispatcher(Protocol):
    def dispatch(self) -> None: ...
    def stop(self) -> None: ...


@contextmanager
def supervising(
    database: Database, settings: Settings, dispatcher: Dispatcher | None, is_ready: Callable[[], bool] = lambda: True
) -> Iterator[Callable[[], None]]:
    """Yields what to call when a job has been queued. Nothing is dispatched until `is_ready`."""
    woken, stopping = threading.Event(), threading.Event()
    leases = Leases(database, settings)
    outages = OutageLog(log, "jobs wait")

    def supervise() -> None:
        while not stopping.is_set():
            woken.clear()
            with outages.noting():
                leases.check()
                if dispatcher and is_ready():
                    dispatcher.dispatch()
            woken.wait(INTERVAL_S)

    thread = threading.Thread(target=supervise, name="supervisor", daemon=True)
    thread.start()
    try:
        yield woken.set
    finally:
        stopping.set()
        woken.set()
        thread.join(timeout=10)
        if dispatcher:
            with suppress(StoreUnavailable):
                dispatcher.stop()
        database.engine.dispose()
