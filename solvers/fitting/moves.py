"""Two objectives of a fit's errors, and the best move for each where the errors and the limits are linear."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, lsq_linear, milp

from models.arrays import Floats
from solvers.fitting.problem import Problem

# The price of passing a wall, as a multiple of the objective. A wall is not strict, since the walls may leave no room.
WALL_PRICE = 1e5
# What the worst series' AAD and the mean of all count for, by the objective.
WORST_AND_MEAN = {"mean_aad": (0.0, 1.0), "worst_aad": (1.0, 0.1)}


class Room(NamedTuple):
    """A move lies between `lower` and `upper`, and `normals @ move` should not pass `gaps`."""

    lower: Floats
    upper: Floats
    normals: Floats
    gaps: Floats


class Squares(NamedTuple):
    """The root of the sum of the squared errors, each times its weight."""

    weights: Floats

    def __call__(self, errors: Floats) -> float:
        return float(np.sqrt(self.weights @ errors**2))

    def best_move(self, errors: Floats, slopes: Floats, room: Room) -> Floats:
        """By bounded least squares. Each wall has one more unknown: the part of its gap that is left over."""
        scales = np.sqrt(self.weights) / (self(errors) or 1.0)
        walls = room.gaps.size
        matrix = np.block(
            [
                [scales[:, None] * slopes, np.zeros((errors.size, walls))],
                [WALL_PRICE * room.normals, WALL_PRICE * np.eye(walls)],
            ]
        )
        bounds = np.append(room.lower, np.zeros(walls)), np.append(room.upper, np.full(walls, np.inf))
        found = lsq_linear(matrix, np.append(-scales * errors, WALL_PRICE * room.gaps), bounds, method="bvls")
        return found.x[: room.lower.size]


class Deviations(NamedTuple):
    """The worst and the mean of the series' AADs, each over its reference. Those are `by_series @ |errors|`."""

    by_series: Floats
    of_worst: float
    of_mean: float

    @classmethod
    def of(cls, problem: Problem) -> "Deviations":
        totals = np.bincount(problem.series, problem.scale * np.abs(problem.observed))
        used = np.flatnonzero(totals)
        references = 1.0 if problem.references is None else problem.references[used]
        by_series = (problem.series == used[:, None]) * (100.0 / (totals[used] * references))[:, None]
        return cls(by_series, *WORST_AND_MEAN[problem.objective])

    def __call__(self, errors: Floats) -> float:
        ratios = self.by_series @ np.abs(errors)
        return float(self.of_worst * ratios.max() + self.of_mean * ratios.mean())

    def best_move(self, errors: Floats, slopes: Floats, room: Room) -> Floats:
        """By a linear programme. With an error turned to be positive, |error| is itself plus twice any overshoot of 0.

        The unknowns are the move, the overshoot of each error that can reach 0, the worst ratio, and how far a wall is
        passed.
        """
        by_series = self.by_series / (self(errors) or 1.0)
        sizes = np.abs(errors)
        rates = np.copysign(1.0, errors)[:, None] * slopes
        can_cross = sizes < np.abs(rates) @ np.maximum(-room.lower, room.upper)
        count = room.lower.size
        crossing = int(can_cross.sum())
        series = len(by_series)
        changes = np.hstack([by_series @ rates, 2.0 * by_series[:, can_cross]])
        rows = [
            [-rates[can_cross], -np.eye(crossing), np.zeros((crossing, 2))],
            [changes, np.tile([-1.0, 0.0], (series, 1))],
            [room.normals, np.zeros((room.gaps.size, crossing + 1)), -np.ones((room.gaps.size, 1))],
        ]
        limits = np.concatenate([sizes[can_cross], -by_series @ sizes, room.gaps])
        # With no whole numbers `milp` is `linprog`, with fewer checks of its input.
        found = milp(
            np.append(self.of_mean * changes.mean(axis=0), [self.of_worst, WALL_PRICE]),
            constraints=LinearConstraint(np.block(rows), ub=limits),
            bounds=Bounds(np.pad(room.lower, (0, crossing + 2)), np.append(room.upper, [np.inf] * (crossing + 2))),
            options={"presolve": False},
        )
        return np.zeros(count) if found.x is None else found.x[:count]
