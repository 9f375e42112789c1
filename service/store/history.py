"""Read the log of changes: who changed a record and when, and what it was before."""

from datetime import datetime

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.errors import NotFound
from service.schema import Page, Result
from service.store.database import Database
from service.store.documents import Collection, Record, name_key
from service.store.tables import ChangeRow, DocumentRow, FitJobRow, KeyRow

_DOCUMENTS = {table.__tablename__: table for table in DocumentRow.__subclasses__()}
COLLECTIONS = (*_DOCUMENTS, "fits", "keys")


class Change(Result):
    collection: str
    """As in the record's path, such as `oils` or `fits`. An API key's is `keys`."""
    record_id: str
    name: str | None
    """The record's, after the change."""
    action: str
    """`created`, `updated`, `deleted` or `restored`.

    A fit may also be `cancelled`, `requeued` or `pruned`, and a key `revoked`.
    """
    changed_fields: list[str] | None
    """Those that an update changed."""
    version: int
    """The version that the change made."""
    replaced_version: int | None
    """Read the record with this `version` to see it as it was. Earlier versions of a fit are not kept."""
    changed_by: str
    """A key's name. Otherwise a key's place in the settings, `no key`, a user of the command, or Winsor itself.

    A revoked key's name can be given again. It means the key that had it at `changed_at`: see `collection=keys`.
    """
    changed_at: datetime
    request_id: str | None
    """The request's X-Request-ID, which the server's log has too."""


def page(
    database: Database, limit: int, offset: int, collection: str | None, record: str | None, changed_by: str | None
) -> Page[Change]:
    wanted = [] if collection is None else [ChangeRow.collection == collection]
    if changed_by is not None:
        wanted.append(func.lower(ChangeRow.changed_by) == func.lower(changed_by))
    with database.reading() as session:
        if record is not None:
            wanted.append(ChangeRow.record_id.in_(_ids_of(session, collection, record)))
        newest_first = (ChangeRow.changed_at.desc(), ChangeRow.version.desc(), ChangeRow.record_id)
        rows = session.scalars(select(ChangeRow).where(*wanted).order_by(*newest_first).limit(limit).offset(offset))
        items = [Change.model_validate(row, from_attributes=True) for row in rows]
        total = session.scalar(select(func.count()).select_from(ChangeRow).where(*wanted)) or 0
        return Page(items=items, total=total, limit=limit, offset=offset)


def _ids_of(session: Session, collection: str | None, key: str) -> set[str]:
    """Of every record that has had this id or name. One that is older than the log may be only in its own table."""
    ids: set[str] = set()
    for name in [collection] if collection else COLLECTIONS:
        ids.update(_logged_ids(session, name, key))
        if table := _DOCUMENTS.get(name):
            ids.update(session.scalars(select(table.id).where((table.id == key) | (table.name_key == name_key(key)))))
        elif session.get(FitJobRow if name == "fits" else KeyRow, key):
            ids.add(key)
    if not ids:
        raise NotFound(f"No record{f' in {collection}' if collection else ''} has had the id or name {key!r}.")
    return ids


def _logged_ids(session: Session, collection: str, key: str) -> list[str]:
    """The latest first."""
    matches = ChangeRow.record_id == key
    if named := name_key(key):
        matches |= (ChangeRow.name_key == named) | (ChangeRow.former_name_key == named)
    chosen = select(ChangeRow.record_id).where(ChangeRow.collection == collection, matches)
    return list(session.scalars(chosen.order_by(ChangeRow.changed_at.desc())))


def read_version(database: Database, collection: Collection[Record], key: str, version: int) -> Record:
    """`key` means the record that has it now, or else the last one that had it."""
    key = key.replace("\x00", " ")
    with database.reading() as session:
        row = session.get(collection.table, key) or collection.find(session, key)
        if row is not None and row.version == version:
            return collection.record_of(row)
        ids = [row.id] if row else _logged_ids(session, collection.table.__tablename__, key)
        if not ids:
            raise NotFound(f"No {collection.noun} has had the id or name {key[:200]!r}.")
        change = session.get(ChangeRow, (ids[0], version + 1))
        if change is None or change.replaced is None:
            raise NotFound(f"The store has no version {version} of this {collection.noun}. /v1/history lists its own.")
        return collection.record.model_validate(change.replaced)
