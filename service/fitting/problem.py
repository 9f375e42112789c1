"""The shape in which each fit hands its problem to the regression core, and gets its solution back."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats, Integers
from service.datasets.schemas import Reading
from service.errors import InvalidInput
from service.fitting.options import FitOptions
from solvers.fitting.problem import Parameter, Prediction, Problem, Progress
from solvers.fitting.search import search_from_samples
from solvers.fitting.uncertainty import Uncertainty, assess

NO_POINTS: Integers = np.empty(0, int)


class TooFewReadings(InvalidInput):
    def __init__(self, readings: int, parameters: int) -> None:
        self.reason = f"{readings} measured values cannot fix {parameters} parameters."
        super().__init__(f"{self.reason} Fit fewer.", "parameters")


class FitProblem(NamedTuple):
    """A regression, with what each of its observations is, in order, and the names of its series."""

    regression: Problem
    readings: list[Reading]
    series: list[str]


class Solution(NamedTuple):
    """`problem` has the weights that were used."""

    problem: FitProblem
    position: Floats
    uncertainty: Uncertainty

    @property
    def values(self) -> Floats:
        return self.problem.regression.to_values(self.position)


def share_of(progress: Progress, start: float, stop: float) -> Progress:
    return lambda done: progress(start + done * (stop - start))


def assemble(
    options: FitOptions,
    parameters: tuple[Parameter, ...],
    readings: list[Reading],
    predict: Callable[[Floats], Prediction | None],
    *,
    hints: Sequence[Floats] = (),
    in_logarithm: Flags | None = None,
    limit_points: Integers = NO_POINTS,
    priors: Floats | None = None,
) -> FitProblem:
    """`predict` gives a value for each of `readings`. `priors` are spreads about zero. `Problem` explains the rest."""
    names = [reading.series for reading in readings]
    series = list(dict.fromkeys(names))
    measured = np.array([reading.observed for reading in readings], dtype=float)
    scale = np.sqrt([reading.weight for reading in readings])
    if options.weighting == "relative":
        sizes = np.abs(measured) if in_logarithm is None else np.where(in_logarithm, 1.0, np.abs(measured))
        scale = np.divide(scale, sizes, out=np.zeros_like(scale), where=sizes > 1e-100)
    if (usable := int(np.count_nonzero(scale)) + len(set(limit_points))) < len(parameters) and priors is None:
        raise TooFewReadings(usable, len(parameters))
    regression = Problem(
        parameters,
        predict,
        measured,
        scale,
        point=np.array([reading.point for reading in readings], dtype=int),
        series=np.array([series.index(name) for name in names], dtype=int),
        loss=options.loss,
        hints=hints,
        in_logarithm=in_logarithm,
        limit_points=limit_points,
    )
    if priors is not None:
        regression = regression.drawn_toward(np.zeros(priors.size), priors)
    return FitProblem(regression, readings, series)


def solve(problem: FitProblem, seed: int, progress: Progress) -> Solution:
    """Least squares from many starts, for a fit that needs no search of its own."""
    optimum = search_from_samples(problem.regression, seed, progress)
    return Solution(problem, optimum.position, assess(problem.regression, optimum))
