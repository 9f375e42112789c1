"""How well a fit describes its data, and how well it predicts points that it did not see."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.arrays import Floats, Integers
from solvers.fitting.problem import Problem, Progress
from solvers.fitting.search import polish


class Statistics(NamedTuple):
    """AAD is the mean of |predicted/observed - 1| in %, over the observations that are not zero."""

    observations: int
    aad_pct: float | None
    rmse: float
    r_squared: float | None
    sum_of_squares: float


def statistics(observed: Floats, predicted: Floats) -> Statistics:
    squares = float(((predicted - observed) ** 2).sum())
    spread = float(observed.var() * observed.size)
    nonzero = observed != 0.0
    aad = float(100.0 * np.abs(predicted[nonzero] / observed[nonzero] - 1.0).mean()) if nonzero.any() else None
    r_squared = 1.0 - squares / spread if spread > 0.0 else None
    return Statistics(observed.size, aad, (squares / observed.size) ** 0.5, r_squared, squares)


def folds(problem: Problem, count: int | None, seed: int, rows: Sequence[object]) -> list[Integers]:
    """The points, dealt at random into `count` folds; or one to a fold.

    `rows` has each point as it was given. They are sorted first, so that the order of the data changes no fold.
    """

    def content(point: int) -> tuple[list[float], str]:
        return sorted(problem.observed[problem.point == point]), str(rows[point])

    points = np.random.default_rng(seed).permutation(np.array(sorted(set(problem.point), key=content), dtype=int))
    return np.array_split(points, min(count or points.size, points.size))


def predict_unseen(problem: Problem, position: Floats, held_out: Sequence[Integers], progress: Progress) -> Floats:
    """Predict each group of points from a local refit without them. NaN marks the others, and any failure."""
    predicted = np.full(problem.observed.size, np.nan)
    for done, points in enumerate(held_out):
        progress(done / len(held_out))
        hidden = np.isin(problem.point, points)
        if (prediction := problem.at(polish(problem.without(points), position, effort=60))) is not None:
            predicted[hidden] = prediction.values[hidden]
    return predicted
