"""Run one job in this process. The local pool and Celery both call `run_job`."""

import logging
import os
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from models.errors import InvalidState, NotConverged
from service import VERSION
from service.errors import ServiceError, StoreUnavailable
from service.fitting.requests import run_fit, stored_request
from service.jobs import claims
from service.settings import Settings
from service.store.database import Database
from service.store.tables import now

# Fits yield the cores to flashes.
NICENESS = 10
HEARTBEAT_S = 0.5
# A fit stops at its next progress report. One that makes none for this long is stopped by force.
GRACE_S = 5.0

log = logging.getLogger("winsor.jobs")


class _Stopped(Exception):
    """The job was cancelled, deleted, timed out or handed to another worker."""


def worker_name(pid: int) -> str:
    return f"{socket.gethostname()}:{pid}"


def run_job(
    job_id: str, database: Database, settings: Settings, is_stopping: Callable[[], bool] = lambda: False
) -> None:
    """Once `is_stopping`, the job goes back to the queue."""
    if is_stopping() or (held := claims.claim(database, job_id, worker_name(os.getpid()))) is None:
        return
    log.info("fit started", extra={"job_id": job_id})
    pulse = _Pulse(database, settings, held, is_stopping)
    pulse.start()
    try:
        outcome = _attempt(held, pulse)
        # A finished fit is worth waiting out a short outage for. After that its lease lapses and it runs again.
        for _ in range(20):
            with suppress(StoreUnavailable):
                claims.report(database, held, claim=None, finished_at=now(), **outcome)
                log.info("fit %s", outcome["status"], extra={"job_id": job_id})
                return
            time.sleep(HEARTBEAT_S)
    except _Stopped:
        log.info("fit stopped", extra={"job_id": job_id})
        if is_stopping():
            _hand_back(database, settings)
    finally:
        pulse.finished.set()


def _hand_back(database: Database, settings: Settings) -> None:
    with suppress(StoreUnavailable):
        claims.release(database, settings, worker_name(os.getpid()), blame=False)


def _attempt(held: claims.Claim, pulse: "_Pulse") -> dict[str, Any]:
    try:
        result = run_fit(stored_request(held.request), pulse.report).model_dump(mode="json")
    except _Stopped:
        raise
    except (ServiceError, InvalidState, NotConverged) as error:
        return {"status": "failed", "error": str(error)}
    except Exception as error:
        log.exception("fit raised", extra={"job_id": held.job_id})
        return {
            "status": "failed",
            "error": f"The fit stopped on an unexpected {type(error).__name__}. The worker's log has the details.",
        }
    return {"status": "succeeded", "progress": 1.0, "result": result, "computed_by": VERSION}


class _Pulse(threading.Thread):
    """Renews the lease, publishes progress and enforces the time limit."""

    def __init__(
        self, database: Database, settings: Settings, held: claims.Claim, is_stopping: Callable[[], bool]
    ) -> None:
        super().__init__(daemon=True)
        self._database, self._settings, self._held, self._is_stopping = database, settings, held, is_stopping
        self._progress, self._lost, self.finished = 0.0, False, threading.Event()

    def report(self, progress: float) -> None:
        if self._lost:
            raise _Stopped
        self._progress = min(progress, 0.99)

    def run(self) -> None:
        limit = self._settings.fit_time_limit_s
        deadline = time.monotonic() + limit
        while not self._lost and not self.finished.wait(min(HEARTBEAT_S, limit)):
            with suppress(StoreUnavailable):
                if self._is_stopping():
                    self._lost = True
                elif time.monotonic() < deadline:
                    self._lost = not claims.report(self._database, self._held, progress=self._progress)
                else:
                    error = f"The fit passed the time limit of {limit:g} s. Fit fewer parameters, or lower evaluations."
                    claims.report(
                        self._database,
                        self._held,
                        status="failed",
                        error=error,
                        claim=None,
                        finished_at=now(),
                    )
                    self._lost = True
        if not self.finished.wait(GRACE_S):
            if self._is_stopping():
                _hand_back(self._database, self._settings)
            os._exit(1)
