"""Delete old fits that nobody has named and nothing uses."""

import json
import re
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.jobs.edits import log_edit
from service.jobs.fits import UNFINISHED
from service.store.database import Database
from service.store.tables import FitJobRow, FormulationRow

# Few enough that other writers are not held up.
FITS_AT_ONCE = 200
_ID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")


class OldFit(NamedTuple):
    id: str
    type: str
    status: str
    finished_at: datetime | None


def prune(database: Database, ended_before: datetime, dry_run: bool) -> list[OldFit]:
    """Returns what was deleted, or would be."""
    with database.reading() as session:
        found = [_described(row) for row in _unused(session, ended_before)]
    if dry_run:
        return found
    pruned = []
    for start in range(0, len(found), FITS_AT_ONCE):
        with database.writing() as session:
            # Asked again under the lock, since a fit may have been named or used in the meantime.
            for row in _unused(session, ended_before, [fit.id for fit in found[start : start + FITS_AT_ONCE]]):
                pruned.append(_described(row))
                log_edit(session, row, "pruned")
                session.delete(row)
    return pruned


def _unused(session: Session, ended_before: datetime, among: list[str] | None = None) -> list[FitJobRow]:
    wanted = [FitJobRow.name.is_(None), FitJobRow.status.not_in(UNFINISHED), FitJobRow.finished_at < ended_before]
    if among is not None:
        wanted.append(FitJobRow.id.in_(among))
    # A formulation names its fit in fit_id or, if release 0.2 saved it, in its notes. Any mention counts.
    used = set(_ID.findall(json.dumps(session.scalars(select(FormulationRow.document)).all()).lower()))
    rows = session.scalars(select(FitJobRow).where(*wanted).order_by(FitJobRow.finished_at, FitJobRow.id))
    return [row for row in rows if row.id not in used]


def _described(row: FitJobRow) -> OldFit:
    return OldFit(row.id, row.type, row.status, row.finished_at)
