"""The order of queued jobs. Short fits and long ones each have a line, so that neither waits for the other."""

from typing import NamedTuple

from sqlalchemy import ColumnElement, Select, func, select
from sqlalchemy.orm import Session

from service.errors import Busy
from service.store.database import Database
from service.store.tables import FitJobRow, WorkerRow, now

# The most processor time that a short fit is estimated to take.
SHORT_S = 5.0

_IN_ORDER = select(FitJobRow.id).where(FitJobRow.status == "queued").order_by(FitJobRow.queued_at, FitJobRow.id)


class QueueState(NamedTuple):
    workers: int
    oldest_queued_s: float | None


def is_short(estimated_work_s: float | None) -> bool:
    """An earlier release's job has no estimate, and counts as long."""
    return estimated_work_s is not None and estimated_work_s <= SHORT_S


def _line(short: bool) -> Select[str]:
    has_little_work: ColumnElement[bool] = func.coalesce(FitJobRow.estimated_work_s <= SHORT_S, False)
    return _IN_ORDER.where(has_little_work if short else ~has_little_work)


def check_room(session: Session, estimated_work_s: float, most_queued: int) -> None:
    short = is_short(estimated_work_s)
    if len(session.scalars(_line(short)).all()) >= most_queued:
        kind = "short" if short else "long"
        raise Busy(f"{most_queued} {kind} fits are already queued. Try again when some have finished.")


def next_jobs(database: Database, most_short: int, most_long: int) -> list[str]:
    with database.reading() as session:
        return [*session.scalars(_line(True).limit(most_short)), *session.scalars(_line(False).limit(most_long))]


def all_queued(database: Database) -> list[str]:
    with database.reading() as session:
        return list(session.scalars(_IN_ORDER))


def positions(session: Session) -> dict[str, int]:
    """Each queued job's place in its line, from 1."""
    return {job: place for short in (True, False) for place, job in enumerate(session.scalars(_line(short)), 1)}


def count_by_status(database: Database) -> dict[str, int]:
    with database.reading() as session:
        return dict(session.execute(select(FitJobRow.status, func.count()).group_by(FitJobRow.status)).all())


def queue_state(database: Database) -> QueueState:
    """By one query, since /health asks it of a server that may be busy."""
    # A job that has come back to the queue has waited only since its last heartbeat.
    waiting_since = func.coalesce(FitJobRow.heartbeat_at, FitJobRow.queued_at)
    live = select(func.count()).select_from(WorkerRow).scalar_subquery()
    both = select(live, func.min(waiting_since)).where(FitJobRow.status == "queued")
    with database.reading() as session:
        workers, oldest = session.execute(both).one()
    return QueueState(workers, None if oldest is None else max((now() - oldest).total_seconds(), 0.0))
