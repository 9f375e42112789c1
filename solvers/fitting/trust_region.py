"""A local search that follows kinks and walls, where SciPy's least squares would stop dead.

An AAD has a kink wherever an error is zero, and a wall is where a violation begins. Each step makes the best move
within its reach, as if the errors were linear. A violation is zero inside, so a wall is only seen from a trial that
passed it. Moves and reaches are in shares of each parameter's range, which must be finite. It is for tie
lines, whose errors are not whitened.
"""

from collections.abc import Callable
from functools import cached_property
from typing import TypeAlias

import numpy as np

from models.arrays import Floats
from solvers.fitting.moves import Deviations, Room, Squares
from solvers.fitting.problem import Problem

Objective: TypeAlias = Squares | Deviations

DIFFERENCE_STEP = 1e-7
FIRST_REACH, LEAST_REACH, MOST_REACH = 0.03, 1e-7, 0.25
# The reach grows after a step that gains the first share of what it promised, and shrinks below the second.
GOOD, POOR = 0.5, 0.1
# A parameter that turns back is zigzagging across a valley, so its own reach shrinks by this factor.
AFTER_TURNING = 0.4
CORRECTIONS, WALLS_KEPT = 2, 5
# A move aims inside a wall, by this share of how far outside it was seen from, or by less if it cannot curve so far.
WALL_MARGIN, WALL_CURVATURE = 0.2, 10.0


class _Trial:
    """Where the model is undefined, the violation is infinite."""

    def __init__(self, problem: Problem, position: Floats) -> None:
        lower, upper = problem.bounds
        self.problem = problem
        self.position = position.clip(lower, upper)
        self.ranges = upper - lower
        found = problem.at(self.position)
        self.errors = np.zeros(problem.observed.size) if found is None else problem.errors(found.values)
        self.violation = np.inf if found is None else found.violation

    def moved(self, move: Floats) -> "_Trial":
        return _Trial(self.problem, self.position + move * self.ranges)

    def move_to(self, position: Floats) -> Floats:
        return np.array((position - self.position) / self.ranges)

    @cached_property
    def slopes(self) -> Floats:
        """A row for each error, and then one for the violation."""
        nudges = np.where(self.move_to(self.problem.bounds[1]) > DIFFERENCE_STEP, DIFFERENCE_STEP, -DIFFERENCE_STEP)
        nudged = map(self.moved, np.diag(nudges))
        changes = np.array([np.append(each.errors - self.errors, each.violation - self.violation) for each in nudged])
        changes[np.isinf(changes[:, -1])] = 0.0
        return changes.T / nudges


def descend(
    problem: Problem, start: Floats, objective_for: Callable[[Floats], Objective], steps: int, tolerance: float
) -> Floats:
    """The nearest minimum with no violation, or else the least violation. `tolerance` is a share of the objective.

    `objective_for` takes the errors before each step, which lets a robust loss weigh them anew.
    """
    here = _Trial(problem, start)
    outside: list[_Trial] = []
    reach = np.full(start.size, FIRST_REACH)
    last_move = np.zeros(start.size)
    for _ in range(steps):
        if reach.max() < LEAST_REACH or here.violation == np.inf:
            break
        objective = objective_for(here.errors)
        move = _best_move(objective, here, here.errors, reach, outside)
        promised = objective(here.errors) - objective(here.errors + here.slopes[:-1] @ move)
        if promised <= tolerance * objective(here.errors) and not here.violation:
            if not outside:
                break
            # A wall may curve away from where it was seen, so look again.
            outside = []
            continue
        trials = [here.moved(move)]
        for _ in range(CORRECTIONS):
            if trials[-1].violation == np.inf or _success(objective, here, trials[-1], promised) > GOOD:
                break
            # Fletcher's second-order correction: plan again, with what the slopes missed added to the errors.
            corrected = trials[-1].errors - here.slopes[:-1] @ here.move_to(trials[-1].position)
            trials.append(here.moved(_best_move(objective, here, corrected, reach, outside + trials)))
        outside = outside[-WALLS_KEPT:] + [each for each in trials[:-1] if each.violation]
        best = min([here, *trials], key=lambda each: (each.violation, objective(each.errors)))
        success = _success(objective, here, best, promised)
        if success > GOOD:
            reach = np.minimum(2.0 * reach, MOST_REACH)
        elif success <= POOR:
            reach = 0.25 * reach
        if best is not here:
            move = here.move_to(best.position)
            reach[move * last_move < 0.0] *= AFTER_TURNING
            here, last_move = best, move
    return here.position


def _success(objective: Objective, here: _Trial, trial: _Trial, promised: float) -> float:
    """The share of its promise that a step kept. From outside, the promise is to get in."""
    if here.violation:
        return 1.0 - trial.violation / here.violation
    return 0.0 if trial.violation else (objective(here.errors) - objective(trial.errors)) / promised


def _best_move(objective: Objective, here: _Trial, errors: Floats, reach: Floats, tried: list[_Trial]) -> Floats:
    """Each trial with a violation gives a wall: the plane at which its violation would end."""
    normals, gaps = [], []
    for trial in (here, *tried):
        if trial.violation and (steepness := np.linalg.norm(trial.slopes[-1])):
            normals.append(trial.slopes[-1] / steepness)
            depth = trial.violation / steepness
            margin = min(WALL_MARGIN * depth, WALL_CURVATURE * reach.max() ** 2)
            gaps.append(normals[-1] @ here.move_to(trial.position) - depth - margin)
    lower, upper = (here.move_to(bound).clip(-reach, reach) for bound in here.problem.bounds)
    room = Room(lower, upper, np.reshape(normals, (-1, lower.size)), np.array(gaps))
    return objective.best_move(errors, here.slopes[:-1], room)
