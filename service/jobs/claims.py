"""How a job passes between the queue and its workers. A run that has lost its claim can write nothing."""

import math
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, delete, or_, select, update
from sqlalchemy.orm import Session

from service.settings import Settings
from service.store.database import Database
from service.store.tables import FitJobRow, WorkerRow, new_id, now

_IS_RUNNING = FitJobRow.status == "running"


class Claim(NamedTuple):
    job_id: str
    token: str
    request: dict[str, Any]
    estimated_work_s: float | None


def claim(database: Database, job_ids: list[str], worker: str) -> list[Claim]:
    """Only those that are still queued, so a job that two workers have seen still runs once."""
    if not job_ids:
        return []
    held = []
    with database.writing() as session:
        for job_id in job_ids:
            if (row := session.get(FitJobRow, job_id)) and row.status == "queued":
                held.append(Claim(job_id, new_id(), row.request, row.estimated_work_s))
                row.status = "running"
                row.claim = held[-1].token
                row.worker = worker
                row.attempts = row.attempts + 1
                row.started_at = row.heartbeat_at = now()
    return held


def renew(database: Database, worker: str, progress_by_token: Mapping[str, float]) -> set[str]:
    """Renew a worker's lease and those of its jobs. Returns the tokens of the claims that still hold."""
    with database.writing() as session:
        session.merge(WorkerRow(name=worker, heartbeat_at=now()))
        kept = set()
        for row in session.scalars(select(FitJobRow).where(_IS_RUNNING, FitJobRow.claim.in_(progress_by_token))):
            assert row.claim is not None
            row.heartbeat_at = now()
            row.progress = progress_by_token[row.claim]
            kept.add(row.claim)
        return kept


def finish(database: Database, held: Claim, outcome: Mapping[str, Any]) -> None:
    with database.writing() as session:
        mine = update(FitJobRow).where(FitJobRow.id == held.job_id, FitJobRow.claim == held.token)
        session.execute(mine.values(claim=None, finished_at=now(), **outcome))


def release_one(database: Database, settings: Settings, held: Claim) -> None:
    """Queue again a job whose process has died."""
    with database.writing() as session:
        _requeue(session, settings, FitJobRow.claim == held.token, blame=True)


def move_to_long_line(database: Database, settings: Settings, held: Claim, worked_s: float) -> None:
    """For a job that was taken for short. What it has worked so far becomes its estimate."""
    with database.writing() as session:
        mine = FitJobRow.claim == held.token
        session.execute(update(FitJobRow).where(mine).values(estimated_work_s=math.ceil(worked_s)))
        _requeue(session, settings, mine, blame=False)


def release(database: Database, settings: Settings, worker: str, blame: bool) -> None:
    """Queue again what a worker was running when it stopped. Only a crash counts against the job."""
    with database.writing() as session:
        _requeue(session, settings, FitJobRow.worker == worker, blame)
        session.execute(delete(WorkerRow).where(WorkerRow.name == worker))


def any_silent(database: Database, since: datetime) -> bool:
    jobs = select(FitJobRow.id).where(_IS_RUNNING, FitJobRow.heartbeat_at < since)
    workers = select(WorkerRow.name).where(WorkerRow.heartbeat_at < since)
    with database.reading() as session:
        return bool(session.scalar(select(jobs.exists() | workers.exists())))


def release_silent(session: Session, settings: Settings, since: datetime) -> None:
    _requeue(session, settings, FitJobRow.heartbeat_at < since, blame=True)
    session.execute(delete(WorkerRow).where(WorkerRow.heartbeat_at < since))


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


def _requeue(session: Session, settings: Settings, which: ColumnElement[bool], blame: bool) -> None:
    """A job keeps its place in the line."""
    for row in session.scalars(select(FitJobRow).where(_IS_RUNNING, which)):
        row.status, row.claim, row.dispatched_at, row.progress = "queued", None, None, 0.0
        row.heartbeat_at = now()
        if not blame:
            row.attempts -= 1
        elif row.attempts >= settings.job_attempts:
            row.status = "failed"
            row.finished_at = now()
            row.error = (
                f"Its worker died on each of {row.attempts} attempts. The fit may need more memory than a worker has."
            )
