"""A straight line's χ² is a parabola, so its profile must give the textbook intervals. The data are synthetic."""

import numpy as np
import pytest

from solvers.fitting.problem import Parameter, Prediction, Problem
from solvers.fitting.scans.intervals import interval_ends
from solvers.fitting.search import search_from_samples

X, ASSUMED_NOISE, NORMAL_95 = np.arange(8.0), 0.1, 1.96


@pytest.mark.parametrize("true_over_assumed", [0.5, 1.0, 3.0])
def test_a_lines_intervals_are_those_of_the_true_noise(true_over_assumed):
    observed = 1 + 0.5 * X + np.random.default_rng(0).normal(0, ASSUMED_NOISE, X.size)
    problem = Problem(
        (Parameter("slope", -5, 5), Parameter("level", -5, 5)),
        lambda values: Prediction(np.polyval(values, X)),
        observed,
        scale=np.full(X.size, 1 / ASSUMED_NOISE),
        point=np.arange(X.size),
        series=np.zeros(X.size, int),
    )
    values, assumed = np.polyfit(X, observed, 1, w=problem.scale, cov="unscaled")
    true = true_over_assumed**2 * assumed
    ends = interval_ends(problem, search_from_samples(problem, 0, lambda _: None), assumed, true, NORMAL_95)
    assert (ends - values) / np.sqrt(np.diag(true)) == pytest.approx(NORMAL_95 * np.array([[-1, -1], [1, 1]]), rel=1e-3)
