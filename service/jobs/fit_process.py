"""A process that computes one fit. It never touches the store: it tells its worker of its progress and its outcome."""

import logging
import os
import time
from concurrent.futures import ThreadPoolExecutor, wait
from multiprocessing.connection import Connection
from typing import Any, NamedTuple, TypeAlias

from models.errors import InvalidState, NotConverged
from service import VERSION
from service.errors import ServiceError
from service.fitting.requests import run_fit, stored_request, work_of
from service.jobs.claims import Claim
from service.jobs.queue import SHORT_S
from solvers.fitting.problem import Progress

# What is written to the job's row when it ends.
Outcome: TypeAlias = dict[str, Any]

# Fits yield the cores to flashes.
NICENESS = 10
REPORT_S = 0.5

log = logging.getLogger("winsor.jobs")


class Report(NamedTuple):
    progress: float
    worked_s: float


def compute(held: Claim, limit_s: float, worker: Connection, inherited: list[Connection]) -> None:
    """Sends a Report twice a second, and then an Outcome. If the worker has gone, that fails and ends the fit."""
    for connection in inherited:
        connection.close()
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    reported = 0.0

    def note(share: float) -> None:
        nonlocal reported
        reported = max(reported, share)

    try:
        fit = ThreadPoolExecutor(1).submit(outcome_of, held, note)
        while not wait([fit], min(REPORT_S, limit_s)).done and (worked_s := time.process_time()) < limit_s:
            worker.send(Report(shown_progress(reported, worked_s, held.estimated_work_s or SHORT_S), worked_s))
        worker.send(fit.result() if fit.done() else _out_of_time(held, limit_s))
    finally:
        # An orderly exit would wait for the fit's thread.
        os._exit(0)


def shown_progress(reported: float, worked_s: float, estimated_s: float) -> float:
    """A search cannot tell how long its present step will take, so the work done counts toward half of what is left."""
    return 0.99 * (reported + 0.5 * (1.0 - reported) * worked_s / (worked_s + estimated_s))


def outcome_of(held: Claim, progress: Progress) -> Outcome:
    try:
        result = run_fit(stored_request(held.request), progress).model_dump(mode="json")
    except (ServiceError, InvalidState, NotConverged) as error:
        return {"status": "failed", "error": str(error)}
    except Exception as error:
        log.exception("fit raised", extra={"job_id": held.job_id})
        return {
            "status": "failed",
            "error": f"The fit stopped on an unexpected {type(error).__name__}. The worker's log has the details.",
        }
    return {"status": "succeeded", "progress": 1.0, "result": result, "computed_by": VERSION}


def _out_of_time(held: Claim, limit_s: float) -> Outcome:
    advice = work_of(stored_request(held.request)).advice
    return {"status": "failed", "error": f"The fit passed the time limit of {limit_s:g} s of processor time. {advice}"}
