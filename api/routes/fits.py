"""Fit job routes."""

import asyncio
import time
from contextlib import nullcontext
from typing import Annotated

from fastapi import Query, Response
from starlette.concurrency import run_in_threadpool

from api.replies import CSV, HTML, JSON, PLOTS, also, as_json, preferred, reply, wants_page, wants_plot, warning_headers
from api.routes.store import IfMatch, Search
from api.routing import Call, Limit, Offset, new_router, policy
from api.wire.conditional import digest_of
from service.fitting.requests import FitRequest, FitType
from service.jobs import fits
from service.jobs.edits import edition
from service.jobs.fits import FitRename
from service.planning.next_tubes import Plan, PlanRequest
from service.plots import FitView
from service.reports.page import fit_report
from service.reports.sections.figures import fit_plot
from service.schema import Page
from solvers.deadline import Abandoned

router = new_router("/v1/fits", "fits")

LONGEST_WAIT_S, POLL_S = 60, 0.1
Wait = Annotated[
    float, Query(ge=0, le=LONGEST_WAIT_S, description="Wait up to this many seconds for the job to finish.")
]
View = Annotated[
    FitView,
    Query(
        description="Of the plot. `scans` is the usual one for any fit, and `parity` is fitted against measured. "
        "`diagram` is a tie-line fit's diagram, as a plot or a table."
    ),
]
PlotPage = Annotated[int, Query(ge=1, le=1000, description="Of a campaign's plot, which has 24 scans to a page.")]


def _with_etag(job: fits.FitJob, status: int = 200, **headers: str) -> Response:
    """If-None-Match takes the whole tag, which moves with the job's progress. If-Match takes only the edition."""
    response = as_json(job, status, headers)
    response.headers["ETag"] = f'"{edition(job)}.{digest_of(response.body)}"'
    return response


@router.post("", status_code=202, response_model=fits.FitJob)
@policy("write", "light")
def submit_fit(body: FitRequest, call: Call) -> Response:
    """Queue a fit. The same request returns the same job, whatever its name; a failed or cancelled one is run again.

    Requests are compared by what they compute, with the seed and the models' version. `Location` has the job's address.

    A job with no name takes the new one. Otherwise that joins `other_names`, which holds up to 20, with the warning
    `already_fitted`. For a separate job, send another `seed`. Chemicals' names tell requests apart only in
    campaigns, tie-line fits and formulations with reference doses; elsewhere the earlier job is returned with its
    own names.
    """
    job = fits.submit(body, call.context)
    call.app.state.wake_workers()
    return _with_etag(job, 202, Location=f"/v1/fits/{job.id}")


@router.get("", response_model=Page[fits.FitJobSummary])
@policy("read", "light")
def list_fits(
    call: Call,
    limit: Limit = 100,
    offset: Offset = 0,
    status: fits.Status | None = None,
    kind: Annotated[FitType | None, Query(alias="type")] = None,
    search: Search = "",
) -> Response:
    """A page of jobs, newest first."""
    return as_json(fits.page(call.context.database, limit, offset, status, kind, search))


@router.get("/{job_id}", response_model=fits.FitJob, responses=also(CSV, *PLOTS, HTML))
@policy("read", "light")
async def read_fit(job_id: str, call: Call, wait_s: Wait = 0, view: View = "scans", page: PlotPage = 1) -> Response:
    """A job's progress and, once it has succeeded, its result, its residuals as a table, its plot or its report.

    The report goes to a caller that ranks `text/html` first, and is a 409 until the job has succeeded. Its `<pre
    id="request">` holds the request, which repeats the fit with no catalog and no dataset.
    """
    deadline = time.monotonic() + wait_s
    while time.monotonic() < deadline and not call.app.state.stopping:
        if await run_in_threadpool(fits.is_finished, call.context.database, job_id):
            break
        await asyncio.sleep(POLL_S)
        if await call.is_disconnected():
            raise Abandoned
    async with call.turn() if wants_plot(call) or wants_page(call) else nullcontext():
        return await run_in_threadpool(_present, job_id, call, view, page)


def _present(job_id: str, call: Call, view: FitView, page: int) -> Response:
    job = fits.read(call.context.database, job_id)
    if wants_page(call):
        return Response(fit_report(job), headers=warning_headers(fits.finished_result(job).warnings), media_type=HTML)
    if preferred(call, (JSON, CSV, *PLOTS)) == JSON:
        return _with_etag(job, Vary="Accept")
    result = fits.finished_result(job)
    # Asked for before the plot too, so that a fit with no diagram is refused either way.
    rows = fits.diagram_rows(result) if view == "diagram" else None
    return reply(call, result, lambda: rows or fits.residual_rows(result), fit_plot(job.request, result, view, page))


@router.patch("/{job_id}", response_model=fits.FitJob)
@policy("write", "light")
def rename_fit(job_id: str, body: FitRename, call: Call, if_match: IfMatch = None) -> Response:
    """Change what a job is called. Its ETag goes stale when it is edited or ends."""
    return _with_etag(fits.rename(call.context.database, job_id, body, if_match))


@router.post("/{job_id}/cancel", response_model=fits.FitJob)
@policy("write", "light")
def cancel_fit(job_id: str, call: Call, if_match: IfMatch = None) -> Response:
    """Stop a queued or running job."""
    return _with_etag(fits.cancel(call.context.database, job_id, if_match))


@router.delete("/{job_id}", status_code=204)
@policy("write", "light")
def delete_fit(job_id: str, call: Call, if_match: IfMatch = None) -> None:
    """Stop a job and forget it, under all its names."""
    fits.delete(call.context.database, job_id, if_match)


@router.post("/{job_id}/plan", response_model=Plan)
@policy("read", "heavy")
def plan_tubes(job_id: str, body: PlanRequest, call: Call) -> Response:
    """From a finished scan fit: the probability of Type III, and the salinities to pipette next."""
    return as_json(fits.plan_next(call.context.database, job_id, body))
