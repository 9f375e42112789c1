"""Copy a whole store to a SQLite file, and back into an empty store of either kind."""

from pathlib import Path

from sqlalchemy import delete, func, insert, select, text, update
from sqlalchemy.orm import Session

from service.errors import Conflict, NotFound
from service.store.database import Database, migrate
from service.store.tables import Base, RevisionRow, SeedRow, new_id


def back_up(database: Database, path: Path) -> None:
    """Safe while the service runs: the copy is one consistent snapshot."""
    if path.exists():
        raise Conflict(f"{path} exists. Choose a new file.")
    copy = Database(f"sqlite:///{path}")
    try:
        _copy(database, copy)
    except BaseException:
        path.unlink(missing_ok=True)
        raise
    finally:
        copy.engine.dispose()


def restore(database: Database, path: Path) -> None:
    if not path.is_file():
        raise NotFound(f"There is no backup at {path}.")
    backup = Database(f"sqlite:///{path}")
    try:
        with backup.writing() as session:
            migrate(session)
        _copy(backup, database)
    finally:
        backup.engine.dispose()


def _copy(source: Database, target: Database) -> None:
    with source.reading() as old, target.writing() as new:
        old.execute(text("BEGIN" if source.is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"))
        migrate(new)
        _check_empty(new)
        for table in Base.metadata.sorted_tables:
            new.execute(delete(table))
            for rows in old.execute(select(table)).mappings().partitions(500):
                new.execute(insert(table), [dict(row) for row in rows])
        new.execute(update(RevisionRow).values(token=new_id()))


def _check_empty(session: Session) -> None:
    if session.scalar(select(func.count()).select_from(SeedRow)):
        raise Conflict("That store is in use. Restore into a new, empty one and point the service at it.")
