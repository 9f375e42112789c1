"""The search along kinks and walls, against answers that are known by other means. The data are synthetic."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.errors import NotConverged
from solvers.fitting.problem import Parameter, Prediction, Problem
from solvers.fitting.search import cost, polish, polish_along_walls
from solvers.fitting.tie_lines.evolution import ENOUGH_AGREEING, search_by_evolution

X = np.linspace(1, 10, 15)
PLANE = (Parameter("a", -5, 5), Parameter("b", -5, 5))


def problem_of(predict, observed, series=None, **more):
    count = len(observed)
    series = np.zeros(count, int) if series is None else np.array(series)
    return Problem(PLANE, predict, np.array(observed, float), np.ones(count), np.arange(count), series, **more)


def line(y, **more):
    return problem_of(lambda p: Prediction(p[0] + p[1] * X), y, **more)


def within_unit_circle(target, **more):
    return problem_of(lambda p: Prediction(p, max(p @ p - 1.0, 0.0)), target, **more)


def descended(problem, start=(0.0, 0.0)):
    return polish_along_walls(problem, np.array(start), 100, 1e-10)


@settings(max_examples=10, deadline=None)
@given(st.integers(0, 10_000))
def test_the_line_of_least_deviation_is_the_best_through_two_points(seed):
    y = 3 + 2 * X + np.random.default_rng(seed).normal(0, 0.3, X.size)
    through_two = [np.polyfit(X[list(pair)], y[list(pair)], 1) for pair in combinations(range(X.size), 2)]
    least = min(np.abs(np.polyval(each, X) - y).sum() for each in through_two)
    problem = line(y, objective="mean_aad")
    assert cost(polish(problem, np.zeros(2)), problem) == pytest.approx(100 * least / y.sum(), rel=1e-6)


def test_the_worst_series_is_evened_out_by_its_reference():
    """(a - 1) / 1 / 2 = (4 - a) / 4 / 1 at a = 2."""
    problem = problem_of(lambda p: Prediction(p[[0, 0]]), [1, 4], [0, 1], objective="worst_aad")
    assert descended(replace(problem, references=np.array([2.0, 1.0])))[0] == pytest.approx(2.0, abs=1e-6)


@pytest.mark.parametrize("start", [(0.0, 0.0), (-0.9, 0.3), (4.0, -4.0)], ids=["inside", "far round", "outside"])
@pytest.mark.parametrize(("objective", "nearest"), [("least_squares", [0.6, 0.8]), ("mean_aad", [0.5**0.5] * 2)])
def test_it_slides_round_a_wall_and_ends_inside(objective, nearest, start):
    found = descended(within_unit_circle([3, 4], objective=objective), start)
    assert found == pytest.approx(nearest, abs=2e-3)
    assert 1 - 1e-5 < found @ found <= 1


@pytest.mark.parametrize("loss", ["linear", "soft_l1", "huber", "cauchy"])
def test_away_from_walls_it_agrees_with_scipy(loss):
    y = 3 + 2 * X + np.random.default_rng(0).normal(0, 0.3, X.size) - 8 * (X == 10)
    assert descended(line(y, loss=loss)) == pytest.approx(polish(line(y, loss=loss), np.zeros(2)), abs=0.02)


def test_it_keeps_to_the_bounds_and_to_where_the_model_is_defined():
    found = descended(problem_of(lambda p: Prediction(p) if p[1] <= 2 else None, [9, 1]), (5.0, 2.0))
    assert found[0] == 5 and found[1] <= 2
    assert descended(problem_of(lambda p: Prediction(p), [9, 1])) == pytest.approx([5, 1])


def test_evolution_stops_when_its_runs_agree():
    problem, shares = within_unit_circle([3, 4]), []
    optimum = search_by_evolution(problem, problem, 0, shares.append, 400)
    assert optimum.position == pytest.approx([0.6, 0.8], abs=2e-3)
    assert len(shares) == ENOUGH_AGREEING


@pytest.mark.parametrize("predict", [lambda p: None, lambda p: Prediction(p, 1 + p @ p)], ids=["undefined", "invalid"])
def test_evolution_gives_no_answer_where_none_is_valid(predict):
    problem = problem_of(predict, [3, 4])
    with pytest.raises(NotConverged):
        search_by_evolution(problem, problem, 0, lambda _: None, 100)
