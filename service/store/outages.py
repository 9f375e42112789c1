"""Why the store could not do its work, in words that an operator can act on."""

import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager

from service.errors import Conflict, ServiceError, StoreUnavailable

# How long requests are refused untried after one has waited in vain. It is less than the Retry-After of a 503.
PAUSE_S = 1.0


class StoreLocked(StoreUnavailable):
    def __init__(self, message: str = "The database is locked by another transaction. Try again shortly.") -> None:
        super().__init__(message)


class StoreFull(StoreUnavailable):
    code = "store_full"


_FULL = "The database's disk is full, so nothing was saved. Free some space and try again."
_UNWRITABLE = "The database cannot grow, so nothing was saved: its disk is full, over a quota or failing."
_READ_ONLY = "The database is read-only, so nothing was saved."
_DAMAGED = "The database is damaged, or the file is not a database. Restore a backup."
_ENCODING = "The database's encoding cannot hold this text. Move the store to a UTF8 database."


def diagnose(error: BaseException) -> ServiceError | None:
    """What a driver's error means, if it has a known cause."""
    if isinstance(error, sqlite3.Error):
        return _diagnose_sqlite(getattr(error, "sqlite_errorcode", 0))
    match getattr(error, "sqlstate", None):
        case "55P03":  # lock_not_available
            return StoreLocked()
        case "53100":  # disk_full
            return StoreFull(_FULL)
        case "25006":  # read_only_sql_transaction
            return StoreUnavailable(_READ_ONLY)
        case "22P05":  # untranslatable_character
            return Conflict(_ENCODING)
    return None


def _diagnose_sqlite(extended_code: int) -> ServiceError | None:
    if extended_code in (sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE):
        return StoreFull(_UNWRITABLE)
    match extended_code & 0xFF:
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED:
            return StoreLocked()
        case sqlite3.SQLITE_FULL:
            return StoreFull(_FULL)
        case sqlite3.SQLITE_READONLY:
            return StoreUnavailable(_READ_ONLY)
        case sqlite3.SQLITE_CORRUPT | sqlite3.SQLITE_NOTADB:
            return StoreUnavailable(_DAMAGED)
    return None


class Breaker:
    """Passes one request's timeout on to those queued behind it, which would otherwise each wait in turn."""

    def __init__(self) -> None:
        self._kind, self._message, self._until = StoreUnavailable, "", 0.0

    def trip(self, failure: StoreUnavailable) -> None:
        self._kind = type(failure)
        self._message = failure.message
        self._until = time.monotonic() + PAUSE_S

    def check(self) -> None:
        if time.monotonic() < self._until:
            raise self._kind(self._message)


class OutageLog:
    """For a step that is repeated twice a second: what stops it is logged once, until it has worked again."""

    def __init__(self, log: logging.Logger, heading: str) -> None:
        self._log, self._heading, self._last = log, heading, ""

    @contextmanager
    def noting(self) -> Iterator[None]:
        try:
            yield
            self._last = ""
        except Exception as error:
            cause = error.message if isinstance(error, StoreUnavailable) else type(error).__name__
            if cause != self._last:
                self._log.warning("%s: %s", self._heading, cause, exc_info=not isinstance(error, StoreUnavailable))
            self._last = cause
