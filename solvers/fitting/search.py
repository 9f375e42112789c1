"""Find the best parameters: a seeded global search, then a local polish."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.stats import qmc

from models.arrays import Floats
from models.errors import NotConverged
from solvers.fitting.moves import Deviations, Squares
from solvers.fitting.problem import Loss, Problem, Progress
from solvers.fitting.trust_region import descend

STARTS_PER_PARAMETER, LEAST_STARTS = 2, 3
ROBUST_ROUNDS = 4
# Residuals this large, relative to the data, stand for a model that is undefined.
UNDEFINED = 1e4
# A linear programme is solved to about this share of its objective.
FINEST_AAD = 1e-7
MAD_TO_SIGMA = 1.4826
# A robust loss departs from least squares at this many standard deviations.
ROBUST_BEYOND = 1.5


class Optimum(NamedTuple):
    """In search coordinates. `rivals` are other positions that were tried, with their costs."""

    position: Floats
    cost: float
    rivals: Floats
    rival_costs: Floats


def residuals(position: Floats, problem: Problem) -> Floats:
    """Those of the observations, those of the limits, and then one that penalises a violation."""
    prediction = problem.at(position)
    if prediction is None:
        return np.full(problem.observed.size + problem.limit_points.size + 1, UNDEFINED * problem.size)
    penalty = problem.size * (10.0 + 10.0 * prediction.violation) if prediction.violation else 0.0
    errors = problem.errors(prediction.values)
    return np.concatenate([problem.whitening(errors) if problem.whitening else errors, prediction.limits, [penalty]])


def cost(position: Floats, problem: Problem) -> float:
    """The root mean square residual, or the AAD objective plus any penalty."""
    errors = residuals(position, problem)
    if problem.objective == "least_squares":
        return float(np.sqrt(np.mean(errors**2)))
    fit = Deviations.of(problem)(errors[:-1])
    penalty = errors[-1]
    return float(fit + penalty * max(1.0, fit) / 10.0)


def polish(problem: Problem, start: Floats, effort: int = 400, tolerance: float = 1e-12) -> Floats:
    """The nearest minimum. `effort` caps the evaluations for each parameter, roughly."""
    lower, upper = problem.bounds
    start = np.clip(start, lower, upper)
    if problem.objective != "least_squares":
        return polish_along_walls(problem, start, effort // 2, max(tolerance, FINEST_AAD))
    position, spread = start, 1.0
    losses: list[Loss] = ["linear"]
    if problem.loss != "linear":
        # A robust loss needs the noise's scale, which is only known once the fit is near.
        losses += [problem.loss] * ROBUST_ROUNDS
    for loss in losses:
        position = least_squares(
            residuals, position, bounds=(lower, upper), args=(problem,), x_scale="jac", loss=loss, f_scale=spread,
            ftol=tolerance, xtol=tolerance, gtol=1e-12, max_nfev=effort,
        ).x  # fmt: skip
        if problem.loss != "linear":
            spread = ROBUST_BEYOND * robust_spread(problem, residuals(position, problem)[: problem.observed.size])
    return position


def polish_along_walls(problem: Problem, start: Floats, steps: int, tolerance: float) -> Floats:
    """Slower than SciPy's least squares, but it follows an AAD's kinks, and the edge of a violation."""

    def objective_for(errors: Floats) -> Squares | Deviations:
        is_aad = problem.objective != "least_squares"
        return Deviations.of(problem) if is_aad else Squares(loss_weights(problem, errors))

    return descend(problem, start, objective_for, steps, tolerance)


def robust_spread(problem: Problem, errors: Floats) -> float:
    sizes = np.abs(errors[problem.scale > 0])
    return max(MAD_TO_SIGMA * float(np.median(sizes)), 1e-6 * problem.size) if sizes.size else 1.0


def loss_weights(problem: Problem, errors: Floats) -> Floats:
    """The weight that the loss gives each squared error."""
    if problem.loss == "linear":
        return np.ones_like(errors)
    z = (errors / (ROBUST_BEYOND * robust_spread(problem, errors))) ** 2
    weights = {"soft_l1": (1.0 + z) ** -0.5, "huber": np.maximum(z, 1.0) ** -0.5, "cauchy": 1.0 / (1.0 + z)}
    return weights[problem.loss]


def search_from_samples(problem: Problem, seed: int, progress: Progress) -> Optimum:
    found = local_minima(problem, seed, progress)
    costs = np.array([ranking_cost(position, problem) for position in found])
    best = polish(problem, found[costs.argmin()])
    if problem.at(best) is None:
        raise NotConverged("No parameters within the bounds give a valid, stable answer for all the data.")
    return Optimum(best, ranking_cost(best, problem), found, costs)


def local_minima(problem: Problem, seed: int, progress: Progress) -> Floats:
    """Roughly polish the given start, and the best of the problem's hints and of a Sobol sample of the bounds."""

    def best(positions: Iterable[Floats], count: int) -> list[Floats]:
        return sorted(positions, key=lambda position: cost(position, problem))[:count]

    lower, upper = problem.bounds
    given = np.array([np.nan if parameter.start is None else parameter.start for parameter in problem.parameters])
    starts = [problem.to_search(given)] if np.isfinite(given).all() else []
    count = max(STARTS_PER_PARAMETER * (lower.size - 2), LEAST_STARTS)
    starts += best(map(problem.to_search, problem.hints), count)
    if np.isfinite(upper - lower).all():
        sample = qmc.scale(qmc.Sobol(lower.size, rng=seed).random_base2(min(3 + lower.size, 10)), lower, upper)
        starts += best(sample, count)
    found = []
    for done, start in enumerate(starts):
        progress(done / len(starts))
        found.append(polish(problem, start, effort=60, tolerance=1e-4))
    return np.array(found)


def profile_cost(problem: Problem, start: Floats, index: int) -> float:
    """The least cost near `start` with one parameter held there, comparable with an Optimum's."""
    if start.size > 1:
        others = polish(problem.holding(index, start[index]), np.delete(start, index), effort=15, tolerance=1e-4)
        start = np.insert(others, index, start[index])
    return ranking_cost(start, problem)


def ranking_cost(position: Floats, problem: Problem) -> float:
    if problem.loss == "linear":
        return cost(position, problem)
    return float(np.abs(residuals(position, problem)).mean())
