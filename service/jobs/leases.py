"""Take back the jobs of workers that have gone silent."""

import time
from datetime import timedelta

from service.errors import StoreUnavailable
from service.jobs import claims
from service.settings import Settings
from service.store.database import Database
from service.store.tables import now


class Leases:
    """No worker can renew its lease while the store is locked or down, so a lease runs only while it takes writes."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self._database, self._settings = database, settings
        self._writable_since = time.monotonic()

    def check(self) -> None:
        lease_s = self._settings.job_lease_s
        started = time.monotonic()
        try:
            if not claims.any_silent(self._database, since=now() - timedelta(seconds=lease_s / 2)):
                return
            with self._database.writing() as session:
                if time.monotonic() - started > lease_s / 4:
                    self._writable_since = time.monotonic()
                elif started - self._writable_since > lease_s:
                    claims.release_silent(session, self._settings, since=now() - timedelta(seconds=lease_s))
        except StoreUnavailable:
            self._writable_since = time.monotonic()
            raise
