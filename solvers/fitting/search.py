"""Find the best parameters: a seeded global search, then a local polish."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, OptimizeResult, differential_evolution, least_squares, minimize
from scipy.stats import qmc

from models.arrays import Floats
from models.errors import NotConverged
from solvers.fitting.problem import Loss, Problem, Progress

STARTS_PER_PARAMETER, LEAST_STARTS = 2, 3
POPULATION_PER_PARAMETER = 8
EVOLUTION_RUNS = 4
ROBUST_ROUNDS = 4
# Residuals this large, relative to the data, stand for a model that is undefined.
UNDEFINED = 1e4
# A polish has met a wall if a step of this relative size crosses it.
WALL_STEP = 1e-4
# It slides at each stiffness in turn, and again while that leaves less than this share of the cost.
WALL_STIFFNESSES, WORTH_SLIDING, MOST_SLIDES = (1e3, 1e5), 0.999, 4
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
    misses, penalty = np.abs(errors[:-1]), errors[-1]
    totals = np.bincount(problem.series, problem.scale * np.abs(problem.observed))
    is_used = totals > 0
    aads = 100.0 * np.bincount(problem.series, misses)[is_used] / totals[is_used]
    ratios = aads if problem.references is None else aads / problem.references[: totals.size][is_used]
    fit = ratios.mean() if problem.objective == "mean_aad" else ratios.max() + 0.1 * ratios.mean()
    return float(fit + penalty * max(1.0, fit) / 10.0)


def polish(problem: Problem, start: Floats, effort: int = 400, tolerance: float = 1e-12) -> Floats:
    """The nearest minimum. `effort` caps the evaluations for each parameter."""
    lower, upper = problem.bounds
    start = np.clip(start, lower, upper)
    if problem.objective != "least_squares":
        options = {"maxfev": effort * start.size, "adaptive": True, "xatol": 1e-6, "fatol": 1e-7}
        bounds = list(zip(lower, upper, strict=True))
        return minimize(cost, start, (problem,), "Nelder-Mead", bounds=bounds, options=options).x  # type: ignore[call-overload,no-any-return]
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
    return _best_of(problem, found, np.array([ranking_cost(position, problem) for position in found]))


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


def search_by_evolution(
    problem: Problem, seed: int, progress: Progress, evaluations: int, starts: Iterable[Floats] = ()
) -> Optimum:
    """Differential evolution from the bounds, in runs that share `evaluations`. Any `starts` are polished too."""
    lower, upper = problem.bounds
    generations = max(evaluations // (EVOLUTION_RUNS * POPULATION_PER_PARAMETER * lower.size), 2)
    positions = [polish(problem, start, effort=60) for start in starts]
    costs = [cost(position, problem) for position in positions]
    for run, rng in enumerate(np.random.default_rng(seed).spawn(EVOLUTION_RUNS)):
        result = differential_evolution(
            cost, Bounds(lower, upper), (problem,), strategy="randtobest1bin", maxiter=generations,
            popsize=POPULATION_PER_PARAMETER, mutation=(0.4, 1.0), recombination=0.9, tol=1e-4, rng=rng,
            polish=False, callback=_reporter(progress, run / EVOLUTION_RUNS, EVOLUTION_RUNS * generations),
        )  # fmt: skip
        best = polish(problem, result.x, effort=60)
        positions += [best, *result.population]
        costs += [cost(best, problem), *result.population_energies]
    return _best_of(problem, np.array(positions), np.array(costs))


def profile_cost(problem: Problem, start: Floats, index: int) -> float:
    """The least cost near `start` with one parameter held there, comparable with an Optimum's."""
    if start.size > 1:
        others = polish(problem.holding(index, start[index]), np.delete(start, index), effort=15, tolerance=1e-4)
        start = np.insert(others, index, start[index])
    return ranking_cost(start, problem)


def _reporter(progress: Progress, start: float, generations: int) -> Callable[[OptimizeResult], None]:
    # SciPy chooses the callback's form by this parameter's name.
    return lambda intermediate_result: progress(start + intermediate_result.nit / generations)


def ranking_cost(position: Floats, problem: Problem) -> float:
    if problem.loss == "linear":
        return cost(position, problem)
    return float(np.abs(residuals(position, problem)).mean())


def _best_of(problem: Problem, positions: Floats, costs: Floats) -> Optimum:
    best = polish(problem, positions[costs.argmin()])
    if _violation(problem, best):
        raise NotConverged("No parameters within the bounds give a valid, stable answer for all the data.")
    if problem.objective == "least_squares":
        best = _along_wall(problem, best)
    return Optimum(best, ranking_cost(best, problem), positions, costs)


def _violation(problem: Problem, position: Floats) -> float:
    prediction = problem.at(np.clip(position, *problem.bounds))
    return np.inf if prediction is None else prediction.violation


def _along_wall(problem: Problem, position: Floats) -> Floats:
    """Go on with a polish that met a wall, past which there is a violation.

    The penalty jumps there, so least squares stops dead, wherever rounding has left it. With a penalty that rises from
    zero, it slides along the wall and ends just outside.
    """
    for _ in range(MOST_SLIDES):
        steps = WALL_STEP * np.diag(np.maximum(np.abs(position), 1.0))
        if not any(0.0 < _violation(problem, position + step) < np.inf for step in (*steps, *-steps)):
            break
        slid = position
        for stiffness in WALL_STIFFNESSES:
            slid = polish(problem.with_soft_wall(stiffness), slid, effort=200, tolerance=1e-10)
        slid = _back_inside(problem, slid)
        share = ranking_cost(slid, problem) / max(ranking_cost(position, problem), 1e-300)
        if share < 1.0 and not _violation(problem, slid):
            position = slid
        if share > WORTH_SLIDING:
            break
    return position


def _back_inside(problem: Problem, position: Floats) -> Floats:
    """Newton's steps on the violation, doubled so that they cross the wall. It may fail, and stay outside."""
    step = 1e-3 * WALL_STEP
    for _ in range(10):
        if not 0.0 < (depth := _violation(problem, position)) < np.inf:
            break
        ahead = np.array([_violation(problem, position + move) for move in step * np.eye(position.size)]) - depth
        behind = depth - np.array([_violation(problem, position - move) for move in step * np.eye(position.size)])
        # The gentler side, since the other may be a cliff.
        outward = np.where(np.abs(ahead) < np.abs(behind), ahead, behind) / step
        if not 0.0 < outward @ outward < np.inf:
            break
        position = np.clip(position - 2.0 * depth * outward / (outward @ outward), *problem.bounds)
    return position
