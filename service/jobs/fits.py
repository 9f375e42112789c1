"""Submit, read, list, rename, cancel and delete fit jobs. The job's row is the only truth."""

from datetime import datetime
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Field
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.context import Context
from service.errors import Conflict, NotFound
from service.fitting.campaign.schema import CompletedCampaignFit
from service.fitting.requests import MODEL_VERSION, FitRequest, FitType, complete_request, stored_request, work_of
from service.fitting.results.fit import FitResult
from service.fitting.scan.schema import CompletedScanFit
from service.fitting.work import Work
from service.jobs.cache_key import cache_key
from service.jobs.edits import check_unchanged, editable_state, log_edit
from service.jobs.headlines import FitHeadline, headlines_of
from service.jobs.queue import check_room, positions
from service.jobs.sources import FitSource, add_sources, reading_doubts, sources_of
from service.planning.fitted_campaign import FittedCampaign
from service.planning.next_tubes import Plan, PlanRequest, plan
from service.schema import Name, Page, Result, Schema, as_typed
from service.store.changes import Action, current_author
from service.store.database import Database
from service.store.documents import name_key
from service.store.tables import FitJobRow, now
from service.wording.notices import Notice, distinct
from service.wording.terms import in_figures

MAX_OTHER_NAMES = 20
# An estimate of work is rough, so one that reaches this share of the time limit is warned of.
NEAR_THE_LIMIT = 0.7
Status: TypeAlias = Literal["queued", "running", "succeeded", "failed", "cancelled"]

UNFINISHED = ("queued", "running")


class FitRename(Schema):
    name: Name
    other_names: Annotated[list[Name], Field(max_length=MAX_OTHER_NAMES)] | None = None
    """Without it, they stay as they are."""


def set_names(row: FitJobRow, name: str, other_names: list[str]) -> None:
    row.name = name
    row.other_names = [each for each in dict.fromkeys(other_names) if each != name]
    row.name_keys = "\n".join(map(name_key, [name, *row.other_names]))


def add_name(row: FitJobRow, name: str | None) -> list[Notice]:
    """A job keeps its first name. The notices are for whoever brought this one."""
    if name is None or name == row.name:
        return []
    if row.name is None:
        set_names(row, name, [])
        return []
    if name in row.other_names or len(row.other_names) < MAX_OTHER_NAMES:
        set_names(row, row.name, [*row.other_names, name])
        outcome = f"It keeps that name, and is also listed as {name!r}."
    else:
        outcome = f"It has {MAX_OTHER_NAMES} other names already, so {name!r} is not kept."
    return [Notice(code="already_fitted", message=f"This is the same fit as {row.name!r}. {outcome}")]


class FitJobSummary(Result):
    id: str
    name: str | None = None
    other_names: list[str] = []
    """Under which the same fit was posted later."""
    type: FitType
    status: Status
    progress: float
    """From 0 to 1. It rises with each stage of the search, and between stages with the work done."""
    queue_position: int | None = None
    """While it is queued: 1 if it is the next to start. Short fits and long ones each have a line of their own."""
    estimated_work_s: float | None = None
    """A rough guess at the processor time that it takes. With 5 s or less, it is a short fit."""
    headline: FitHeadline | None = None
    """Its main figures, once it has succeeded."""
    error: str | None
    attempts: int
    model_version: int
    version: int = 1
    """Counts what callers have done to it: posted, named or cancelled it. `/v1/history` lists each."""
    requested_by: str | None = None
    """The name of the key whose post started it. Null if that was before release 0.3."""
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None


class FitJob(FitJobSummary):
    request: FitRequest
    """With every property and observation written out. Post it again to repeat the fit anywhere."""
    result: FitResult | None
    warnings: list[Notice]
    """About the request. The result has these too, with its own.

    A post is answered with its own. The job keeps those of the latest, unless that only repeated `request`.
    """
    sources: list[FitSource] = []
    """The stored datasets that it was posted with, and how their sheets were read."""
    cache_key: str = ""
    """A hash of `request` without its names, and of `model_version`."""
    computed_by: str | None = None
    """The release of Winsor that computed `result`."""


def submit(request: FitRequest, context: Context) -> FitJob:
    """The same request gets the same job, whatever its name. One that failed or was cancelled is queued again."""
    notices: list[Notice] = []
    completed = complete_request(request, context, notices)
    key = cache_key(completed)
    sources = sources_of(request, context.database)
    notices += reading_doubts(sources, completed)
    work = work_of(completed)
    estimated_s = as_typed(work.seconds, digits=2)
    with context.database.writing() as session:
        row = session.scalar(select(FitJobRow).where(FitJobRow.cache_key == key))
        before = editable_state(row) if row else None
        action: Action = "updated"
        if row is None or row.status in ("failed", "cancelled"):
            action = "requeued" if row else "created"
            check_room(session, estimated_s, context.settings.max_queued_jobs)
            if row is None:
                row = _new_row(completed, key)
                session.add(row)
            row.status = "queued"
            row.progress = 0.0
            row.attempts = 0
            row.requested_by = current_author().name
            row.error = row.claim = row.dispatched_at = row.started_at = row.heartbeat_at = row.finished_at = None
            row.queued_at = now()
            row.estimated_work_s = estimated_s
        # The written-out request assumes nothing, but the numbers in it still rest on what its first post assumed.
        if action == "created" or not _is_alike(request, completed):
            row.warnings = [notice.model_dump() for notice in distinct(notices)]
        about_the_name = add_name(row, request.name)
        add_sources(row, sources)
        session.flush()
        log_edit(session, row, action, before)
        job = _job(session, row)
    job = _with_request_warnings(job, distinct(notices))
    job.warnings += about_the_name + _renamed_notices(job.request, completed)
    if job.status in UNFINISHED:
        job.warnings += _time_notices(work, context.settings.fit_time_limit_s)
    return job


def _time_notices(work: Work, limit_s: float) -> list[Notice]:
    if work.seconds < NEAR_THE_LIMIT * limit_s:
        return []
    message = (
        f"This fit may take about {in_figures(work.seconds, 2)} s of processor time, and this server stops a fit "
        f"at {limit_s:g} s. {work.advice}"
    )
    return [Notice(code="may_pass_time_limit", message=message)]


def _is_alike(one: FitRequest, other: FitRequest) -> bool:
    return one.model_dump(exclude={"name"}) == other.model_dump(exclude={"name"})


def _with_request_warnings(job: FitJob, notices: list[Notice]) -> FitJob:
    """Two requests can come to the same numbers by other assumptions, so each caller is told of its own."""
    result = job.result
    if result is not None:
        of_the_fit = [notice for notice in result.warnings if notice not in job.warnings]
        result = result.model_copy(update={"warnings": distinct(notices + of_the_fit)})
    return job.model_copy(update={"warnings": notices, "result": result})


def _new_row(completed: FitRequest, key: str) -> FitJobRow:
    return FitJobRow(
        cache_key=key,
        type=completed.type,
        model_version=MODEL_VERSION,
        request=completed.model_dump(mode="json", exclude={"name"}, exclude_none=True),
    )


def _renamed_notices(stored: FitRequest, posted: FitRequest) -> list[Notice]:
    """Two requests with one key can differ only in what things are called."""
    if _is_alike(stored, posted):
        return []
    message = (
        "The same numbers were fitted before, with other names for the chemicals. The result and the report have "
        "those names. To have yours, delete that fit, or give this one another seed."
    )
    return [Notice(code="already_fitted", message=message)]


def read(database: Database, job_id: str) -> FitJob:
    with database.reading() as session:
        return _job(session, _row(session, job_id))


def is_finished(database: Database, job_id: str) -> bool:
    with database.reading() as session:
        return _row(session, job_id).status not in UNFINISHED


def page(
    database: Database, limit: int, offset: int, status: Status | None, kind: FitType | None = None, search: str = ""
) -> Page[FitJobSummary]:
    wanted = [FitJobRow.name_keys.contains(name_key(search), autoescape=True)]
    if status:
        wanted.append(FitJobRow.status == status)
    if kind:
        wanted.append(FitJobRow.type == kind)
    newest_first = select(FitJobRow).where(*wanted).order_by(FitJobRow.created_at.desc(), FitJobRow.id)
    with database.reading() as session:
        total = session.scalar(select(func.count()).select_from(FitJobRow).where(*wanted)) or 0
        rows = session.scalars(newest_first.limit(limit).offset(offset))
        items = [FitJobSummary.model_validate(row, from_attributes=True) for row in rows]
        places = positions(session)
        headlines = headlines_of(session, [item.id for item in items])
        for item in items:
            item.queue_position, item.headline = places.get(item.id), headlines.get(item.id)
        return Page(items=items, total=total, limit=limit, offset=offset)


def rename(database: Database, job_id: str, names: FitRename, if_match: str | None = None) -> FitJob:
    with database.writing() as session:
        row = _row(session, job_id)
        before = editable_state(row)
        check_unchanged(row, if_match)
        set_names(row, names.name, row.other_names if names.other_names is None else names.other_names)
        log_edit(session, row, "updated", before)
        return _job(session, row)


def cancel(database: Database, job_id: str, if_match: str | None = None) -> FitJob:
    with database.writing() as session:
        row = _row(session, job_id)
        check_unchanged(row, if_match)
        if row.status in UNFINISHED:
            row.status = "cancelled"
            row.claim = None
            row.finished_at = now()
            log_edit(session, row, "cancelled")
        elif row.status != "cancelled":
            raise Conflict(f"The job has already {row.status}.")
        return _job(session, row)


def delete(database: Database, job_id: str, if_match: str | None = None) -> None:
    """A running job's worker stops when it finds the row gone."""
    with database.writing() as session:
        row = _row(session, job_id)
        check_unchanged(row, if_match)
        log_edit(session, row, "deleted")
        session.delete(row)


def _row(session: Session, job_id: str) -> FitJobRow:
    if (row := session.get(FitJobRow, job_id.replace("\x00", " "))) is None:
        raise NotFound(f"There is no fit job {job_id[:80]!r}.")
    return row


def _job(session: Session, row: FitJobRow) -> FitJob:
    stored = FitJob.model_fields.keys() - {"queue_position", "headline"}
    fields: dict[str, Any] = {name: getattr(row, name) for name in stored}
    if row.status == "queued":
        # It may have started since its row was read.
        fields["queue_position"] = positions(session).get(row.id, 1)
    fields["request"] = stored_request(row.request | {"name": row.name})
    # The result is loaded after the status, and the job may finish in between.
    if row.status != "succeeded":
        fields["result"] = None
    else:
        fields["headline"] = headlines_of(session, [row.id]).get(row.id)
    job = FitJob.model_validate(fields)
    return _with_request_warnings(job, job.warnings)


def finished_result(job: FitJob) -> FitResult:
    if job.result is None:
        raise Conflict(f"The job is {job.status}, so it has no result.")
    return job.result


def residual_rows(result: FitResult) -> list[dict[str, object]]:
    return [row.model_dump(exclude=None if result.campaign else {"scan"}) for row in result.residuals]


def diagram_rows(result: FitResult) -> list[dict[str, object]]:
    if not (rows := result.tie_lines.rows() if result.tie_lines else []):
        raise Conflict(
            "This fit has no diagram. A fit of an activity model to the tie lines of two or three components has one, "
            "unless release 0.1 made it. Leave view out."
        )
    return rows


def plan_next(database: Database, job_id: str, request: PlanRequest) -> Plan:
    job = read(database, job_id)
    if not isinstance(job.request, CompletedScanFit):
        raise Conflict(f"This needs a salinity_scan fit, and that job is a {job.type}. A campaign has plan_scans.")
    return plan(job.request, finished_result(job), request)


def fitted_campaign(database: Database, job_id: str) -> FittedCampaign:
    job = read(database, job_id)
    if not isinstance(job.request, CompletedCampaignFit):
        raise Conflict(
            f"This needs a campaign fit, and that job is a {job.type}. One scan can be fitted as a campaign."
        )
    return FittedCampaign(job.request, finished_result(job))
