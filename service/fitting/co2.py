"""Refit the nine coefficients of the CO2 tension correlation, and validate the refit."""

from typing import Annotated, Literal

import numpy as np

from models.arrays import Floats, Integers
from models.ift.co2 import tension
from service.context import Context
from service.datasets.saved import load_observations
from service.datasets.schemas import SOME, MeasuredTension, Reading
from service.fitting.options import FitOptions
from service.fitting.parameters import Placed, free_placed, parameters_of, with_parameters
from service.fitting.problem import FitProblem, Solution, assemble, share_of, solve
from service.fitting.results.fit import Statistics, Validation
from service.fitting.summary import Fitted, statistics_of, summarise
from service.ift.co2 import Co2Coefficients
from service.schema import Switch, between, narrowed
from service.wording.notices import Notice
from solvers.fitting.problem import Parameter, Prediction, Progress
from solvers.fitting.validation import folds, predict_unseen


class Co2Fit(FitOptions):
    """Any of `a` to `i`; the default is all nine, or all but `i` if every point has the same ethanol."""

    type: Literal["co2_tension"]
    observations: Annotated[list[MeasuredTension], SOME] | None = None
    coefficients: Co2Coefficients = Co2Coefficients()
    """The start, and the values of those that are held."""
    leave_one_out: Switch = True
    hold_out_fraction: Annotated[float, between(0, 0.5)] = 35 / 150
    """The share of the points, drawn by `seed`, to predict from a fit to the rest."""


class CompletedCo2Fit(Co2Fit):
    observations: list[MeasuredTension]


def complete(request: Co2Fit, context: Context, notices: list[Notice]) -> CompletedCo2Fit:
    points, _ = load_observations(
        context.database, context.settings, request.type, request.dataset_id, request.observations
    )
    return narrowed(request, CompletedCo2Fit, observations=points, dataset_id=None)


def problem(request: CompletedCo2Fit) -> FitProblem:
    points = request.observations
    parameters = parameters_of(_free(request))
    held = request.coefficients.values()
    n, t, p, y = np.array(
        [(each.carbon_number, each.temperature_c, each.pressure_mpa, each.ethanol_mole_fraction) for each in points]
    ).T

    def predict(values: Floats) -> Prediction:
        free = {parameter.name: value for parameter, value in zip(parameters, values, strict=True)}
        return Prediction(tension(held._replace(**free), n, t, p, y))

    readings = [
        Reading(k, "ift_mn_per_m", each.pressure_mpa, each.ift_mn_per_m, each.weight) for k, each in enumerate(points)
    ]
    return assemble(request, parameters, readings, predict)


def fit(request: CompletedCo2Fit, progress: Progress) -> Fitted:
    solution = solve(problem(request), request.seed, share_of(progress, 0.0, 0.9))
    result = summarise(solution)
    result.coefficients = with_parameters(request.coefficients, _free(request), solution.values)
    result.coefficients.least_ethanol_mole_fraction = min(each.ethanol_mole_fraction for each in request.observations)
    result.validation = _validation(request, solution, share_of(progress, 0.9, 1.0))
    return Fitted(result, solution)


def _free(request: CompletedCo2Fit) -> list[Placed]:
    starts = request.coefficients.values()._asdict()
    available = [Placed(Parameter(name, -np.inf, np.inf, start=value), (name,)) for name, value in starts.items()]
    ethanol_varies = len({each.ethanol_mole_fraction for each in request.observations}) > 1
    return free_placed(request.parameters or [name for name in starts if name != "i" or ethanol_varies], available)


def _validation(request: CompletedCo2Fit, solution: Solution, progress: Progress) -> Validation:
    regression = solution.problem.regression

    def on_unseen(groups: list[Integers]) -> Statistics | None:
        return statistics_of(regression.observed, predict_unseen(regression, solution.position, groups, progress))

    singles = folds(regression, None, request.seed, request.observations)
    held_out = singles[: round(request.hold_out_fraction * len(singles))]
    return Validation(
        leave_one_out=on_unseen(singles if request.leave_one_out else []),
        hold_out=on_unseen([np.concatenate(held_out)] if held_out else []),
    )
