"""This process's own worker, which is replaced if it dies."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from service.jobs import claims
from service.jobs.worker import work, worker_name
from service.processes import FORKED, FRESH
from service.settings import Settings
from service.store.database import Database

STOP_S = 10.0


class LocalPool:
    """Make it before this process has threads or a port. The worker is then a fork, which has nothing to import."""

    def __init__(self, database: Database, settings: Settings, load_kernels: Callable[[], None]) -> None:
        self._database, self._settings, self._load_kernels = database, settings, load_kernels
        # A connection cannot be shared between processes.
        database.engine.dispose()
        self._start(FORKED)

    def dispatch(self) -> None:
        if not self._worker.is_alive():
            claims.release(self._database, self._settings, worker_name(self._worker.pid), blame=True)
            self._doorbell.close()
            self._start(FRESH)
        with suppress(OSError):
            self._doorbell.send_bytes(b"")

    def stop(self) -> None:
        self._doorbell.close()
        self._worker.join(STOP_S)
        if self._worker.exitcode != 0:
            self._worker.kill()
            claims.release(self._database, self._settings, worker_name(self._worker.pid), blame=False)

    def _start(self, processes: Any) -> None:
        its_end, doorbell = processes.Pipe(duplex=False)
        worker = processes.Process(target=work, args=(its_end, doorbell, self._settings, self._load_kernels))
        with its_end:
            worker.start()
        self._worker, self._doorbell = worker, doorbell
