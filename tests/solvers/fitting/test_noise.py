"""The size of the noise, and what counts as an outlier, on synthetic errors whose size is known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from solvers.fitting.problem import Parameter, Prediction, Problem
from solvers.fitting.search import robust_spread, search_from_samples
from solvers.fitting.uncertainty import assess, find_outliers

NORMAL = stats.norm.ppf((np.arange(200) + 0.5) / 200)


def level_of(observed, series):
    def predict(values):
        return Prediction(np.full(observed.size, values[0]))

    return Problem(
        (Parameter("level", 0, 20),), predict, observed, np.ones(observed.size), np.arange(observed.size), series
    )


def test_the_robust_spread_of_normal_errors_is_their_standard_deviation():
    assert robust_spread(level_of(10 + NORMAL, np.zeros(200, int)), 0.3 * NORMAL) == pytest.approx(0.3, rel=0.01)


def test_each_series_may_have_its_own_noise():
    problem = level_of(10 + np.append(0.1 * NORMAL, 0.5 * NORMAL), np.repeat([0, 1], 200))
    problem = replace(problem, noise_by_series=True)
    found = assess(problem, search_from_samples(problem, 0, lambda _: None))
    assert found.deviations[[0, -1]] == pytest.approx([0.1, 0.5], rel=0.01)
    assert found.covariance[0, 0] == pytest.approx((0.1**2 + 0.5**2) / 2 / 400, rel=0.02)


def test_few_clean_sets_of_readings_have_an_outlier():
    """The test is at 1 % for a whole set. The limit allows for its later steps, and for 400 trials."""
    sets = np.random.default_rng(0).standard_normal((400, 30))
    assert np.mean([find_outliers(errors, 30).any() for errors in sets]) < 0.04
