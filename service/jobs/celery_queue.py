"""Celery carries job ids to workers on other machines. A lost message loses nothing: the id is sent again."""

import ctypes
import logging
import multiprocessing
import os
import signal
from functools import cache
from pathlib import Path
from typing import Any

from celery import Celery, signals
from kombu.exceptions import OperationalError

from service.jobs import claims
from service.jobs.run_job import NICENESS, run_job
from service.jobs.sign_of_life import keep_fresh
from service.settings import Settings
from service.store.database import Database

QUEUE, TASK = "winsor", "winsor.run_job"

log = logging.getLogger("winsor.jobs")


def _celery(settings: Settings) -> Any:
    assert settings.broker_url is not None
    app = Celery("winsor", broker=settings.broker_url.get_secret_value())
    app.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_publish_retry=False,
        worker_prefetch_multiplier=1,
        worker_hijack_root_logger=False,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
    )
    return app


class CeleryQueue:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._patience_s, self._app = database, settings.job_lease_s, _celery(settings)
        self._app.conf.broker_transport_options = {
            "max_retries": 0,
            "socket_timeout": 2,
            "socket_connect_timeout": 2,
        }

    def dispatch(self) -> None:
        if not (due := claims.due_for_dispatch(self._database, self._patience_s)):
            return
        with self._app.connection_for_write() as connection:
            try:
                sent = self._send(due, connection)
            except (OperationalError, *connection.connection_errors, *connection.channel_errors):
                log.warning("the broker cannot be reached; jobs stay queued")
                return
        claims.mark_dispatched(self._database, sent)

    def _send(self, due: list[str], connection: Any) -> list[str]:
        """The broker is left with no more messages than there are queued jobs, however long no worker comes."""
        queue, queued = self._app.amqp.queues[QUEUE](connection.default_channel), claims.queued(self._database, None)
        if queue.queue_declare().message_count + len(due) > len(queued):
            queue.purge()
            due = queued
        for job_id in due:
            # Once its successor is due, a message is only a duplicate.
            self._app.send_task(TASK, (job_id,), expires=3 * self._patience_s, connection=connection)
        return due

    def stop(self) -> None:
        self._app.close()


def run_worker(settings: Settings, processes: int, health_file: Path | None = None) -> None:
    """On SIGTERM, running fits go back to the queue. Celery alone would wait for them to finish."""
    app = _celery(settings)
    if health_file:
        keep_fresh(app, health_file)
    # Shared with the forked children. It has no lock for a killed child to leave held.
    stopping = multiprocessing.RawValue(ctypes.c_bool, False)

    def stop_fits(**_: object) -> None:
        stopping.value = True

    @cache
    def database() -> Database:
        # Opened after the fork, since a connection cannot be shared between processes.
        return Database(settings.database_url.get_secret_value())

    def run(job_id: str) -> None:
        # systemd signals the children too. Celery's own handler could end one before it has handed back its job.
        signalled: list[int] = []
        usual = signal.signal(signal.SIGTERM, lambda number, _: signalled.append(number))
        try:
            run_job(job_id, database(), settings, lambda: bool(stopping.value or signalled))
        finally:
            signal.signal(signal.SIGTERM, usual)

    app.task(name=TASK)(run)
    signals.worker_shutting_down.connect(stop_fits)
    os.nice(NICENESS)
    app.worker_main(
        [
            "--quiet",
            "worker",
            f"--concurrency={processes}",
            "--without-mingle",
            "--without-gossip",
            "--without-heartbeat",
        ]
    )
