"""Error bars from the linearised fit, withheld where they would mislead."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import stats

from models.arrays import Flags, Floats
from solvers.fitting.problem import Problem
from solvers.fitting.search import Optimum, profile_cost, robust_spread

CONFIDENCE = 0.95
DIFFERENCE_STEP = 1e-5
RANK_TOLERANCE = 1e-7
# A parameter is tried this many half-intervals from its value.
PROBE_INTERVALS = 3.0
# No lab measures better than this share of its typical value, so exact data do not fix what real data cannot.
NOISE_FLOOR = 0.01
# Noise may be proportional to the prediction to these powers; the first needs no evidence.
NOISE_POWERS = (0.0, 0.5, 1.0)
EVIDENCE_FOR_GROWTH = 2.0
FEWEST_FOR_OWN_NOISE = 5


class Noise(NamedTuple):
    """The standard deviation of a scaled residual: sigma · max(|prediction|, floor) ** power."""

    sigma: float
    power: float
    floor: float

    def at(self, predicted: Floats) -> Floats:
        return self.sigma * np.maximum(np.abs(predicted), self.floor) ** self.power


class Uncertainty(NamedTuple):
    """`covariance` is in search coordinates. `quantile` is Student's t, and `deviations` each residual's noise."""

    covariance: Floats
    quantile: float
    degrees_of_freedom: int
    noise: Noise
    deviations: Floats
    at_bound: Flags
    undetermined: Flags
    outliers: Flags


def sensitivities(
    function: Callable[[Floats], Floats | None], position: Floats, bounds: tuple[Floats, Floats]
) -> Floats:
    """Central differences, one-sided at a bound or where the function is undefined."""
    centre, columns = function(position), []
    assert centre is not None
    for k, direction in enumerate(np.eye(position.size)):
        step = DIFFERENCE_STEP * max(abs(position[k]), 1e-2)
        ends = []
        for offset in (-step, step):
            inside = bounds[0][k] <= position[k] + offset <= bounds[1][k]
            values = function(position + offset * direction) if inside else None
            ends.append((0.0, centre) if values is None else (offset, values))
        columns.append((ends[1][1] - ends[0][1]) / ((ends[1][0] - ends[0][0]) or 1.0))
    return np.column_stack(columns)


def assess(problem: Problem, optimum: Optimum) -> Uncertainty:
    def values_at(position: Floats) -> Floats | None:
        prediction = problem.at(position)
        return None if prediction is None else prediction.values

    used = problem.scale > 0
    predicted = values_at(optimum.position)
    assert predicted is not None
    errors = (predicted - problem.observed) * problem.scale
    weights = np.sqrt(_loss_weights(problem, errors))[used]
    jacobian = (sensitivities(values_at, optimum.position, problem.bounds) * problem.scale[:, None])[used] * weights[
        :, None
    ]
    response, unseen = _pseudo_inverse(jacobian)
    freedom = int(used.sum()) - round(float(np.trace(response @ jacobian)))
    noise = _noise(problem, jacobian, errors[used] * weights, predicted[used], max(freedom, 1))
    deviations = noise.at(predicted) * _series_factors(problem, errors)
    spread = deviations[used]
    covariance = (response * spread**2) @ response.T
    quantile = float(stats.t.ppf(0.5 + CONFIDENCE / 2, max(freedom, 1)))

    lower, upper = problem.bounds
    margin = np.where(np.isfinite(upper - lower), 1e-4 * (upper - lower), 1e-9)
    at_bound = (optimum.position - lower <= margin) | (upper - optimum.position <= margin)
    floor = NOISE_FLOOR * np.median(np.abs(problem.observed * problem.scale)[used])
    cautious = quantile * np.sqrt((response**2) @ np.maximum(spread, floor) ** 2)
    # A factor of e for a logarithmic parameter; a quarter of the bounds, or else its own size, for another.
    useless = np.where(
        problem.logarithmic,
        1.0,
        np.where(np.isfinite(upper - lower), 0.25 * (upper - lower), np.abs(optimum.position)),
    )
    acceptable = optimum.cost * np.sqrt(1.0 + quantile**2 / max(freedom, 1))
    as_good = optimum.rival_costs <= acceptable
    rival_gap = np.abs(optimum.rivals[as_good] - optimum.position).max(axis=0, initial=0.0)
    undetermined = unseen | (cautious > useless) | (rival_gap > 2.0 * cautious) | (freedom < 1)
    for k in np.flatnonzero(~undetermined & ~at_bound):
        undetermined[k] = _levels_off(problem, optimum.position, int(k), PROBE_INTERVALS * cautious[k], acceptable)

    outliers = np.zeros_like(used)
    leverage = np.einsum("ij,ji->i", jacobian, response)
    shape = spread * np.sqrt(np.maximum(1.0 - leverage, 1e-6))
    outliers[used] = _outliers(errors[used] / shape, freedom) & (np.abs(errors[used]) > 1e-3 * floor)
    return Uncertainty(covariance, quantile, freedom, noise, deviations, at_bound, undetermined, outliers)


def _series_factors(problem: Problem, errors: Floats) -> Floats:
    """Each series' noise over the pooled noise, where one is measured far better than another."""
    used = problem.scale > 0
    counts = np.bincount(problem.series, used)
    if not problem.noise_by_series or counts[counts > 0].min() < FEWEST_FOR_OWN_NOISE or not errors.any():
        return np.ones(errors.size)
    variances = np.bincount(problem.series, errors**2) / np.maximum(counts, 1)
    return np.array(np.maximum(np.sqrt(variances / np.mean(errors[used] ** 2)), 1e-6)[problem.series], dtype=float)


def _levels_off(problem: Problem, position: Floats, index: int, reach: float, acceptable: float) -> bool:
    """Whether the fit is still good far outside the interval. At a kink, curvature alone would not show it."""
    lower, upper = problem.bounds
    probes = (position + sign * reach * np.eye(position.size)[index] for sign in (-1.0, 1.0))
    inside = (probe for probe in probes if lower[index] <= probe[index] <= upper[index])
    return any(profile_cost(problem, probe, index) <= acceptable for probe in inside)


def _loss_weights(problem: Problem, errors: Floats) -> Floats:
    z = (errors / (1.5 * robust_spread(problem, errors))) ** 2
    weights = {"soft_l1": (1.0 + z) ** -0.5, "huber": np.maximum(z, 1.0) ** -0.5, "cauchy": 1.0 / (1.0 + z)}
    return weights.get(problem.loss, np.ones_like(z))


def _pseudo_inverse(jacobian: Floats) -> tuple[Floats, Flags]:
    """Return (JᵀJ)⁻¹Jᵀ, and which parameters can change without changing any prediction."""
    norms = np.linalg.norm(jacobian, axis=0)
    dead = norms <= 1e-9 * max(norms.max(), 1e-3)
    norms = np.where(dead, np.inf, norms)
    u, singular, vt = np.linalg.svd(jacobian / norms, full_matrices=False)
    seen = singular > RANK_TOLERANCE
    inverse = (vt[seen].T / singular[seen]) @ u[:, seen].T / norms[:, None]
    return inverse, (vt[seen] ** 2).sum(axis=0) < 1.0 - 1e-6


def _noise(problem: Problem, jacobian: Floats, errors: Floats, predicted: Floats, freedom: int) -> Noise:
    """Choose how noise grows with the signal, by restricted maximum likelihood."""
    floor = 0.01 * float(np.abs(predicted).max()) + 1e-300
    ranked = []
    for power in NOISE_POWERS if problem.noise_may_grow else NOISE_POWERS[:1]:
        shape = Noise(1.0, power, floor).at(predicted)
        whitened = jacobian / shape[:, None]
        left = errors / shape - whitened @ (_pseudo_inverse(whitened)[0] @ (errors / shape))
        variance = max(float(left @ left) / freedom, 1e-300)
        singular = np.linalg.svd(whitened, compute_uv=False)[: errors.size - freedom]
        deviance = freedom * np.log(variance) + 2.0 * np.log(shape).sum() + 2.0 * np.log(singular + 1e-300).sum()
        ranked.append((deviance + EVIDENCE_FOR_GROWTH * (power > 0), Noise(variance**0.5, power, floor)))
    return min(ranked)[1]


def _outliers(studentised: Floats, freedom: int) -> Flags:
    """Rosner's procedure: test the largest residuals in turn against the rest, so that one cannot mask another."""
    order, count = np.argsort(-np.abs(studentised)), 0
    for k in range(1, min(max(len(order) // 5, 1), freedom - 2) + 1):
        rest = np.sqrt(np.mean(studentised[order[k:]] ** 2))
        if abs(studentised[order[k - 1]]) > rest * stats.t.isf(0.005 / len(order), freedom - k):
            count = k
    return np.isin(np.arange(len(order)), order[:count])
