"""From a solution to a result: its parameters, residuals, statistics and the warnings that any fit can have."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.errors import NotConverged
from service.datasets.schemas import Reading
from service.fitting.problem import FitProblem, Solution
from service.fitting.results.fit import FitResult, FittedParameter, Residual, Statistics
from service.schema import finite_or_none, with_nulls
from service.wording.notices import Notice
from service.wording.terms import in_words, parameter_in_words
from solvers.fitting.problem import Parameter, to_values
from solvers.fitting.uncertainty import Uncertainty
from solvers.fitting.validation import statistics

# A fit that explains less of the variance than this is probably of the wrong model.
POOR_R_SQUARED = 0.5
# Of a scan of types alone.
NO_NUMBERS = Statistics(observations=0, aad_pct=None, rmse=0.0, r_squared=None, sum_of_squares=0.0)


class Fitted(NamedTuple):
    """A fit's result, and the solution from which a comparison refits it."""

    result: FitResult
    solution: Solution | None = None


def summarise(
    solution: Solution,
    point_noun: str = "point",
    components: Sequence[str] = (),
    left_out: Sequence[int] = (),
    labels: Sequence[str] = (),
) -> FitResult:
    """What every fit reports. Its own kind then adds the fitted object. `components` name a mixture's parameters.

    The points that were `left_out` have residuals, but count in no statistic and no warning.
    Without `labels`, a warning counts the points from 1.
    """
    regression, uncertainty = solution.problem.regression, solution.uncertainty
    if (prediction := regression.at(solution.position)) is None:
        raise NotConverged("The model is undefined at the parameters that were found.")
    parameters = fitted_parameters(regression.parameters, solution.position, uncertainty)
    residuals = residual_rows(solution.problem.readings, prediction.values, uncertainty)
    result = result_of(parameters, [row for row in residuals if row.point not in left_out], uncertainty)
    labelled = {_label(each, components): parameters[each.name] for each in regression.parameters}
    result.warnings = status_notices(labelled) + _misfit_notices(result, point_noun, labels)
    result.residuals = residuals
    return result


def result_of(parameters: dict[str, FittedParameter], residuals: list[Residual], uncertainty: Uncertainty) -> FitResult:
    deviations = np.sqrt(np.diag(uncertainty.covariance))
    with np.errstate(all="ignore"):
        correlations = np.clip(uncertainty.covariance / np.outer(deviations, deviations), -1.0, 1.0)
    series = dict.fromkeys(row.series for row in residuals)
    return FitResult(
        parameters=parameters,
        correlations=[with_nulls(row) for row in correlations],
        statistics=_statistics_of_rows(residuals),
        statistics_by_series={
            name: _statistics_of_rows([row for row in residuals if row.series == name]) for name in series
        },
        degrees_of_freedom=uncertainty.degrees_of_freedom,
        residuals=residuals,
        warnings=[],
    )


def fitted_parameters(
    parameters: Sequence[Parameter], position: Floats, uncertainty: Uncertainty
) -> dict[str, FittedParameter]:
    values = to_values(parameters, position)
    deviations = np.sqrt(np.diag(uncertainty.covariance))
    with np.errstate(over="ignore"):
        lower, upper = (to_values(parameters, end) for end in uncertainty.ends)
    has_lower, has_upper = np.isfinite(uncertainty.ends)
    fitted = {}
    for k, parameter in enumerate(parameters):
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


def residual_rows(readings: Iterable[Reading], predicted: Floats, uncertainty: Uncertainty) -> list[Residual]:
    return [
        Residual(
            point=reading.point,
            series=reading.series,
            x=reading.x,
            observed=reading.observed,
            predicted=predicted[k],
            residual=reading.observed - predicted[k],
            standard_deviation=finite_or_none(uncertainty.deviations[k]),
            outlier=bool(uncertainty.outliers[k]),
        )
        for k, reading in enumerate(readings)
    ]


def statistics_of(observed: Floats, predicted: Floats) -> Statistics | None:
    """Over the observations that have a prediction, or None if none has."""
    known = np.isfinite(predicted)
    return Statistics(**statistics(observed[known], predicted[known])._asdict()) if known.any() else None


def statistics_by_series(problem: FitProblem, predicted: Floats) -> dict[str, Statistics]:
    by_series = {}
    for k, name in enumerate(problem.series):
        members = problem.regression.series == k
        if of_series := statistics_of(problem.regression.observed[members], predicted[members]):
            by_series[name] = of_series
    return by_series


def status_notices(parameters: dict[str, FittedParameter]) -> list[Notice]:
    """`parameters` are keyed by their names in words."""
    notices = []
    if names := [name for name, parameter in parameters.items() if parameter.status == "at_bound"]:
        message = f"The fit stopped at a bound of {', '.join(names)}. Widen the bound, or hold the parameter."
        notices.append(Notice(code="parameter_at_bound", message=message))
    if names := [name for name, parameter in parameters.items() if parameter.status == "undetermined"]:
        message = (
            f"These data cannot fix {', '.join(names)}: quite different values fit as well. Hold some, or measure more."
        )
        notices.append(Notice(code="parameter_undetermined", message=message))
    return notices


def _statistics_of_rows(rows: list[Residual]) -> Statistics:
    observed, predicted = np.array([row.observed for row in rows]), np.array([row.predicted for row in rows])
    return statistics_of(observed, predicted) or NO_NUMBERS


def _label(parameter: Parameter, components: Sequence[str]) -> str:
    """A reader would take the numbers in `tau.2.1` for a journal's, which count from 1. So names replace them."""
    names = ", ".join(components[k] for k in parameter.components) if components else ""
    if not names:
        return parameter_in_words(parameter.name)
    return f"{parameter_in_words(parameter.name.partition('.')[0])} ({names})"


def _misfit_notices(result: FitResult, point_noun: str, labels: Sequence[str]) -> list[Notice]:
    notices = []
    outliers = [
        f"{in_words(row.series)} of {point_noun} {labels[row.point] if labels else row.point + 1}"
        for row in result.residuals
        if row.outlier
    ]
    if outliers:
        message = f"Far from the fit: {', '.join(outliers[:12])}. Check them, or let them count for less."
        notices.append(Notice(code="outliers", message=message))
    r_squared = result.statistics.r_squared
    if r_squared is not None and r_squared < POOR_R_SQUARED:
        message = f"R² is only {r_squared:.2f}. Check the units, and what is held."
        notices.append(Notice(code="poor_fit", message=message))
    return notices
