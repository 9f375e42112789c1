"""A worker: it claims queued jobs, forks a process for each, and writes to the store what they tell it.

It has Winsor loaded, so a fit starts in milliseconds. It has no threads, so it is safe to fork.
"""

import gc
import logging
import os
import signal
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, wait

from threadpoolctl import threadpool_limits

from service.errors import StoreUnavailable
from service.jobs import claims, queue
from service.jobs.fit_process import Outcome, Report, compute
from service.logs import configure_logging
from service.processes import FORKED, collect_garbage_seldom
from service.settings import Settings
from service.store.database import Database
from service.store.outages import OutageLog

STEP_S = 0.5
# With no fit to report on, a worker renews its lease only this many times within it.
IDLE_RENEWALS = 4
# A fit's process that says nothing for this long is frozen.
SILENCE_S = 120.0

log = logging.getLogger("winsor.jobs")


def worker_name(pid: int | None) -> str:
    return f"{socket.gethostname()}:{pid}"


def work(doorbell: Connection, other_end: Connection, settings: Settings, load_kernels: Callable[[], None]) -> None:
    """Begins at the first ring, looks for jobs at each, and stops when the other end closes."""
    other_end.close()
    # Ctrl-C and systemd signal every process, and the one that started this worker decides when it stops.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    configure_logging()
    with suppress(EOFError):
        doorbell.recv_bytes()
        load_kernels()
        # A fit's matrices are small, and idle threads would spin against its time limit.
        threadpool_limits(1)
        collect_garbage_seldom()
        # Otherwise a fit's first collection would copy all the memory that it shares with this process.
        gc.freeze()
        _Worker(doorbell, settings).run()


class _Fit:
    """A running fit, as its worker sees it."""

    def __init__(self, held: claims.Claim, limit_s: float, inherited: list[Connection]) -> None:
        self.held = held
        self.report = Report(0.0, 0.0)
        self.has_ended = False
        self._heard_at = time.monotonic()
        self.outcome: Outcome | None = None
        self.pipe, its_end = FORKED.Pipe(duplex=False)
        self._process = FORKED.Process(target=compute, args=(held, limit_s, its_end, [*inherited, self.pipe]))
        with its_end:
            self._process.start()

    @property
    def began_as_short(self) -> bool:
        return queue.is_short(self.held.estimated_work_s)

    @property
    def has_overrun(self) -> bool:
        return self.began_as_short and not queue.is_short(self.report.worked_s)

    def listen(self) -> None:
        """If it ends with no outcome, it has died."""
        try:
            while not self.has_ended and self.pipe.poll():
                message, self._heard_at = self.pipe.recv(), time.monotonic()
                if isinstance(message, dict):
                    self.outcome = message
                    self.end()
                else:
                    self.report = message
        except (EOFError, OSError):
            self.end()
        if time.monotonic() - self._heard_at > SILENCE_S:
            self.end()

    def end(self) -> None:
        """The process is not waited for, since on a busy machine it may be slow to go. A later step reaps it."""
        self.has_ended = True
        self._process.kill()
        self.pipe.close()


class _Worker:
    def __init__(self, doorbell: Connection, settings: Settings) -> None:
        self._doorbell = doorbell
        self._settings = settings
        self._name = worker_name(os.getpid())
        self._database = Database(settings.database_url.get_secret_value())
        self._fits: list[_Fit] = []
        self._renewed_at = -float("inf")
        self._outages = OutageLog(log, "the worker waits")

    def run(self) -> None:
        try:
            while True:
                with self._outages.noting():
                    self._renew()
                    self._store_ended()
                    self._limit_overruns()
                    self._start_queued()
                FORKED.active_children()
                self._wait_for_news()
        finally:
            self._stop()

    def _wait_for_news(self) -> None:
        """Until the bell rings, a fit ends or the next step is due."""
        running = [fit for fit in self._fits if not fit.has_ended]
        due = time.monotonic() + STEP_S
        while not any(fit.has_ended for fit in running) and (left := due - time.monotonic()) > 0:
            ready = wait([self._doorbell, *(fit.pipe for fit in running)], left)
            for fit in running:
                fit.listen()
            if self._doorbell in ready:
                while self._doorbell.poll():
                    self._doorbell.recv_bytes()
                return

    def _renew(self) -> None:
        interval_s = STEP_S if self._fits else self._settings.job_lease_s / IDLE_RENEWALS
        if time.monotonic() - self._renewed_at < interval_s:
            return
        progress = {fit.held.token: fit.report.progress for fit in self._fits}
        kept = claims.renew(self._database, self._name, progress)
        self._renewed_at = time.monotonic()
        # The others were cancelled, deleted or handed to another worker.
        for fit in [fit for fit in self._fits if fit.held.token not in kept]:
            fit.end()
            self._forget(fit, "stopped")

    def _store_ended(self) -> None:
        """An outcome is kept until the store takes it, however long an outage lasts."""
        for fit in [fit for fit in self._fits if fit.has_ended]:
            if fit.outcome is None:
                claims.release_one(self._database, self._settings, fit.held)
                self._forget(fit, "died")
                continue
            try:
                claims.finish(self._database, fit.held, fit.outcome)
                self._forget(fit, fit.outcome["status"])
            except StoreUnavailable:
                raise
            except Exception:
                log.exception("an outcome was refused", extra={"job_id": fit.held.job_id})
                fit.outcome = {"status": "failed", "error": "The store refused the result. The worker's log says why."}

    def _limit_overruns(self) -> None:
        """A fit that proves not to be short goes on, and holds up neither line. Memory limits how many may."""
        overruns = sorted((fit for fit in self._fits if fit.has_overrun), key=lambda fit: -fit.report.worked_s)
        for fit in overruns[self._settings.max_short_fits :]:
            claims.move_to_long_line(self._database, self._settings, fit.held, fit.report.worked_s)
            fit.end()
            self._forget(fit, "moved to the long line")

    def _start_queued(self) -> None:
        short = sum(fit.began_as_short and not fit.has_overrun for fit in self._fits)
        long = sum(not fit.began_as_short for fit in self._fits)
        due = queue.next_jobs(self._database, self._settings.max_short_fits - short, self._settings.fit_workers - long)
        for held in claims.claim(self._database, due, self._name):
            log.info("fit started", extra={"job_id": held.job_id})
            inherited = [self._doorbell, *(fit.pipe for fit in self._fits if not fit.has_ended)]
            self._fits.append(_Fit(held, self._settings.fit_time_limit_s, inherited))

    def _forget(self, fit: _Fit, how: str) -> None:
        self._fits.remove(fit)
        log.info("fit %s", how, extra={"job_id": fit.held.job_id})

    def _stop(self) -> None:
        with suppress(StoreUnavailable):
            try:
                self._store_ended()
            finally:
                for fit in self._fits:
                    fit.end()
            claims.release(self._database, self._settings, self._name, blame=False)
        self._database.engine.dispose()
