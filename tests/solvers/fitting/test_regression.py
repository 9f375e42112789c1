"""The regression core, against straight lines whose answers are known in closed form. The data are synthetic."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from solvers.fitting.problem import Parameter, Prediction, Problem
from solvers.fitting.search import search_from_samples
from solvers.fitting.tie_lines.evolution import search_by_evolution
from solvers.fitting.uncertainty import assess
from solvers.fitting.validation import folds, predict_unseen

X = np.linspace(1, 10, 20)
Y = 3 + 2 * X + np.random.default_rng(0).normal(0, 0.3, X.size)
LINE = (Parameter("intercept", -50, 50), Parameter("slope", -50, 50))


def line(y=Y, parameters=LINE, predict=lambda p: p[0] + p[1] * X):
    return Problem(
        parameters,
        lambda values: Prediction(predict(values)),
        y,
        np.ones(y.size),
        np.arange(y.size),
        np.zeros(y.size, int),
    )


def solve(problem):
    optimum = search_from_samples(problem, 0, lambda _: None)
    return problem.to_values(optimum.position), assess(problem, optimum)


def test_values_and_errors_are_those_of_linear_regression():
    (values, found), expected = solve(line()), stats.linregress(X, Y)
    assert values == pytest.approx([expected.intercept, expected.slope])
    assert np.sqrt(np.diag(found.covariance)) == pytest.approx([expected.intercept_stderr, expected.stderr])
    assert not (found.undetermined.any() or found.at_bound.any() or found.outliers.any())


def test_weights_are_those_of_weighted_least_squares():
    assert solve(replace(line(), scale=1 / X))[0] == pytest.approx(np.polyfit(X, Y, 1, w=1 / X)[::-1])


@pytest.mark.parametrize("loss", ["soft_l1", "huber", "cauchy"])
def test_a_robust_loss_resists_and_flags_outliers(loss):
    spoilt = Y + 15 * np.isin(np.arange(20), [17, 19])
    values, found = solve(replace(line(spoilt), loss=loss))
    assert abs(solve(line(spoilt))[0][1] - 2) > 0.5 > 0.1 > abs(values[1] - 2)
    assert np.flatnonzero(found.outliers).tolist() == [17, 19]


def test_a_parameter_at_its_bound_is_flagged():
    assert solve(line(parameters=(LINE[0], Parameter("slope", 0, 1.5))))[1].at_bound.tolist() == [False, True]


@pytest.mark.parametrize("y", [Y, 3 + 2 * X], ids=["noisy", "exact"])
def test_factors_of_one_product_are_undetermined(y):
    parameters = (LINE[0], Parameter("a", 0.01, 100, True), Parameter("b", 0.01, 100, True))
    found = solve(line(y, parameters, lambda p: p[0] + p[1] * p[2] * X))[1]
    assert found.undetermined.tolist() == [False, True, True]


def test_a_second_equally_good_minimum_withholds_the_error_bar():
    assert solve(line(predict=lambda p: p[0] + (p[1] / 10) ** 2 * X))[1].undetermined.tolist() == [False, True]


def test_evolution_is_seeded_and_finds_a_narrow_global_minimum():
    problem = line(np.sin(2.3 * X), (Parameter("frequency", 0.1, 6),), lambda p: np.sin(p[0] * X))
    first, second = (search_by_evolution(problem, problem, 5, lambda _: None, 2000).position for _ in range(2))
    assert first == second == pytest.approx(2.3)


def test_leave_one_out_matches_the_hat_matrix():
    design = np.column_stack([np.ones(20), X])
    hat = design @ np.linalg.pinv(design)
    unseen = predict_unseen(line(), np.array([3.0, 2.0]), folds(line(), None, 0, X), lambda _: None)
    assert Y - unseen == pytest.approx((Y - hat @ Y) / (1 - hat.diagonal()), abs=1e-6)
