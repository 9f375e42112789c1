"""Flash many feeds of one system. Each has its own status, so one bad feed spoils no other."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from service.errors import check_limit
from service.lle.flash import model_notices, why_not_converged
from service.lle.results import Liquid, Residuals, Stability, equilibria
from service.lle.system import PhaseSearch, System, SystemRequest
from service.quantities import Basis, feed_problem
from service.schema import Numbers, Result
from service.settings import Settings
from service.wording.notices import Notice
from solvers.lle.flash import flash
from solvers.lle.stability import UNSTABLE_BELOW

# Only this many of a batch's liquids are checked for being a gas, since each check runs in Python.
LIQUIDS_CHECKED = 200


class LleBatchRequest(SystemRequest):
    feeds: Annotated[list[Numbers], Field(fail_fast=True)]
    feed_basis: Basis = "mole"
    phase_search: PhaseSearch = "global"


class FeedResult(Result):
    """As a single flash when the status is `ok`; otherwise there are no phases, and `detail` says why."""

    status: Literal["ok", "invalid_feed", "not_converged"]
    detail: str | None = None
    phases: list[Liquid]
    stability: Stability | None = None
    residuals: Residuals | None = None
    gibbs_mixing_rt: float | None = None


class LleBatchResult(Result):
    components: list[str]
    results: list[FeedResult]
    warnings: list[Notice]


def batch(request: LleBatchRequest, settings: Settings) -> dict[str, Any]:
    """Plain data in the shape of `LleBatchResult`: building its objects would cost more than the flashes."""
    check_limit(len(request.feeds), settings.max_feeds, "feeds", "feeds")
    system = request.system(settings)
    problems = [feed_problem(feed, len(system.components)) for feed in request.feeds]
    valid = [feed for feed, problem in zip(request.feeds, problems, strict=True) if problem is None]
    answers, notices = _flash_valid(request, system, valid) if valid else ([], [])
    in_turn = iter(answers)
    return {
        "components": system.components.names,
        "results": [
            {"status": "invalid_feed", "detail": problem, "phases": []} if problem else next(in_turn)
            for problem in problems
        ],
        "warnings": [notice.model_dump() for notice in system.notices + notices],
    }


def _flash_valid(
    request: LleBatchRequest, system: System, feeds: list[list[float]]
) -> tuple[list[dict[str, Any]], list[Notice]]:
    mole_fractions = system.components.mole_fractions(np.array(feeds), request.feed_basis)
    found = flash(system.mixture, mole_fractions, system.search(request.phase_search))
    notices = model_notices(system, found.compositions[found.amounts > 0.0][:LIQUIDS_CHECKED])
    if metastable := int((found.distance < UNSTABLE_BELOW).sum()):
        message = f"{metastable} of the splits are metastable; see each one's stability."
        notices.append(Notice(code="metastable", message=message))
    answers = equilibria(system, found)
    for answer in answers:
        answer["status"] = "ok"
    failed = {"status": "not_converged", "detail": why_not_converged(system, request.phase_search), "phases": []}
    return [answer if answer["phases"] else failed for answer in answers], notices
