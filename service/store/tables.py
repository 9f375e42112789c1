"""The store's tables. Any change here needs a new migration."""

from datetime import UTC, datetime
from typing import Any
from uuid import uuid4

from sqlalchemy import JSON, DateTime, Dialect, Double, String, Text, TypeDecorator
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column


def now() -> datetime:
    return datetime.now(UTC)


def new_id() -> str:
    return str(uuid4())


class UtcDateTime(TypeDecorator[datetime]):
    """SQLite forgets time zones, and PostgreSQL answers in the session's."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


class Base(DeclarativeBase):
    type_annotation_map = {
        datetime: UtcDateTime,
        dict[str, Any]: JSON(none_as_null=True),
        float: Double,
        str: Text,
    }


class DocumentRow(Base):
    """A named JSON document. `name_key` is the name without case or spacing; `version` counts edits."""

    __abstract__ = True

    id: Mapped[str] = mapped_column(String(36), primary_key=True, default=new_id)
    name_key: Mapped[str] = mapped_column(unique=True)
    document: Mapped[dict[str, Any]]
    version: Mapped[int] = mapped_column(default=1)
    created_at: Mapped[datetime] = mapped_column(default=now)
    updated_at: Mapped[datetime] = mapped_column(default=now)


class SurfactantRow(DocumentRow):
    __tablename__ = "surfactants"


class CosolventRow(DocumentRow):
    __tablename__ = "cosolvents"


class OilRow(DocumentRow):
    __tablename__ = "oils"


class FormulationRow(DocumentRow):
    __tablename__ = "formulations"


class DatasetRow(DocumentRow):
    __tablename__ = "datasets"


class LayoutRow(DocumentRow):
    __tablename__ = "layouts"


class SeedRow(Base):
    """An entry that was offered once. It is never offered again, so edits and deletions last."""

    __tablename__ = "seeds"

    table_name: Mapped[str] = mapped_column(primary_key=True)
    name_key: Mapped[str] = mapped_column(primary_key=True)


class RevisionRow(Base):
    """One row, whose token changes with every edit. It tells each process when its cached catalog is stale."""

    __tablename__ = "revision"

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    token: Mapped[str] = mapped_column(String(36))


class KeyRow(Base):
    """An API key, of which only the hash is kept. A revoked one stays, since the log of changes names it."""

    __tablename__ = "api_keys"

    id: Mapped[str] = mapped_column(String(36), primary_key=True, default=new_id)
    name: Mapped[str]
    sha256: Mapped[str] = mapped_column(String(64), unique=True)
    may_write: Mapped[bool]
    created_at: Mapped[datetime] = mapped_column(default=now)
    revoked_at: Mapped[datetime | None]


class ChangeRow(Base):
    """The change that made one version of a record. `replaced` is the version before it, so none is stored twice."""

    __tablename__ = "changes"

    record_id: Mapped[str] = mapped_column(String(36), primary_key=True)
    version: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    collection: Mapped[str]
    name: Mapped[str | None]
    name_key: Mapped[str] = mapped_column(index=True)
    former_name_key: Mapped[str | None] = mapped_column(index=True)
    action: Mapped[str]
    changed_fields: Mapped[list[str] | None] = mapped_column(JSON(none_as_null=True))
    changed_by: Mapped[str]
    changed_at: Mapped[datetime] = mapped_column(index=True)
    request_id: Mapped[str | None]
    replaced: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)

    @property
    def replaced_version(self) -> int | None:
        return None if self.action in ("created", "restored") else self.version - 1


class WorkerRow(Base):
    """A live worker. Its row is deleted when it stops, or when its lease lapses."""

    __tablename__ = "workers"

    name: Mapped[str] = mapped_column(primary_key=True)
    heartbeat_at: Mapped[datetime]


class FitJobRow(Base):
    """`claim` identifies the one run that may write to a running job, and `worker` the process behind it.

    `name_keys` has each of its names on a line, without case or spacing, for searches.
    """

    __tablename__ = "fit_jobs"

    id: Mapped[str] = mapped_column(String(36), primary_key=True, default=new_id)
    cache_key: Mapped[str] = mapped_column(String(64), unique=True)
    type: Mapped[str]
    model_version: Mapped[int]
    status: Mapped[str] = mapped_column(index=True)
    progress: Mapped[float] = mapped_column(default=0.0)
    request: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    result: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
    warnings: Mapped[list[dict[str, str | None]]] = mapped_column(JSON)
    error: Mapped[str | None]
    attempts: Mapped[int] = mapped_column(default=0)
    claim: Mapped[str | None] = mapped_column(String(36))
    worker: Mapped[str | None]
    created_at: Mapped[datetime] = mapped_column(default=now)
    dispatched_at: Mapped[datetime | None]
    started_at: Mapped[datetime | None]
    heartbeat_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]
    name: Mapped[str | None]
    other_names: Mapped[list[str]] = mapped_column(JSON, default=list, server_default="[]")
    name_keys: Mapped[str] = mapped_column(default="", server_default="")
    sources: Mapped[list[dict[str, Any]]] = mapped_column(JSON, default=list, server_default="[]", deferred=True)
    computed_by: Mapped[str | None]
    version: Mapped[int] = mapped_column(default=1, server_default="1")
    requested_by: Mapped[str | None]
    estimated_work_s: Mapped[float | None]
    queued_at: Mapped[datetime | None]
