"""What callers do to a fit job: each edit is logged, and may be made on condition that the job is as they saw it."""

from typing import Any, Protocol

from sqlalchemy.orm import Session

from service.errors import StaleVersion
from service.store.changes import Action, Edit, differing_fields, log_edits
from service.store.documents import name_key
from service.store.tables import FitJobRow, now


class Versioned(Protocol):
    @property
    def id(self) -> str: ...
    @property
    def version(self) -> int: ...
    @property
    def status(self) -> str: ...


def edition(job: Versioned) -> str:
    """It changes when the job is edited and when it ends. Progress alone must not make an edit stale."""
    return f"{job.id}.{job.version}.{'unfinished' if job.status in ('queued', 'running') else job.status}"


def check_unchanged(row: FitJobRow, if_match: str | None) -> None:
    """A caller who has only a listed job may make its tag from the id and the version, as for any other record."""
    tags = [tag.strip() for tag in (if_match or "*").split(",")]
    if not any(tag in ("*", f'"{row.id}.{row.version}"') or tag.startswith(f'"{edition(row)}.') for tag in tags):
        raise StaleVersion("This fit has been edited, or has ended, since you read it. Read it again.")


def editable_state(row: FitJobRow) -> dict[str, Any]:
    return {"name": row.name, "other_names": row.other_names, "sources": row.sources, "warnings": row.warnings}


def log_edit(session: Session, row: FitJobRow, action: Action, before: dict[str, Any] | None = None) -> None:
    """The log takes no copy of the request or the result, so deleting a fit frees their room."""
    fields = differing_fields(before, editable_state(row)) if before else None
    if action == "updated" and not fields:
        return
    if action != "created":
        row.version += 1
    former = name_key(before["name"] or "") if before else None
    edit = Edit(action, row.id, row.version, row.name, name_key(row.name or ""), fields, former_name_key=former)
    log_edits(session, "fits", [edit], now())
