"""The keys that this server accepts: those of its settings, and the named ones in the store."""

import logging
import threading
from contextlib import suppress
from typing import NamedTuple

from service.errors import StoreUnavailable
from service.settings import Settings
from service.store import keys
from service.store.database import Database

log = logging.getLogger("winsor.keys")


class Key(NamedTuple):
    name: str
    may_write: bool


class Keyring:
    """A thread follows the store, so that no request waits for it. In an outage, the keys last read still hold."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self._database = database
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._follow, name="keyring", daemon=True)
        listed = {"WINSOR_READ_KEYS": (settings.read_keys, False), "WINSOR_WRITE_KEYS": (settings.write_keys, True)}
        self._from_settings = {
            keys.hash_of(secret.get_secret_value().encode()): Key(f"{variable} #{place}", may_write)
            for variable, (secrets, may_write) in listed.items()
            for place, secret in enumerate(secrets, 1)
        }
        self._by_hash, self.is_locked = self._from_settings, settings.has_keys
        # True of a process that has started during an outage. It cannot tell whether callers need a key.
        self.is_unread = False

    def find(self, secret: bytes) -> Key | None:
        """The time that this takes could tell only of a hash, which is no help in guessing a key."""
        return self._by_hash.get(keys.hash_of(secret))

    def start(self) -> None:
        self.is_unread = True
        with suppress(StoreUnavailable):
            self._read()
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(timeout=1)

    def _read(self) -> None:
        rows = keys.all_keys(self._database)
        named = {row.sha256: Key(row.name, row.may_write) for row in rows if row.revoked_at is None}
        self._by_hash = self._from_settings | named
        # Revoked keys count, so that revoking the last one does not open the server to all.
        self.is_locked = self.is_locked or bool(rows)
        self.is_unread = False

    def _follow(self) -> None:
        while not self._stopping.wait(keys.REFRESH_S):
            try:
                with suppress(StoreUnavailable):
                    self._read()
            except Exception:
                log.exception("reading the keys failed")
