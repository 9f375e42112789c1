"""Copy a whole store to a SQLite file, and back into an empty store of either kind."""

import os
import shutil
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

from sqlalchemy import URL, TableClause, column, delete, exc, func, insert, inspect, select, table, text, update
from sqlalchemy.orm import Session

from service.errors import Conflict, NotFound, StoreUnavailable
from service.store.backup_file import BadBackup, seal, verify
from service.store.database import Database
from service.store.migration import known_versions, migrate, schema_of, schema_version
from service.store.outages import StoreFull, diagnose
from service.store.tables import Base, RevisionRow, SeedRow, WorkerRow, new_id

# Few enough that PostgreSQL answers each step in time.
ROWS_AT_ONCE = 100

# By table.
RowCounts: TypeAlias = Counter[str]


def back_up(database: Database, path: Path) -> RowCounts:
    """Safe while the service runs: the copy is one consistent snapshot. It gets its name only once it is whole."""
    _check_name_free(path)
    if not path.parent.is_dir():
        raise NotFound(f"There is no folder {path.parent}.")
    _check_known(database)
    with TemporaryDirectory(prefix=f"{path.name}.partial-", dir=path.parent) as folder:
        partial = Path(folder) / "partial"
        try:
            counts = _write_sealed(database, partial)
        except StoreFull as error:
            raise StoreFull(f"The disk is full, so {path} was not written.") from error.__cause__
        _publish(partial, path)
    return counts


def restore(database: Database, path: Path) -> RowCounts:
    """The backup is only ever read: a private copy of it is verified, migrated and loaded."""
    if not path.is_file():
        raise NotFound(f"There is no backup at {path}.")
    if database.is_sqlite and (target := Path(database.engine.url.database or "")).exists() and target.samefile(path):
        raise Conflict(f"{path} is the store in use. Set WINSOR_DATABASE_URL to a new, empty one.")
    with TemporaryDirectory(prefix="winsor-restore-") as folder:
        copy = Path(folder) / "backup"
        _copy_file(path.resolve(), copy)
        verify(copy, path)
        with _opened(copy) as backup:
            _make_ready(backup, path)
            return copy_rows(backup, database)


def _check_name_free(path: Path) -> None:
    # SQLite would take a log that an earlier file left behind for the new file's.
    for taken in (path, _log_of(path)):
        if taken.exists():
            raise Conflict(f"{taken} exists. Choose a new file.")


def _check_known(database: Database) -> None:
    """Tables and columns that this release does not know would be left out."""
    if (version := schema_of(database)) is None:
        raise NotFound("The database holds no Winsor store. Check WINSOR_DATABASE_URL.")
    if version not in known_versions():
        raise Conflict(f"The store has schema {version!r}. Back it up with the release that serves it.")


def _write_sealed(database: Database, path: Path) -> RowCounts:
    with _opened(path) as copy:
        counts = copy_rows(database, copy)
    try:
        with closing(sqlite3.connect(path)) as connection:
            seal(connection)
    except sqlite3.Error as error:
        raise (diagnose(error) or StoreUnavailable("The backup could not be written.")) from error
    return counts


def _publish(partial: Path, path: Path) -> None:
    _flush(partial)
    try:
        # Unlike a rename, this cannot replace a file that has appeared in the meantime.
        path.hardlink_to(partial)
    except OSError:
        # The name is taken, or the file system has no links.
        _check_name_free(path)
        partial.rename(path)
    _flush(path.parent)


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _log_of(path: Path) -> Path:
    return path.with_name(f"{path.name}-wal")


def _copy_file(path: Path, copy: Path) -> None:
    """With its log, which holds the latest commits of a file that was not closed."""

    def stamps() -> dict[Path, tuple[int, int]]:
        return {file: (file.stat().st_size, file.stat().st_mtime_ns) for file in (path, _log_of(path)) if file.exists()}

    before = stamps()
    shutil.copyfile(path, copy)
    if _log_of(path) in before:
        shutil.copyfile(_log_of(path), _log_of(copy))
    if stamps() != before:
        raise BadBackup(path, "is being written to. Copy it with `winsor backup`, and restore that")


def _make_ready(backup: Database, name: Path) -> None:
    """Migrate it and read every value, since a backup with no checksum may be damaged inside a row."""
    try:
        with backup.writing() as session:
            migrate(session)
            for each in Base.metadata.sorted_tables:
                for _ in session.execute(select(each)):
                    pass
    except StoreFull:
        raise StoreFull("The temporary folder is full. Set TMPDIR to one with room for the backup.") from None
    except (StoreUnavailable, exc.SQLAlchemyError, ValueError, TypeError):
        raise BadBackup(name, "is damaged: some of its rows cannot be read") from None


@contextmanager
def _opened(path: Path) -> Iterator[Database]:
    database = Database(URL.create("sqlite", database=str(path)))
    try:
        yield database
    finally:
        database.engine.dispose()


def copy_rows(source: Database, target: Database) -> RowCounts:
    """The copy has its source's schema, so a store can be backed up before an upgrade migrates it."""
    counts = RowCounts()
    with source.reading() as old, target.writing() as new:
        old.execute(text("BEGIN" if source.is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"))
        migrate(new, schema_version(old) or "head")
        _check_empty(new)
        for each in _tables_in(new):
            new.execute(delete(each))
            for rows in old.execute(select(each).execution_options(yield_per=ROWS_AT_ONCE)).mappings().partitions():
                new.execute(insert(each), [dict(row) for row in rows])
                counts[each.name] += len(rows)
        new.execute(update(RevisionRow).values(token=new_id()))
    return counts


def _tables_in(session: Session) -> list[TableClause]:
    """This release's tables and columns, without those that the store has yet to gain. A copy has no workers."""
    store = inspect(session.connection())
    tables = []
    for declared in Base.metadata.sorted_tables:
        if declared is WorkerRow.__table__ or not store.has_table(declared.name):
            continue
        names = [each["name"] for each in store.get_columns(declared.name)]
        tables.append(table(declared.name, *(column(name, declared.columns[name].type) for name in names)))
    return tables


def _check_empty(session: Session) -> None:
    if session.scalar(select(func.count()).select_from(SeedRow)):
        raise Conflict("That store is in use. Restore into a new, empty one and point the service at it.")
