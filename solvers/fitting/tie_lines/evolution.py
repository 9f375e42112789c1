"""The search where a liquid was not measured, so that nothing points to a start.

Differential evolution soon finds a valley, but is slow to follow it, and these fits have many valleys. So it makes
many short runs, and a local search goes on from the end of each. It goes further if its first steps bring it into
the better half of the runs so far, and the best of all is followed to its end.
"""

from collections.abc import Iterable

import numpy as np
from scipy.optimize import Bounds, differential_evolution

from models.arrays import Floats
from models.errors import NotConverged
from solvers.fitting.problem import Problem, Progress
from solvers.fitting.search import Optimum, cost, polish_along_walls, ranking_cost

MOST_RUNS, POPULATION_PER_PARAMETER = 14, 5
FIRST_STEPS, FURTHER_STEPS, ROUGH_TOLERANCE = 10, 20, 1e-5
FINAL_STEPS, FINAL_TOLERANCE = 60, 1e-8
# The search stops when so many runs have ended at the best position, to this share of each parameter's range.
ENOUGH_AGREEING, SAME_POSITION = 4, 0.01


def search_by_evolution(
    problem: Problem, sketch: Problem, seed: int, progress: Progress, evaluations: int, starts: Iterable[Floats] = ()
) -> Optimum:
    """The runs share `evaluations` of `sketch`, which has a few of the lines. Any `starts` are followed too."""
    ends = [polish_along_walls(problem, start, FIRST_STEPS + FURTHER_STEPS, ROUGH_TOLERANCE) for start in starts]
    costs = [ranking_cost(end, problem) for end in ends]
    early_costs = []
    for run, rng in enumerate(np.random.default_rng(seed).spawn(MOST_RUNS)):
        progress(run / MOST_RUNS)
        end = _evolved(sketch, evaluations // MOST_RUNS, rng)
        end = polish_along_walls(problem, end, FIRST_STEPS, ROUGH_TOLERANCE)
        early_costs.append(ranking_cost(end, problem))
        if early_costs[-1] <= np.median(early_costs):
            end = polish_along_walls(problem, end, FURTHER_STEPS, ROUGH_TOLERANCE)
        ends.append(end)
        costs.append(ranking_cost(end, problem))
        if _is_settled(problem, np.array(ends), ends[np.argmin(costs)]):
            break
    best = polish_along_walls(problem, ends[np.argmin(costs)], FINAL_STEPS, FINAL_TOLERANCE)
    if not _is_valid(problem, best):
        raise NotConverged("No parameters within the bounds give a valid, stable answer for all the data.")
    return Optimum(best, ranking_cost(best, problem), np.array(ends), np.array(costs))


def _evolved(problem: Problem, evaluations: int, rng: np.random.Generator) -> Floats:
    populations = evaluations // (POPULATION_PER_PARAMETER * len(problem.parameters))
    return differential_evolution(
        cost, Bounds(*problem.bounds), (problem,), strategy="randtobest1bin", maxiter=max(populations - 1, 1),
        popsize=POPULATION_PER_PARAMETER, mutation=(0.4, 1.0), recombination=0.9, tol=1e-4, rng=rng, polish=False,
    ).x  # fmt: skip


def _is_settled(problem: Problem, ends: Floats, best: Floats) -> bool:
    lower, upper = problem.bounds
    agreeing = (np.abs(ends - best) <= SAME_POSITION * (upper - lower)).all(axis=1).sum()
    return agreeing >= ENOUGH_AGREEING and _is_valid(problem, best)


def _is_valid(problem: Problem, position: Floats) -> bool:
    prediction = problem.at(position)
    return prediction is not None and not prediction.violation
