"""The covariance and the intervals of a scan's parameters, when its noise is not the one that its weights assume."""

import numpy as np
from scipy import special

from models.arrays import Floats
from solvers.fitting.problem import Problem, Whitening
from solvers.fitting.scans.profile import FURTHEST, LONGEST_FIRST_STEP, chi_squared, interval_end
from solvers.fitting.search import Optimum
from solvers.fitting.uncertainty import CONFIDENCE


def sandwich_covariances(response: Floats, weights: Whitening, truly: Floats, readings: int) -> Floats:
    """The covariances of a fit that uses `weights`, when the readings' errors are those that `truly` whitens.

    `truly` has a whitening's blocks for each noise.
    """
    of_tubes = response.T[weights.slots] * (weights.slots >= 0)[..., None]
    pulls = np.linalg.solve(truly.swapaxes(-1, -2), (weights.blocks.swapaxes(-1, -2) @ of_tubes)[None])
    of_limits = response[:, readings:]
    return np.einsum("npij,npik->njk", pulls, pulls) + of_limits @ of_limits.T  # type: ignore[no-any-return]


def mixed_over_noises(covariances: Floats, chances: Floats, normal: float, student: float) -> Floats:
    """Their mean, widened so that each parameter's interval is that of their mixture, and at least Student's."""
    chances = chances / chances.sum()
    spreads = np.sqrt(np.einsum("nkk->kn", covariances))
    mean = np.einsum("n,njk->jk", chances, covariances)
    factors = np.ones(len(spreads))
    for k in np.flatnonzero(spreads.min(axis=1) > 0.0):
        reaches = normal * np.geomspace(0.99 * spreads[k].min(), 1.01 * spreads[k].max(), 60)
        held = special.ndtr(reaches[:, None] / spreads[k]) @ chances
        factors[k] = np.interp(0.5 + CONFIDENCE / 2, held, reaches) / (normal * np.sqrt(mean[k, k]))
    factors = np.maximum(factors, student / normal)
    return mean * np.outer(factors, factors)  # type: ignore[no-any-return]


def interval_ends(problem: Problem, optimum: Optimum, assumed: Floats, sandwich: Floats, normal: float) -> Floats:
    """Indexed [side, parameter]. The profile's threshold is scaled by `sandwich` over the `assumed` covariance."""
    position = optimum.position
    ends = np.empty((2, optimum.position.size))
    rivals_rise = np.array([chi_squared(each, problem) for each in optimum.rivals]) - chi_squared(position, problem)
    for k in range(position.size):
        if assumed[k, k] > 0.0:
            rise = normal**2 * sandwich[k, k] / assumed[k, k]
            step = normal * assumed[k] / assumed[k, k] ** 0.5
            step *= (rise / normal**2) ** 0.5
        else:
            rise = normal**2
            step = LONGEST_FIRST_STEP * np.eye(position.size)[k]
        for side, sign in enumerate((-1.0, 1.0)):
            as_good = sign * (optimum.rivals[rivals_rise <= rise, k] - position[k])
            reach = as_good.max(initial=0.0)
            if reach <= FURTHEST:
                reach = max(reach, interval_end(problem, position, k, sign * step, rise))
            ends[side, k] = position[k] + sign * (reach if reach <= FURTHEST else np.inf)
    return ends


def matched_to_ends(covariance: Floats, ends: Floats, quantile: float) -> Floats:
    """With the same correlations, and the spread that each closed interval has."""
    linear = np.sqrt(np.diag(covariance))
    profiled = (ends[1] - ends[0]) / (2.0 * quantile)
    spread = np.where(np.isfinite(profiled), profiled, np.minimum(linear, FURTHEST))
    divisor = np.where(linear > 0.0, linear, 1.0)
    correlations = covariance / np.outer(divisor, divisor)
    np.fill_diagonal(correlations, 1.0)
    matched: Floats = correlations * np.outer(spread, spread)
    return matched
