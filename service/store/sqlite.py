"""SQLite connections, in write-ahead mode so that readers never wait for a writer."""

import sqlite3
import time
from collections import deque
from typing import Any, cast

from sqlalchemy import URL, Engine, create_engine, event


def sqlite_engine(url: URL, lock_timeout_s: float) -> Engine:
    engine = create_engine(
        url, connect_args={"timeout": lock_timeout_s}, pool_size=16, max_overflow=32, pool_timeout=lock_timeout_s
    )

    @event.listens_for(engine, "connect")
    def use_write_ahead_log(connection: sqlite3.Connection, _: Any) -> None:
        # This pragma does not wait for a lock, and processes that start together all try it.
        deadline = time.monotonic() + lock_timeout_s
        while True:
            try:
                connection.execute("PRAGMA journal_mode=WAL")
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.02)

    return engine


class KeptCursors:
    """For a query so short that the engine's pool would cost several times as much as it does."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._idle = deque[sqlite3.Cursor]()
        # SQLite folds its log into the file only when the last connection closes.
        event.listen(engine, "engine_disposed", self._close)

    def fetch(self, query: str) -> list[Any]:
        """Reading to the end closes the snapshot, so the next call sees every commit since."""
        try:
            cursor = self._idle.pop()
        except IndexError:
            cursor = self._open()
        try:
            return cursor.execute(query).fetchall()
        finally:
            self._idle.append(cursor)

    def _open(self) -> sqlite3.Cursor:
        pooled = self._engine.raw_connection()
        connection = cast(sqlite3.Connection, pooled.dbapi_connection)
        pooled.detach()
        return connection.cursor()

    def _close(self, _: Engine) -> None:
        while self._idle:
            self._idle.pop().connection.close()
