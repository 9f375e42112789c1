"""Bring a store's tables up to this release's."""

from importlib.resources import files
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import text
from sqlalchemy.orm import Session

from service.errors import Conflict, NotFound
from service.store.database import Database

# Only a backup has this table.
SEAL_TABLE = "backup_seal"


def migrate(session: Session, to: str = "head") -> None:
    if (version := schema_version(session)) not in (None, *known_versions()):
        raise Conflict(f"The database has schema {version!r}, from a newer release or another program.")
    config = _config()
    config.attributes["connection"] = session.connection()
    command.upgrade(config, to)
    # A backup that is opened as a store will be edited, and its checksum would then call it damaged.
    session.execute(text(f"DROP TABLE IF EXISTS {SEAL_TABLE}"))


def schema_version(session: Session) -> str | None:
    return MigrationContext.configure(session.connection()).get_current_revision()


def schema_of(database: Database) -> str | None:
    """None if there is no store. Asking must not leave an empty file behind."""
    if database.is_sqlite and not Path(database.address).exists():
        return None
    with database.reading() as session:
        return schema_version(session)


def check_current(database: Database) -> None:
    """Only a server migrates a store, since one of an earlier release may still be using it."""
    if (version := schema_of(database)) is None:
        raise NotFound(f"There is no Winsor store at {database.address}. Check WINSOR_DATABASE_URL.")
    if version not in known_versions():
        raise Conflict(f"The store has schema {version!r}. Use the release that serves it.")
    if version != known_versions()[0]:
        raise Conflict("The store is an earlier release's. Back it up, and run `winsor serve` once to upgrade it.")


def known_versions() -> list[str]:
    """The newest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()]


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    return config
