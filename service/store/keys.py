"""Named API keys. The store has only their hashes, so neither it nor a backup gives one away."""

import hashlib
import re
import secrets

from sqlalchemy import inspect, select
from sqlalchemy.orm import Session

from service.errors import Conflict, InvalidInput, NotFound, suggestions
from service.store.changes import Edit, log_edits
from service.store.database import Database
from service.store.documents import name_key
from service.store.migration import schema_of
from service.store.tables import KeyRow, now

# How often each server reads the keys again.
REFRESH_S = 0.5
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._@-]{0,63}")


def hash_of(secret: bytes) -> str:
    """A key is 256 random bits, so it needs no salt and no slow hash."""
    return hashlib.sha256(secret).hexdigest()


def add(database: Database, name: str, may_write: bool) -> str:
    """Returns the key itself, which cannot be had again."""
    if not _NAME.fullmatch(name):
        raise InvalidInput("A key's name is up to 64 letters, digits and . _ @ -, and starts with a letter or a digit.")
    secret = f"winsor_{secrets.token_hex(32)}"
    with database.writing() as session:
        if taken := _in_use(session).get(name_key(name)):
            raise Conflict(f"The key {taken.name!r} is in use. Revoke it first, or choose another name.")
        row = KeyRow(name=name, sha256=hash_of(secret.encode()), may_write=may_write)
        session.add(row)
        session.flush()
        log_edits(session, "keys", [Edit("created", row.id, 1, name, name_key(name))], row.created_at)
    return secret


def revoke(database: Database, name: str) -> None:
    with database.writing() as session:
        in_use = _in_use(session)
        if (row := in_use.get(name_key(name))) is None:
            names = [each.name for each in in_use.values()]
            raise NotFound(f"No key in use is called {name!r}.{suggestions(name, names)}")
        row.revoked_at = at = now()
        log_edits(session, "keys", [Edit("revoked", row.id, 2, row.name, name_key(row.name))], at)


def all_keys(database: Database) -> list[KeyRow]:
    """Revoked ones too, the oldest first."""
    with database.reading() as session:
        return list(session.scalars(select(KeyRow).order_by(KeyRow.created_at)))


def has_keys(database: Database) -> bool:
    """It may be asked of a store that has yet to be made or migrated."""
    if schema_of(database) is None:
        return False
    with database.reading() as session:
        return inspect(session.connection()).has_table(KeyRow.__tablename__) and bool(session.scalar(select(KeyRow.id)))


def _in_use(session: Session) -> dict[str, KeyRow]:
    return {name_key(row.name): row for row in session.scalars(select(KeyRow).where(KeyRow.revoked_at.is_(None)))}
