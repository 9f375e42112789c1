"""Celery tells workers on other machines of new jobs. They also look for themselves, so no message is needed."""

import logging
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from celery import Celery
from kombu.exceptions import OperationalError

from service.jobs import claims
from service.jobs.local_pool import LocalPool
from service.jobs.queue import all_queued
from service.jobs.sign_of_life import keep_fresh
from service.jobs.supervisor import supervising
from service.settings import Settings
from service.store.database import Database

QUEUE, TASK = "winsor", "winsor.run_job"
WATCH_S = 2.0
_IMPATIENT = {"max_retries": 0, "socket_timeout": 2, "socket_connect_timeout": 2}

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
        self._database = database
        self._patience_s = settings.job_lease_s
        self._app = _celery(settings)
        self._app.conf.broker_transport_options = _IMPATIENT

    def dispatch(self) -> None:
        if not (due := claims.due_for_dispatch(self._database, self._patience_s)):
            return
        with self._app.connection_for_write() as connection:
            try:
                sent = self._send(due, connection)
            except (OperationalError, *connection.connection_errors, *connection.channel_errors):
                log.warning("the broker cannot be reached")
                return
        claims.mark_dispatched(self._database, sent)

    def _send(self, due: list[str], connection: Any) -> list[str]:
        """The broker is left with no more messages than there are queued jobs, however long no worker comes."""
        queue = self._app.amqp.queues[QUEUE](connection.default_channel)
        queued = all_queued(self._database)
        if queue.queue_declare().message_count + len(due) > len(queued):
            queue.purge()
            due = queued
        for job_id in due:
            # Once its successor is due, a message is only a duplicate.
            self._app.send_task(TASK, (job_id,), expires=3 * self._patience_s, connection=connection)
        return due

    def stop(self) -> None:
        self._app.close()


class BrokerWatch(threading.Thread):
    """Knows whether the broker answers, so that `/health` never waits for it."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(name="broker", daemon=True)
        self._app = _celery(settings)
        self._stopping = threading.Event()
        self.is_up = self._answers()

    def run(self) -> None:
        while not self._stopping.wait(WATCH_S):
            self.is_up = self._answers()

    def stop(self) -> None:
        self._stopping.set()

    def _answers(self) -> bool:
        with self._app.connection_for_write(transport_options=_IMPATIENT) as connection:
            try:
                connection.ensure_connection(max_retries=0)
            except (OperationalError, *connection.connection_errors, *connection.channel_errors):
                return False
        return True


def run_worker(settings: Settings, load_kernels: Callable[[], None], health_file: Path | None = None) -> None:
    """A message only wakes the worker, which takes the jobs in their order. On SIGTERM they go back to the queue."""
    app = _celery(settings)
    database = Database(settings.database_url.get_secret_value())
    if health_file:
        keep_fresh(app, health_file)
    with supervising(database, settings, LocalPool(database, settings, load_kernels)) as wake:

        def announce(job_id: str) -> None:
            wake()

        app.task(name=TASK)(announce)
        app.worker_main(
            ["--quiet", "worker", "--pool=solo", "--without-mingle", "--without-gossip", "--without-heartbeat"]
        )
