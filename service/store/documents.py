"""Create, read, list, update and delete for any kind of named document."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Generic, Literal, TypeAlias, TypeVar

from pydantic import BaseModel
from sqlalchemy import func, select, update
from sqlalchemy.exc import DataError
from sqlalchemy.orm import Session

from service.errors import Conflict, InvalidInput, NotFound, StaleVersion, suggestions
from service.schema import Name, Page, Result, Schema
from service.store.changes import Edit, differing_fields, log_edits
from service.store.database import Database
from service.store.tables import ChangeRow, DocumentRow, RevisionRow, new_id, now

_SPACING = re.compile(r"[\s_\-\u2010-\u2015\u2212]+")


class Named(Schema):
    name: Name


class Stored(Result):
    id: str
    version: int
    created_at: datetime
    updated_at: datetime

    @property
    def etag(self) -> str:
        return f'"{self.id}.{self.version}"'


class Revised(Schema):
    """What a record gains when it is read, so that it can be edited and sent back whole."""

    id: str | None = None
    """Posting a record with the id of a deleted one undoes the delete. Any other post gets a new id."""
    version: int | None = None
    """If given, an update is refused unless this is still the current version."""
    created_at: datetime | None = None
    updated_at: datetime | None = None


_OF_THE_ROW = set(Stored.model_fields)

Record = TypeVar("Record", bound=Stored)
# Given an edit's transaction and the entries that it wrote, it raises to undo the edit.
Check: TypeAlias = Callable[[Database, Session, Sequence[Any]], None]
Order: TypeAlias = Literal["name", "newest"]


def name_key(name: str) -> str:
    """Names match whatever their case, spaces, hyphens and underscores."""
    # A key in a path can be far longer than any name, and normalising a run of accents takes quadratic time.
    plain = unicodedata.normalize("NFKC", name) if len(name) <= 2000 else name
    return _SPACING.sub("", plain.casefold())[:400]


def check_name(entry: Named) -> None:
    if not name_key(entry.name):
        raise InvalidInput("A name needs more than spaces, hyphens and underscores.", "name", entry.name)


def document_of(entry: BaseModel) -> dict[str, Any]:
    return entry.model_dump(mode="json", exclude=_OF_THE_ROW, exclude_none=True)


def successor(old: dict[str, Any], document: dict[str, Any]) -> dict[str, Any]:
    """A changed value no longer comes from the source that the old one did."""
    for name, source in old.get("sources", {}).items():
        if document.get(name) != old.get(name) and document["sources"].get(name) == source:
            del document["sources"][name]
    return document


def update_of(row: DocumentRow, document: dict[str, Any]) -> Edit:
    name = document["name"]
    fields = differing_fields(row.document, document)
    key = name_key(name) if "name" in fields else row.name_key
    return Edit("updated", row.id, row.version + 1, name, key, fields, _whole(row), row.name_key)


def _whole(row: DocumentRow) -> dict[str, Any]:
    times = {"created_at": row.created_at.isoformat(), "updated_at": row.updated_at.isoformat()}
    return row.document | {"id": row.id, "version": row.version} | times


@dataclass(frozen=True)
class Collection(Generic[Record]):
    """A record is found by its id or by its name."""

    noun: str
    table: type[DocumentRow]
    record: type[Record]
    check: Check | None = None
    # Given a record and the entry that is to replace it, it returns the entry to store.
    revise: Callable[[Record, Any], Named] | None = None
    # Given the record that an entry replaces, if any, it raises where the entry newly refers to what is not stored.
    check_links: Callable[[Session, Record | None, Any], None] = lambda session, replaced, entry: None

    def create(self, database: Database, entry: Named) -> Record:
        with database.writing() as session:
            self.check_links(session, None, entry)
            created = self.add(session, entry)
            self.check_edit(database, session, [entry])
            return created

    def undelete(self, database: Database, record_id: str, entry: Named) -> Record | None:
        """It has its id again, and its versions go on. None if no record with that id is deleted."""
        if not (record_id.isascii() and record_id.isprintable()):
            return None
        of_record = ChangeRow.collection == self.table.__tablename__, ChangeRow.record_id == record_id
        with database.writing() as session:
            last = session.scalar(select(ChangeRow).where(*of_record).order_by(ChangeRow.version.desc()).limit(1))
            if last is None or last.action != "deleted":
                return None
            deleted = self.record.model_validate(last.replaced)
            entry = self._as_successor(session, deleted, entry)
            self._check_name_free(session, entry.name, None)
            row = self.table(id=record_id, version=last.version + 1, created_at=deleted.created_at, updated_at=now())
            row.name_key = name_key(entry.name)
            row.document = document_of(entry)
            session.add(row)
            self.log(session, [Edit("restored", row.id, row.version, entry.name, row.name_key)], row.updated_at)
            self.check_edit(database, session, [entry])
            return self.record_of(row)

    def read(self, database: Database, key: str) -> Record:
        with database.reading() as session:
            return self.record_of(self._get(session, key))

    def all(self, database: Database) -> list[Record]:
        with database.reading() as session:
            return self.all_in(session)

    def all_in(self, session: Session) -> list[Record]:
        return [self.record_of(row) for row in self.rows_in(session)]

    def rows_in(self, session: Session) -> Sequence[Any]:
        """Plain rows, with a DocumentRow's attributes. They load several times faster."""
        return session.execute(select(self.table.__table__).order_by(self.table.name_key)).all()

    def page(
        self, database: Database, limit: int, offset: int, search: str = "", order: Order = "name"
    ) -> Page[Record]:
        matches = self.table.name_key.contains(name_key(search), autoescape=True)
        chosen = select(self.table).where(matches)
        if order == "newest":
            chosen = chosen.order_by(self.table.updated_at.desc())
        with database.reading() as session:
            total = session.scalar(select(func.count()).select_from(self.table).where(matches)) or 0
            rows = session.scalars(chosen.order_by(self.table.name_key).limit(limit).offset(offset))
            return Page(items=[self.record_of(row) for row in rows], total=total, limit=limit, offset=offset)

    def update(self, database: Database, key: str, entry: Named, if_match: str | None) -> Record:
        with database.writing() as session:
            row = self._get(session, key)
            self._check_version(row, if_match, getattr(entry, "version", None))
            if getattr(entry, "version", None) is not None and getattr(entry, "id", None) not in (None, row.id):
                raise StaleVersion(f"That id and version are of another {self.noun}. Read this one, and edit it.")
            entry = self._as_successor(session, self.record_of(row), entry)
            updated = self.replace(session, row, entry)
            self.check_edit(database, session, [entry])
            return updated

    def delete(self, database: Database, key: str, if_match: str | None) -> None:
        with database.writing() as session:
            row = self._get(session, key)
            self._check_version(row, if_match, None)
            edit = Edit("deleted", row.id, row.version + 1, row.document["name"], row.name_key, None, _whole(row))
            session.delete(row)
            self.log(session, [edit], now())
            self.check_edit(database, session, [])

    def find(self, session: Session, name: str) -> DocumentRow | None:
        return session.scalar(select(self.table).where(self.table.name_key == name_key(name)))

    def add(self, session: Session, entry: Named) -> Record:
        self._check_name_free(session, entry.name, None)
        key = name_key(entry.name)
        at = now()
        row = self.table(id=new_id(), name_key=key, document=document_of(entry), created_at=at, updated_at=at)
        session.add(row)
        self.log(session, [Edit("created", row.id, 1, entry.name, key)], at)
        return self.record_of(row)

    def replace(self, session: Session, row: DocumentRow, entry: Named) -> Record:
        self._check_name_free(session, entry.name, row)
        document = successor(row.document, document_of(entry))
        edit = update_of(row, document)
        row.name_key = edit.name_key
        row.document = document
        row.version = edit.version
        row.updated_at = now()
        self.log(session, [edit], row.updated_at)
        return self.record_of(row)

    def log(self, session: Session, edits: Iterable[Edit], at: datetime) -> None:
        """Every write ends here. The new revision tells each process that its cached catalog is stale."""
        session.flush()
        log_edits(session, self.table.__tablename__, edits, at)
        session.execute(update(RevisionRow).values(token=new_id()))

    def check_edit(self, database: Database, session: Session, written: Sequence[Named]) -> None:
        if self.check is not None:
            self.check(database, session, written)

    def _as_successor(self, session: Session, replaced: Record, entry: Named) -> Named:
        self.check_links(session, replaced, entry)
        return entry if self.revise is None else self.revise(replaced, entry)

    def _get(self, session: Session, key: str) -> DocumentRow:
        key = key.replace("\x00", " ")
        if row := session.get(self.table, key) or self.find(session, key):
            return row
        try:
            names = session.scalars(select(self.table.document["name"].as_string()).limit(2000)).all()
        except DataError:
            # PostgreSQL cannot look inside a document that has a character outside the database's encoding.
            names = []
        raise NotFound(f"There is no {self.noun} {key!r}.{suggestions(key, names)}")

    def _check_name_free(self, session: Session, name: str, own: DocumentRow | None) -> None:
        row = self.find(session, name)
        if row is not None and row is not own:
            raise Conflict(
                f"The {self.noun} {row.document['name']!r} has this name. Edit it, or choose another.",
                "name",
                name,
            )

    def _check_version(self, row: DocumentRow, if_match: str | None, version: int | None) -> None:
        accepted = {tag.strip() for tag in (if_match or "*").split(",")}
        if not accepted & {"*", self.record_of(row).etag} or version not in (None, row.version):
            raise StaleVersion(f"This {self.noun} has changed since you read it. Read it again and reapply your edit.")

    def record_of(self, row: DocumentRow) -> Record:
        return self.record.model_validate(row.document | {name: getattr(row, name) for name in _OF_THE_ROW})
