"""Delete old fits that nobody has named and nothing uses."""

import json
import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple, TypeAlias

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from service.jobs.edits import log_edit
from service.jobs.fits import UNFINISHED
from service.schema import as_typed
from service.store.database import Database
from service.store.tables import FitJobRow, FormulationRow

# Few enough that other writers are not held up.
FITS_AT_ONCE = 200
_ID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")
# Values are compared to the first count of digits, since a spreadsheet drops their last ones.
MATCHED_DIGITS, ROUND_DIGITS = 11, 6

# A formulation that holds one of these came from the fit.
Marks: TypeAlias = set[str | float]


class OldFit(NamedTuple):
    id: str
    type: str
    status: str
    finished_at: datetime | None


def prune(database: Database, ended_before: datetime, dry_run: bool) -> list[OldFit]:
    """Returns what was deleted, or would be."""
    with database.reading() as session:
        old = _old(session, ended_before)
        marks = {row.id: _marks_of_fit(session, row.id) for row in old}
        found = [_described(row) for row in _unused(session, old, marks)]
    if dry_run:
        return found
    pruned = []
    for start in range(0, len(found), FITS_AT_ONCE):
        among = FitJobRow.id.in_([fit.id for fit in found[start : start + FITS_AT_ONCE]])
        with database.writing() as session:
            # Asked again under the lock, since a fit may have been named or used in the meantime.
            for row in _unused(session, _old(session, ended_before, among), marks):
                pruned.append(_described(row))
                log_edit(session, row, "pruned")
                session.delete(row)
    return pruned


def _old(session: Session, ended_before: datetime, *also: ColumnElement[bool]) -> Sequence[FitJobRow]:
    wanted = FitJobRow.name.is_(None), FitJobRow.status.not_in(UNFINISHED), FitJobRow.finished_at < ended_before
    return session.scalars(select(FitJobRow).where(*wanted, *also).order_by(FitJobRow.finished_at, FitJobRow.id)).all()


def _unused(session: Session, rows: Sequence[FitJobRow], marks: Mapping[str, Marks]) -> list[FitJobRow]:
    saved = session.scalars(select(FormulationRow.document)).all()
    # A formulation names its fit in fit_id or, if release 0.2 saved it, in its notes. Any mention counts.
    held = {*_ID.findall(json.dumps(saved).lower()), *_unround_numbers(saved)}
    return [row for row in rows if held.isdisjoint(marks[row.id])]


def _marks_of_fit(session: Session, job_id: str) -> Marks:
    """Its id, and the values that it fitted to any of its formulations."""
    stored = session.execute(select(FitJobRow.request, FitJobRow.result).where(FitJobRow.id == job_id)).first()
    if stored is None or stored.result is None:
        return {job_id}
    fitted = []
    for summary in _summaries(stored.result):
        if formulation := summary.get("formulation"):
            fitted += [parameter["value"] for parameter in summary["parameters"].values()]
            # A campaign's is moved to the formulation's own state, so it is not among the parameters.
            fitted.append(formulation["model"].get("optimum_salinity"))
    return {job_id, *(_unround_numbers(fitted) - _unround_numbers(stored.request))}


def _summaries(result: dict[str, Any]) -> list[dict[str, Any]]:
    """With the fit that has no partitioning, and those of a comparison's candidates."""
    candidates = [ranked.get(part) for ranked in result.get("ranking", []) for part in ("fit", "all_at_interface")]
    return [summary for summary in (result, result.get("all_at_interface"), *candidates) if summary]


def _unround_numbers(value: object) -> set[float]:
    """A value that was typed, or that ended at a bound, is round, and other fits may well have it too."""
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return {number for each in value for number in _unround_numbers(each)}
    if isinstance(value, float) and (number := as_typed(value, MATCHED_DIGITS)) != as_typed(value, ROUND_DIGITS):
        return {number}
    return set()


def _described(row: FitJobRow) -> OldFit:
    return OldFit(row.id, row.type, row.status, row.finished_at)
