"""Add or change many documents at once. The writers' lock is held only to store what has been worked out."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import bindparam, insert, select, update
from sqlalchemy.orm import Session

from service.errors import Conflict
from service.store.changes import Edit
from service.store.database import Database
from service.store.documents import Collection, Named, document_of, successor, update_of
from service.store.tables import new_id, now


class _Write(NamedTuple):
    entry: Named
    document: dict[str, Any]
    edit: Edit


def import_all(
    database: Database, collection: Collection[Any], rows: Sequence[Any], entries: Mapping[str, Named], overwrite: bool
) -> tuple[int, int]:
    """All or nothing. `entries` is by name key, and one that exists takes only the fields that are set.

    `rows` are the collection's, as read before with no lock. Returns how many were created, and how many changed.
    """
    table = collection.table
    seen = {row.name_key: row for row in rows}
    planned = {key: _plan(collection, key, seen.get(key), entry, overwrite) for key, entry in entries.items()}
    with database.writing() as session:
        stamps = session.execute(select(table.name_key, table.id, table.version))
        current = {key: (record_id, version) for key, record_id, version in stamps}
        for key, entry in entries.items():
            if current.get(key) != ((seen[key].id, seen[key].version) if key in seen else None):
                # Another caller has changed this one in the meantime.
                planned[key] = _plan(collection, key, collection.find(session, entry.name), entry, overwrite)
        if writes := [write for write in planned.values() if write]:
            _store(session, collection, writes)
            collection.check_edit(database, session, [write.entry for write in writes])
    created = sum(write.edit.action == "created" for write in writes)
    return created, len(writes) - created


def _plan(collection: Collection[Any], key: str, row: Any, entry: Named, overwrite: bool) -> _Write | None:
    if row is None:
        return _Write(entry, document_of(entry), Edit("created", new_id(), 1, entry.name, key))
    given = {field: getattr(entry, field) for field in entry.model_fields_set - {"name"}}
    entry = entry.model_validate(row.document | given)
    if row.document == (document := document_of(entry)):
        return None
    if not overwrite:
        raise Conflict(f"The {collection.noun} {entry.name!r} exists with other values. Set overwrite to replace it.")
    document = successor(row.document, document)
    return _Write(entry, document, update_of(row, document))


def _store(session: Session, collection: Collection[Any], writes: list[_Write]) -> None:
    table = collection.table
    at = now()
    created = []
    changed = []
    for _, document, edit in writes:
        if edit.action == "created":
            created.append({"id": edit.record_id, "name_key": edit.name_key, "document": document})
        else:
            changed.append({"row_id": edit.record_id, "version": edit.version, "document": document})
    if created:
        session.connection().execute(insert(table).values(version=1, created_at=at, updated_at=at), created)
    if changed:
        session.connection().execute(
            update(table).where(table.id == bindparam("row_id")).values(updated_at=at), changed
        )
    collection.log(session, [write.edit for write in writes], at)
