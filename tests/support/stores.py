"""Stores for tests that need no server."""

import sqlite3
from contextlib import closing

from sqlalchemy import select

from service.store.tables import Base, RevisionRow, WorkerRow
from tests.support.server import ROOT

RELEASES = sorted((ROOT / "tests/data/releases").glob("*.sql"))


def released_file(path, dump=RELEASES[0]):
    """A release's store or backup, which are alike: a SQLite file in write-ahead mode."""
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(dump.read_text(encoding="utf-8"))
        connection.execute("PRAGMA journal_mode=WAL")
    return path


def all_rows(database):
    with database.reading() as session:
        return {
            table.name: sorted(map(tuple, session.execute(select(table))), key=lambda row: row[:2])
            for table in Base.metadata.sorted_tables
            if table not in (RevisionRow.__table__, WorkerRow.__table__)
        }
