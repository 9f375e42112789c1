"""Worker processes beside the server: started when first needed, and replaced when they die."""

import os
import subprocess
from contextlib import suppress

from service.jobs import claims
from service.jobs.run_job import NICENESS, worker_name
from service.processes import child_environment, python_command
from service.settings import Settings
from service.store.database import Database


class LocalPool:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._workers: list[subprocess.Popen[bytes]] = []

    def dispatch(self) -> None:
        for worker in [worker for worker in self._workers if worker.poll() is not None]:
            claims.release(self._database, self._settings, worker_name(worker.pid), blame=True)
            self._workers.remove(worker)
            self._close(worker)
        if claims.queued(self._database):
            while len(self._workers) < self._settings.fit_workers:
                self._workers.append(self._start())
            for worker in self._workers:
                with suppress(OSError):
                    assert worker.stdin is not None
                    worker.stdin.write(b".")

    def stop(self) -> None:
        for worker in self._workers:
            self._close(worker)
        for worker in self._workers:
            try:
                worker.wait(timeout=5)
            except subprocess.TimeoutExpired:
                worker.kill()
            claims.release(self._database, self._settings, worker_name(worker.pid), blame=False)

    def _start(self) -> subprocess.Popen[bytes]:
        settings = self._settings
        shared = {
            "WINSOR_DATABASE_URL": settings.database_url.get_secret_value(),
            "WINSOR_FIT_TIME_LIMIT_S": str(settings.fit_time_limit_s),
        }
        worker = subprocess.Popen(
            python_command("service.jobs.local_worker"),
            stdin=subprocess.PIPE,
            bufsize=0,
            env=child_environment() | shared,
        )
        with suppress(OSError, AttributeError):
            assert worker.stdin is not None
            os.set_blocking(worker.stdin.fileno(), False)
            os.setpriority(os.PRIO_PROCESS, worker.pid, NICENESS)
        return worker

    @staticmethod
    def _close(worker: subprocess.Popen[bytes]) -> None:
        with suppress(OSError):
            assert worker.stdin is not None
            worker.stdin.close()
