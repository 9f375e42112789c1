"""Transactions, alike on SQLite and PostgreSQL. Every wait has an end."""

import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NoReturn

from sqlalchemy import URL, Engine, exc, make_url, text
from sqlalchemy.orm import Session

from service.errors import StoreUnavailable
from service.store.outages import Breaker, StoreLocked, diagnose
from service.store.sqlite import KeptCursors, sqlite_engine

LOCK_TIMEOUT_S = 7.0
# Any constant will do, as long as every process uses the same one.
ADVISORY_LOCK = 0x57696E736F72

_REVISION = "SELECT token FROM revision"
# A failure that took this long was a timeout. A quicker one costs nothing to repeat.
_SLOW_S = 0.5


class Database:
    def __init__(self, url: str | URL, lock_timeout_s: float = LOCK_TIMEOUT_S) -> None:
        self.engine = _create_engine(make_url(url), lock_timeout_s)
        self._lock_timeout_s = lock_timeout_s
        self.is_sqlite = self.engine.dialect.name == "sqlite"
        self._kept = KeptCursors(self.engine) if self.is_sqlite else None
        self._reads = Breaker()
        self._writes = Breaker()
        self._writer = threading.Lock()
        driver = self.engine.dialect.loaded_dbapi
        self._errors = (exc.DBAPIError, exc.TimeoutError, driver.Error)
        self._unreachable = (exc.TimeoutError, driver.OperationalError, driver.InterfaceError)

    @property
    def address(self) -> str:
        """For messages, so without a password or any option that might hold one."""
        url = self.engine.url
        return str(Path(url.database or "").resolve()) if self.is_sqlite else f"{url.host or ''}/{url.database}"

    @contextmanager
    def reading(self) -> Iterator[Session]:
        with self._session(self._reads) as session:
            yield session

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """Writers take turns, so that a check and the write that depends on it cannot be split."""
        with self._turn_to_write(), self._session(self._writes) as session, session.begin():
            lock = "BEGIN IMMEDIATE" if self.is_sqlite else f"SELECT pg_advisory_xact_lock({ADVISORY_LOCK})"
            session.execute(text(lock))
            yield session

    def revision(self) -> str:
        """Read on every flash, so it goes straight to the driver: a Session would cost more than the flash."""
        self._reads.check()
        started = time.monotonic()
        try:
            if self._kept is not None:
                return str(self._kept.fetch(_REVISION)[0][0])
            with closing(self.engine.raw_connection()) as connection:
                cursor = connection.cursor()
                cursor.execute(_REVISION)
                return str(cursor.fetchall()[0][0])
        except self._errors as error:
            self._report(error, self._reads, started)

    @contextmanager
    def _turn_to_write(self) -> Iterator[None]:
        """Waiting here holds no connection, so blocked writers cannot take the pool from readers."""
        self._writes.check()
        if not self._writer.acquire(timeout=self._lock_timeout_s):
            failure = StoreLocked()
            self._writes.trip(failure)
            raise failure
        try:
            yield
        finally:
            self._writer.release()

    @contextmanager
    def _session(self, breaker: Breaker) -> Iterator[Session]:
        breaker.check()
        started = time.monotonic()
        try:
            with Session(self.engine, expire_on_commit=False) as session:
                yield session
        except self._errors as error:
            self._report(error, breaker, started)

    def _report(self, error: BaseException, breaker: Breaker, started: float) -> NoReturn:
        # The driver's own error, since SQLAlchemy's quotes the statement and its data.
        cause = getattr(error, "orig", None) or error
        failure = diagnose(cause)
        if failure is None and isinstance(cause, self._unreachable):
            failure = StoreUnavailable("The database cannot be reached. Try again shortly.")
        if failure is None:
            raise error
        if isinstance(failure, StoreUnavailable) and time.monotonic() - started > _SLOW_S:
            breaker.trip(failure)
        raise failure from cause


def _create_engine(url: URL, lock_timeout_s: float) -> Engine:
    if url.get_backend_name() in ("postgres", "postgresql"):
        from service.store.postgresql import postgresql_engine  # Its driver is slow to import.

        return postgresql_engine(url, lock_timeout_s)
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise ValueError("WINSOR_DATABASE_URL must name a SQLite file or a PostgreSQL database.")
    return sqlite_engine(url, lock_timeout_s)
