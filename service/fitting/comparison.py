"""Rank a comparison's candidates by how well each predicts points that it did not see."""

import numpy as np

from models.errors import NotConverged
from service.fitting.options import share_of
from service.fitting.requests import Comparison, FitCandidate
from service.fitting.results.fit import (
    FitResult,
    Ranked,
)
from service.fitting.single_fit import fit_once, statistics_by_series
from solvers.fitting.problem import Progress
from solvers.fitting.validation import folds, predict_unseen

# The rest of a candidate's time goes to its refits.
FITTING_SHARE = 0.8


def compare(request: Comparison, progress: Progress) -> FitResult:
    count = len(request.candidates)
    ranking = [
        _ranked(candidate, request, share_of(progress, k / count, (k + 1) / count))
        for k, candidate in enumerate(request.candidates)
    ]
    ranking.sort(key=_worse_later)
    best = ranking[0]
    if best.fit is None:
        raise NotConverged(f"No candidate could be fitted. {best.error}")
    return FitResult(**dict(best.fit), ranking=ranking)


def _ranked(candidate: FitCandidate, request: Comparison, progress: Progress) -> Ranked:
    first = request.candidates[0].fit
    is_by_aad = first.type == "tie_lines" and first.weighting == "relative"
    entry = Ranked(
        label=candidate.label,
        parameter_count=len(candidate.fit.case().problem.parameters),
        cross_validated_error=None,
        error_measure="mean_aad_pct" if is_by_aad else "rmse",
    )
    try:
        case, optimum, summary = fit_once(candidate.fit, share_of(progress, 0.0, FITTING_SHARE))
    except NotConverged as error:
        entry.error = str(error)
        return entry
    groups = folds(case.problem, request.folds, request.seed)
    unseen = predict_unseen(case.problem, optimum.position, groups, share_of(progress, FITTING_SHARE, 1.0))
    entry.fit = summary
    entry.cross_validated_by_series = statistics_by_series(case, unseen)
    if not np.isfinite(unseen).all():
        entry.error = "A refit could not predict its held-out points."
    elif is_by_aad:
        aads = [each.aad_pct or 0.0 for each in entry.cross_validated_by_series.values()]
        entry.cross_validated_error = float(np.mean(aads))
    else:
        entry.cross_validated_error = float(np.sqrt(np.mean((unseen - case.problem.observed) ** 2)))
    return entry


def _worse_later(entry: Ranked) -> tuple[bool, bool, bool, float]:
    error = entry.cross_validated_error
    return entry.fit is None, entry.has_wrong_diagram, error is None, 0.0 if error is None else error
