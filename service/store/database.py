"""Connections and transactions, alike on SQLite and PostgreSQL."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from importlib.resources import files
from typing import Any

from alembic import command
from alembic.config import Config
from sqlalchemy import Engine, create_engine, event, exc, make_url, text
from sqlalchemy.orm import Session

from service.errors import StoreUnavailable

LOCK_TIMEOUT_S = 30
CONNECT_TIMEOUT_S = 3
# Any constant will do, as long as every process uses the same one.
ADVISORY_LOCK = 0x57696E736F72


class Database:
    def __init__(self, url: str) -> None:
        self.engine = _create_engine(url)
        self.is_sqlite = self.engine.dialect.name == "sqlite"
        driver = self.engine.dialect.loaded_dbapi
        self._outages = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError, driver.OperationalError)

    @contextmanager
    def reading(self) -> Iterator[Session]:
        with self._reporting_outages(), Session(self.engine, expire_on_commit=False) as session:
            yield session

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """Writers take turns, so that a check and the write that depends on it cannot be split."""
        with self.reading() as session, session.begin():
            lock = "BEGIN IMMEDIATE" if self.is_sqlite else f"SELECT pg_advisory_xact_lock({ADVISORY_LOCK})"
            session.execute(text(lock))
            yield session

    def revision(self) -> str:
        """Read on every flash, so it goes straight to the driver: a Session would cost more than the flash."""
        with self._reporting_outages(), closing(self.engine.raw_connection()) as connection:
            cursor = connection.cursor()
            cursor.execute("SELECT token FROM revision")
            return str(cursor.fetchall()[0][0])

    @contextmanager
    def _reporting_outages(self) -> Iterator[None]:
        try:
            yield
        except self._outages as error:
            raise StoreUnavailable("The database cannot be reached. Try again shortly.") from error


def migrate(session: Session) -> None:
    config = Config(attributes={"connection": session.connection()})
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    command.upgrade(config, "head")


def _create_engine(address: str) -> Engine:
    url = make_url(address)
    if url.get_backend_name() in ("postgres", "postgresql"):
        arguments = {"connect_timeout": CONNECT_TIMEOUT_S}
        return create_engine(url.set(drivername="postgresql+psycopg"), pool_pre_ping=True, connect_args=arguments)
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise ValueError("WINSOR_DATABASE_URL must name a SQLite file or a PostgreSQL database.")
    engine = create_engine(url, connect_args={"timeout": LOCK_TIMEOUT_S}, pool_size=16, max_overflow=32)
    event.listen(engine, "connect", _use_write_ahead_log)
    return engine


def _use_write_ahead_log(connection: sqlite3.Connection, _: Any) -> None:
    # This pragma does not wait for a lock, and processes that start together all try it.
    deadline = time.monotonic() + LOCK_TIMEOUT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode=WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
