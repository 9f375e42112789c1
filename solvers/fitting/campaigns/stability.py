"""A straight-line trend through a few measured limits, with wide priors on its coefficients."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats

# A cloud point is read between two tubes, so never better than the first. The second stands in among few scans.
LEAST_SCATTER, ASSUMED_SCATTER, LEAST_FREEDOM = 0.02, 0.1, 2
LEVEL_SPREAD = 100.0


class LinearTrend(NamedTuple):
    """`covariance` is of the level, then the slopes."""

    level: float
    slopes: list[float]
    covariance: Floats
    scatter: float
    freedom: int
    is_scatter_assumed: bool


def fit_linear_trend(moves: list[Floats], observed: Floats, spreads: list[float]) -> LinearTrend:
    """observed = level + Σ slope · move. The priors' `spreads` keep the slopes of tied variables finite."""
    design = np.column_stack([np.ones(observed.size), *moves])
    freedom = observed.size - int(np.linalg.matrix_rank(design))
    scatter = ASSUMED_SCATTER
    if freedom >= LEAST_FREEDOM:
        misses = observed - design @ np.linalg.lstsq(design, observed)[0]
        scatter = max(float(np.sqrt(misses @ misses / freedom)), LEAST_SCATTER)
    covariance = np.linalg.inv(design.T @ design / scatter**2 + np.diag(np.array([LEVEL_SPREAD, *spreads]) ** -2.0))
    level, *slopes = (covariance @ design.T @ (observed - observed.mean()) / scatter**2).tolist()
    return LinearTrend(
        level=level + observed.mean(),
        slopes=slopes,
        covariance=covariance.astype(float),
        scatter=scatter,
        freedom=max(freedom, LEAST_FREEDOM),
        is_scatter_assumed=freedom < LEAST_FREEDOM,
    )
