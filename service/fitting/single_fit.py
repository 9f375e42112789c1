"""Solve one fit, and sum up its parameters, residuals and warnings."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from service.fitting.options import FitProblem
from service.fitting.requests import SingleFit
from service.fitting.results.fit import (
    NO_NUMBERS,
    FitSummary,
    FittedParameter,
    Residual,
    Statistics,
    status_notices,
    summarise,
)
from service.lle.components import Component
from service.schema import finite_or_none, with_nulls
from service.wording.notices import Notice
from service.wording.terms import in_words
from solvers.fitting.problem import Problem, Progress
from solvers.fitting.search import Optimum
from solvers.fitting.uncertainty import Uncertainty

# A fit that explains less of the variance than this is probably of the wrong model.
POOR_R_SQUARED = 0.5
POINT_NOUNS = {"salinity_scan": "tube", "tie_lines": "tie line"}


class Fit(NamedTuple):
    case: FitProblem
    optimum: Optimum
    summary: FitSummary


def fit_once(request: SingleFit, progress: Progress) -> Fit:
    case, optimum, uncertainty, fields, notices = request.solve(progress)
    problem = case.problem
    prediction = problem.at(optimum.position)
    assert prediction is not None
    parameters = _parameters(problem, optimum.position, uncertainty)
    overall = summarise(problem.observed, prediction.values) or NO_NUMBERS
    deviations = np.sqrt(np.diag(uncertainty.covariance))
    with np.errstate(all="ignore"):
        correlations = np.clip(uncertainty.covariance / np.outer(deviations, deviations), -1.0, 1.0)
    residuals = [
        Residual(
            point=reading.point,
            series=reading.series,
            x=reading.x,
            observed=reading.observed,
            predicted=predicted,
            residual=reading.observed - predicted,
            standard_deviation=finite_or_none(spread),
            outlier=outlier,
        )
        for reading, predicted, spread, outlier in zip(
            case.readings, prediction.values, uncertainty.deviations, uncertainty.outliers.tolist(), strict=True
        )
    ]
    summary = FitSummary(
        parameters=parameters,
        correlations=[with_nulls(row) for row in correlations],
        statistics=overall,
        statistics_by_series=statistics_by_series(case, prediction.values),
        degrees_of_freedom=uncertainty.degrees_of_freedom,
        residuals=residuals,
        warnings=[
            *_notices(
                _labelled(parameters, problem, fields.get("components")),
                residuals,
                overall,
                POINT_NOUNS.get(request.type, "point"),
            ),
            *notices,
        ],
        **fields,
    )
    return Fit(case, optimum, summary)


def _parameters(problem: Problem, position: Floats, uncertainty: Uncertainty) -> dict[str, FittedParameter]:
    values, deviations = problem.to_values(position), np.sqrt(np.diag(uncertainty.covariance))
    with np.errstate(over="ignore"):
        lower, upper = (problem.to_values(end) for end in uncertainty.ends)
    has_lower, has_upper = np.isfinite(uncertainty.ends)
    fitted = {}
    for k, parameter in enumerate(problem.parameters):
        if uncertainty.at_bound[k] or uncertainty.undetermined[k]:
            fitted[parameter.name] = FittedParameter(
                value=values[k],
                standard_error=None,
                interval=None,
                status="at_bound" if uncertainty.at_bound[k] else "undetermined",
                at_least=lower[k] if has_lower[k] and not has_upper[k] else None,
                at_most=upper[k] if has_upper[k] and not has_lower[k] else None,
            )
        else:
            error = deviations[k] * (values[k] if parameter.logarithmic else 1.0)
            fitted[parameter.name] = FittedParameter(
                value=values[k], standard_error=error, interval=[lower[k], upper[k]], status="determined"
            )
    return fitted


def statistics_by_series(case: FitProblem, predicted: Floats) -> dict[str, Statistics]:
    members = {name: case.problem.series == k for k, name in enumerate(case.series)}
    return {
        name: found
        for name, chosen in members.items()
        if (found := summarise(case.problem.observed[chosen], predicted[chosen]))
    }


def _labelled(
    parameters: dict[str, FittedParameter], problem: Problem, components: list[Component] | None
) -> dict[str, FittedParameter]:
    """A reader would take the numbers in `tau.2.1` for a journal's, which count from 1. So the names follow them."""
    labelled = {}
    for each in problem.parameters:
        names = ", ".join(components[k].name for k in each.components) if components else ""
        labelled[f"{each.name} ({names})" if names else each.name] = parameters[each.name]
    return labelled


def _notices(
    parameters: dict[str, FittedParameter], residuals: list[Residual], overall: Statistics, noun: str
) -> list[Notice]:
    notices = status_notices(parameters)
    if outliers := [f"{in_words(each.series)} of {noun} {each.point + 1}" for each in residuals if each.outlier]:
        notices.append(
            Notice(
                code="outliers",
                message=f"Far from the fit: {', '.join(outliers[:12])}. Check them, or use a robust loss.",
            )
        )
    if overall.r_squared is not None and overall.r_squared < POOR_R_SQUARED:
        notices.append(
            Notice(
                code="poor_fit",
                message=f"R² is only {overall.r_squared:.2f}. Check the units, and what is held.",
            )
        )
    return notices
