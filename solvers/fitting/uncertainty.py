"""Error bars from the linearised fit, withheld where they would mislead.

Intervals use Student's t, in the logarithm of a parameter that must be positive. They are only approximate for a fit
that minimises the average absolute deviation. A parameter is undetermined in any of these cases:

- It can change without changing any prediction.
- Its interval would reach past a factor of e, or a quarter of the span between its bounds. This assumes noise of at
  least 1 %, so that exact data cannot fix what real data could not.
- A distant value fits as well, among the search's other results or three half-intervals to either side.

An outlier is marked at the 1 % level. It stays in the fit, unless it is a scan's bad tube.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from models.arrays import Flags, Floats, Integers
from solvers.fitting.problem import Problem
from solvers.fitting.search import Optimum, loss_weights, profile_cost

# Takes positions and an index in each, and gives the least cost near each with that parameter held.
Profile: TypeAlias = Callable[[Floats, Integers], list[float]]

CONFIDENCE = 0.95
DIFFERENCE_STEP = 1e-5
RANK_TOLERANCE = 1e-7
# A parameter is tried this many half-intervals from its value.
PROBE_INTERVALS = 3.0
# No lab measures better than this share of its typical value, so exact data do not fix what real data cannot.
NOISE_FLOOR = 0.01
FEWEST_FOR_OWN_NOISE = 5


class Uncertainty(NamedTuple):
    """`covariance` and `ends` are in search coordinates, and `deviations` is each reading's noise in its own unit.

    `ends` has the intervals' lower ends and then their upper ones. An infinite end is one that the data do not give.
    """

    covariance: Floats
    ends: Floats
    quantile: float
    degrees_of_freedom: int
    deviations: Floats
    at_bound: Flags
    undetermined: Flags
    outliers: Flags


def of_no_parameters(readings: int) -> Uncertainty:
    """For a model that is only compared with its data."""
    none, noise = np.empty(0, bool), np.full(readings, np.nan)
    return Uncertainty(
        np.empty((0, 0)), np.empty((2, 0)), np.nan, readings, noise, none, none, np.zeros(readings, bool)
    )


def sensitivities(
    function: Callable[[Floats], Floats | None], position: Floats, bounds: tuple[Floats, Floats]
) -> Floats:
    """Central differences, one-sided at a bound or where the function is undefined."""
    centre = function(position)
    assert centre is not None
    lower, upper = bounds
    axes = np.eye(position.size)

    def moved(k: int, offset: float) -> tuple[float, Floats]:
        """The offset that could be taken, and the values there."""
        inside = lower[k] <= position[k] + offset <= upper[k]
        values = function(position + offset * axes[k]) if inside else None
        return (0.0, centre) if values is None else (offset, values)

    columns = []
    for k in range(position.size):
        step = DIFFERENCE_STEP * max(abs(position[k]), 1e-2)
        start, below = moved(k, -step)
        stop, above = moved(k, step)
        columns.append((above - below) / (stop - start) if stop > start else np.zeros_like(centre))
    return np.column_stack(columns)


class _Linearised(NamedTuple):
    """The fit near its optimum, over the readings that are `used`. `errors` and `deviations` have all readings.

    `response` is how the position follows each reading, and `unseen` marks the parameters that follow none.
    """

    used: Flags
    errors: Floats
    deviations: Floats
    jacobian: Floats
    response: Floats
    unseen: Flags
    freedom: int
    noise_floor: float

    @property
    def spread(self) -> Floats:
        return self.deviations[self.used]

    @property
    def quantile(self) -> float:
        return float(special.stdtrit(max(self.freedom, 1), 0.5 + CONFIDENCE / 2))


def assess(problem: Problem, optimum: Optimum, profile: Profile | None = None) -> Uncertainty:
    """`profile` is a quicker way to `profile_cost`, for a fit that has one."""
    fit = _linearise(problem, optimum.position)
    covariance = (fit.response * fit.spread**2) @ fit.response.T
    at_bound = is_at_bound(problem, optimum.position)
    undetermined = _undetermined(problem, optimum, fit, at_bound, profile)
    ends = optimum.position + np.outer([-1.0, 1.0], fit.quantile * np.sqrt(np.diag(covariance)))
    ends[:, undetermined | at_bound] = [[-np.inf], [np.inf]]
    with np.errstate(divide="ignore"):
        in_own_unit = fit.deviations / problem.scale
    return Uncertainty(covariance, ends, fit.quantile, fit.freedom, in_own_unit, at_bound, undetermined, _outliers(fit))


def _linearise(problem: Problem, position: Floats) -> _Linearised:
    def values_at(at: Floats) -> Floats | None:
        prediction = problem.at(at)
        return None if prediction is None else prediction.values

    used = problem.scale > 0
    predicted = values_at(position)
    assert predicted is not None
    errors = problem.errors(predicted)
    weights = np.sqrt(loss_weights(problem, errors))
    slopes = sensitivities(values_at, position, problem.bounds)
    jacobian = (slopes * (problem.scale * weights)[:, None])[used]
    response, unseen = pseudo_inverse(jacobian)
    readings = int(used.sum()) if problem.independent is None else problem.independent
    freedom = max(readings - round(float(np.trace(response @ jacobian))), 0)
    weighted = (errors * weights)[used]
    left = weighted - jacobian @ (response @ weighted)
    deviations = np.sqrt(max(float(left @ left) / max(freedom, 1), 1e-300)) * _series_factors(problem, errors)
    floor = NOISE_FLOOR * float(np.median(np.abs(problem.observed * problem.scale)[used]))
    return _Linearised(used, errors, deviations, jacobian, response, unseen, freedom, floor)


def _undetermined(
    problem: Problem, optimum: Optimum, fit: _Linearised, at_bound: Flags, profile: Profile | None
) -> Flags:
    """The parameters whose interval is too wide to be of use, or outside whose interval other values fit as well."""
    lower, upper = problem.bounds
    cautious = fit.quantile * np.sqrt((fit.response**2) @ np.maximum(fit.spread, fit.noise_floor) ** 2)
    # A factor of e for a logarithmic parameter; a quarter of the bounds, or else its own size, for another.
    useless = np.where(
        problem.logarithmic,
        1.0,
        np.where(np.isfinite(upper - lower), 0.25 * (upper - lower), np.abs(optimum.position)),
    )
    acceptable = optimum.cost * np.sqrt(1.0 + fit.quantile**2 / max(fit.freedom, 1))
    as_good = optimum.rival_costs <= acceptable
    rival_gap = np.abs(optimum.rivals[as_good] - optimum.position).max(axis=0, initial=0.0)
    undetermined: Flags = fit.unseen | (cautious > useless) | (rival_gap > 2.0 * cautious) | (fit.freedom < 1)
    # At a kink, curvature alone would not show that the fit is still good far outside the interval.
    probes, probed = _probes(problem, optimum.position, ~undetermined & ~at_bound, PROBE_INTERVALS * cautious)
    if probed.size:
        costs = profile(probes, probed) if profile else list(map(partial(profile_cost, problem), probes, probed))
        undetermined[probed[np.array(costs) <= acceptable]] = True
    return undetermined


def _outliers(fit: _Linearised) -> Flags:
    errors = fit.errors[fit.used]
    leverage = np.einsum("ij,ji->i", fit.jacobian, fit.response)
    expected = fit.spread * np.sqrt(np.maximum(1.0 - leverage, 1e-6))
    outliers = np.zeros_like(fit.used)
    outliers[fit.used] = find_outliers(errors / expected, fit.freedom) & (np.abs(errors) > 1e-3 * fit.noise_floor)
    return outliers


def is_at_bound(problem: Problem, position: Floats) -> Flags:
    lower, upper = problem.bounds
    margin = np.where(np.isfinite(upper - lower), 1e-4 * (upper - lower), 1e-9)
    return (position - lower <= margin) | (upper - position <= margin)


def _series_factors(problem: Problem, errors: Floats) -> Floats:
    """Each series' noise over the pooled noise, where one is measured far better than another."""
    used = problem.scale > 0
    counts = np.bincount(problem.series, used)
    if not problem.noise_by_series or counts[counts > 0].min() < FEWEST_FOR_OWN_NOISE or not errors.any():
        return np.ones(errors.size)
    variances = np.bincount(problem.series, errors**2) / np.maximum(counts, 1)
    return np.array(np.maximum(np.sqrt(variances / np.mean(errors[used] ** 2)), 1e-6)[problem.series], dtype=float)


def _probes(problem: Problem, position: Floats, chosen: Flags, reaches: Floats) -> tuple[Floats, Integers]:
    """Each chosen parameter moved either way by its reach, where that is within bounds, and which one was moved."""
    lower, upper = problem.bounds
    moved = np.flatnonzero(chosen).repeat(2)
    values = position[moved] + reaches[moved] * np.resize([-1.0, 1.0], moved.size)
    probes = np.tile(position, (moved.size, 1))
    probes[np.arange(moved.size), moved] = values
    is_inside = (lower[moved] <= values) & (values <= upper[moved])
    return probes[is_inside], moved[is_inside]


def pseudo_inverse(jacobian: Floats) -> tuple[Floats, Flags]:
    """Return (JᵀJ)⁻¹Jᵀ, and which parameters can change without changing any prediction."""
    if not len(jacobian):
        return jacobian.T, np.ones(jacobian.shape[1], bool)
    norms = np.linalg.norm(jacobian, axis=0)
    dead = norms <= 1e-9 * max(norms.max(), 1e-3)
    norms = np.where(dead, np.inf, norms)
    u, singular, vt = np.linalg.svd(jacobian / norms, full_matrices=False)
    seen = singular > RANK_TOLERANCE
    inverse = (vt[seen].T / singular[seen]) @ u[:, seen].T / norms[:, None]
    return inverse, (vt[seen] ** 2).sum(axis=0) < 1.0 - 1e-6


def find_outliers(studentised: Floats, freedom: int) -> Flags:
    """Rosner's procedure: test the largest residuals in turn against the rest, so that one cannot mask another."""
    order = np.argsort(-np.abs(studentised))
    count = 0
    for k in range(1, min(max(len(order) // 5, 1), freedom - 2) + 1):
        rest = np.sqrt(np.mean(studentised[order[k:]] ** 2))
        if abs(studentised[order[k - 1]]) > -rest * special.stdtrit(freedom - k, 0.005 / len(order)):
            count = k
    return np.isin(np.arange(len(order)), order[:count])
