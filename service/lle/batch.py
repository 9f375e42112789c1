"""Flash many feeds of one system. Each has its own status, so one bad feed spoils no other."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from service.context import Context
from service.errors import check_limit
from service.lle.activity_models.unifac import UnifacModel
from service.lle.band import Prediction, band_of
from service.lle.boiling import boiling_of
from service.lle.components import Identity
from service.lle.flash import model_notices, why_not_converged
from service.lle.results import Liquid, Residuals, Stability, equilibria
from service.lle.system import PhaseSearch, System, SystemRequest
from service.quantities import Basis, feed_problem
from service.schema import Numbers, Result, Switch
from service.wording.notices import Notice
from solvers.lle.flash import flash
from solvers.lle.stability import UNSTABLE_BELOW

# Only this many of a batch's liquids are checked for being a gas, since each check runs in Python.
LIQUIDS_CHECKED = 200


class LleBatchRequest(SystemRequest):
    feeds: Annotated[list[Numbers], Field(fail_fast=True)]
    feed_basis: Basis = "mole"
    phase_search: PhaseSearch = "global"
    with_prediction: Switch = False
    """For UNIFAC: give each feed its error band. That takes a further flash with each table."""


class FeedResult(Result):
    """As a single flash when the status is `ok`; otherwise there are no phases, and `detail` says why."""

    status: Literal["ok", "invalid_feed", "not_converged"]
    detail: str | None = None
    phases: list[Liquid]
    stability: Stability | None = None
    residuals: Residuals | None = None
    gibbs_mixing_rt: float | None = None
    prediction: Prediction | None = None
    bubble_pressure_mpa: float | None = None


class LleBatchResult(Result):
    components: list[str]
    results: list[FeedResult]
    identities: list[Identity] = []
    """Of the components that were looked up."""
    warnings: list[Notice]


def batch(request: LleBatchRequest, context: Context) -> dict[str, Any]:
    """Plain data in the shape of `LleBatchResult`: building its objects would cost more than the flashes."""
    check_limit(len(request.feeds), context.settings.max_feeds, "feeds", "feeds")
    system = request.system(context, [request.feed_basis])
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
        "identities": [identity.model_dump() for identity in system.components.identities],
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
    boiling = boiling_of(system.mixture, system.at, found)
    notices += boiling.notices
    for row in np.flatnonzero(np.isfinite(boiling.bubble_pressures_mpa)).tolist():
        answers[row]["bubble_pressure_mpa"] = float(boiling.bubble_pressures_mpa[row])
    if request.with_prediction and isinstance(system.model, UnifacModel):
        band = band_of(system.model, system.at, mole_fractions, found)
        notices += band.notices()
        shared = band.prediction(slice(0)).model_dump()
        for answer, spread, limit in zip(answers, band.spreads.tolist(), band.limits.tolist(), strict=True):
            answer["prediction"] = shared | {"spread": spread, "rmsd_limit_90": limit}
    elif request.with_prediction:
        notices.append(Notice(code="no_effect", message="with_prediction applies only to UNIFAC."))
    failed = {"status": "not_converged", "detail": why_not_converged(system, request.phase_search), "phases": []}
    return [answer if answer["phases"] else failed for answer in answers], notices
