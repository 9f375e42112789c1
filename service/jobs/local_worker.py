"""A worker of the local pool. It wakes on a byte from the server, and stops when that pipe closes."""

import os
import signal
import sys
import threading
from contextlib import suppress

from service.errors import StoreUnavailable
from service.jobs import claims
from service.jobs.run_job import run_job, worker_name
from service.logs import configure_logging
from service.settings import Settings
from service.store.database import Database

POLL_S = 1.0


def main() -> None:
    # Ctrl-C reaches the whole process group, and the server decides when its workers stop.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    configure_logging()
    settings = Settings()
    database, woken = Database(settings.database_url.get_secret_value()), threading.Event()
    threading.Thread(target=_listen, args=(woken, database, settings), daemon=True).start()
    while True:
        woken.clear()
        with suppress(StoreUnavailable):
            for job_id in claims.queued(database):
                run_job(job_id, database, settings)
                woken.set()
        woken.wait(POLL_S)


def _listen(woken: threading.Event, database: Database, settings: Settings) -> None:
    while os.read(sys.stdin.fileno(), 4096):
        woken.set()
    try:
        claims.release(database, settings, worker_name(os.getpid()), blame=False)
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
