"""Write the log of changes, in the transaction of the change itself. history.py reads it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime
from typing import Any, Literal, NamedTuple, TypeAlias

from sqlalchemy import insert
from sqlalchemy.orm import Session

from service import VERSION
from service.store.tables import ChangeRow

Action: TypeAlias = Literal["created", "updated", "deleted", "restored", "requeued", "cancelled", "pruned", "revoked"]


class Author(NamedTuple):
    """A key's name has no space in it. Every other author's has, so that no key can pass for one."""

    name: str
    request_id: str | None = None


_WINSOR_ITSELF = Author(f"Winsor {VERSION}")
_author = ContextVar("author", default=_WINSOR_ITSELF)


def current_author() -> Author:
    return _author.get()


@contextmanager
def acting_as(author: Author) -> Iterator[None]:
    token = _author.set(author)
    try:
        yield
    finally:
        _author.reset(token)


class Edit(NamedTuple):
    """`version` is the one that it makes, and `replaced` the whole record as it was before."""

    action: Action
    record_id: str
    version: int
    name: str | None
    name_key: str
    changed_fields: list[str] | None = None
    replaced: dict[str, Any] | None = None
    former_name_key: str | None = None


def log_edits(session: Session, collection: str, edits: Iterable[Edit], at: datetime) -> None:
    author = current_author()
    shared = {"collection": collection, "changed_by": author.name, "request_id": author.request_id, "changed_at": at}
    if rows := [edit._asdict() | shared for edit in edits]:
        session.connection().execute(insert(ChangeRow), rows)


def differing_fields(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    return sorted(name for name in old.keys() | new.keys() if old.get(name) != new.get(name))
