"""How a job passes between the queue and its workers. A run that has lost its claim can write nothing."""

from datetime import timedelta
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, or_, select, update

from service.settings import Settings
from service.store.database import Database
from service.store.tables import FitJobRow, new_id, now


class Claim(NamedTuple):
    job_id: str
    token: str
    request: dict[str, Any]


def claim(database: Database, job_id: str, worker: str) -> Claim | None:
    """None if the job is not queued, so a job that is dispatched twice still runs once."""
    with database.writing() as session:
        row = session.get(FitJobRow, job_id)
        if row is None or row.status != "queued":
            return None
        token = new_id()
        row.status, row.claim, row.worker, row.attempts = "running", token, worker, row.attempts + 1
        row.started_at = row.heartbeat_at = now()
        return Claim(job_id, token, row.request)


def report(database: Database, held: Claim, **values: Any) -> bool:
    """Write to the job, and return whether the claim still held."""
    with database.writing() as session:
        mine = update(FitJobRow).where(FitJobRow.id == held.job_id, FitJobRow.claim == held.token)
        return session.scalar(mine.values(heartbeat_at=now(), **values).returning(FitJobRow.id)) is not None


def release(database: Database, settings: Settings, worker: str, blame: bool) -> None:
    """Queue again what a worker was running when it stopped. Only a crash counts against the job."""
    _requeue(database, settings, FitJobRow.worker == worker, blame)


def release_expired(database: Database, settings: Settings) -> None:
    _requeue(database, settings, FitJobRow.heartbeat_at < now() - timedelta(seconds=settings.job_lease_s), blame=True)


def queued(database: Database, limit: int | None = 1) -> list[str]:
    with database.reading() as session:
        return list(
            session.scalars(
                select(FitJobRow.id).where(FitJobRow.status == "queued").order_by(FitJobRow.created_at).limit(limit)
            )
        )


def due_for_dispatch(database: Database, patience_s: float) -> list[str]:
    """Queued jobs that were never sent to the broker, or were sent so long ago that it may have lost them."""
    due = or_(FitJobRow.dispatched_at.is_(None), FitJobRow.dispatched_at < now() - timedelta(seconds=patience_s))
    with database.reading() as session:
        return list(
            session.scalars(
                select(FitJobRow.id).where(FitJobRow.status == "queued", due).order_by(FitJobRow.created_at)
            )
        )


def mark_dispatched(database: Database, job_ids: list[str]) -> None:
    with database.writing() as session:
        session.execute(update(FitJobRow).where(FitJobRow.id.in_(job_ids)).values(dispatched_at=now()))


def _requeue(database: Database, settings: Settings, which: ColumnElement[bool], blame: bool) -> None:
    running = select(FitJobRow).where(FitJobRow.status == "running", which)
    with database.reading() as session:
        if session.scalar(running.limit(1)) is None:
            return
    with database.writing() as session:
        for row in session.scalars(running):
            row.status, row.claim, row.dispatched_at, row.progress = "queued", None, None, 0.0
            if not blame:
                row.attempts -= 1
            elif row.attempts >= settings.job_attempts:
                row.status, row.finished_at = "failed", now()
                row.error = (
                    f"Its worker died on each of {row.attempts} attempts. "
                    "The fit may need more memory than a worker has."
                )
