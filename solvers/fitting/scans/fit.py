"""Fit a scan with weights that allow for each tube's salinity, then find its intervals and test its residuals.

The weights take the noise of reading as constant, as the caller's weighting says. One scan seldom settles its size, or
whether it grows with the signal, so the intervals take the sandwich estimate over all the noises that are possible.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from models.arrays import Floats, Integers
from models.errors import NotConverged
from solvers.fitting.problem import Problem, Progress, Whitening
from solvers.fitting.scans.descent import descend
from solvers.fitting.scans.intervals import interval_ends, matched_to_ends, mixed_over_noises, sandwich_covariances
from solvers.fitting.scans.noise import (
    ErrorSources,
    Linearised,
    Noise,
    inverse_roots,
    likeliest_noise,
    magnitudes,
    possible_noises,
    tube_slots,
    usual_noise,
    whitening_for,
)
from solvers.fitting.scans.pattern import pattern_chance
from solvers.fitting.search import Optimum, local_minima, loss_weights, polish, ranking_cost, residuals
from solvers.fitting.uncertainty import (
    CONFIDENCE,
    Uncertainty,
    find_outliers,
    is_at_bound,
    pseudo_inverse,
    sensitivities,
)

REWEIGHTINGS = 2
# The first search trusts the readings this much less than usual, so that the tubes' types lead it.
FIRST_DOUBT = 10.0
# Two minima are the same one if no parameter differs by more than this, in its logarithm.
SAME_MINIMUM = 0.05
# Minima fit alike if their typical residuals differ by less than this share, plus this much of the noise.
TIED_SHARE, TIED_RESIDUAL = 0.005, 1e-4
# In the logarithm: a parameter this uncertain is free, and is drawn toward its start as by a prior of this spread.
FREE_SPREAD, PULL_SPREAD = 0.5, 3.0
# A residual must be this many times its noise to be an outlier, however small the others are.
LEAST_OUTLIER = 2.5
# A minimum near the crossing needs no rival if the tubes' types add less than this to χ².
AS_SEEN = 9.0


class ScanSolution(NamedTuple):
    """`problem` has the final weights, and `likeliest` those of `noise`.

    `pattern_chance` is the chance that noise alone makes such smooth residuals.
    """

    problem: Problem
    optimum: Optimum
    uncertainty: Uncertainty
    noise: Noise
    pattern_chance: float
    likeliest: Whitening


class Found(NamedTuple):
    """`problem` has the final weights."""

    problem: Problem
    optimum: Optimum


def search_scan(
    problem: Problem, sources: ErrorSources, seed: int, progress: Progress, near: Sequence[Floats] = ()
) -> Found:
    """Every parameter must be logarithmic. The readings of each series must be in order of salinity.

    If positions are known to be `near` the answer, the whole range is searched only when the best of them fails.
    """
    slots = tube_slots(problem)
    nothing = np.zeros(problem.observed.size)
    spread = FIRST_DOUBT * usual_noise(problem, sources).sigma[sources.kind]
    weighted = replace(problem, whitening=Whitening(slots, inverse_roots(slots, spread, nothing, nothing)))
    rivals = []
    if starts := [each for each in near if problem.at(each) is not None]:
        progress(0.0)
        start = min(starts, key=lambda each: ranking_cost(each, weighted))
        found = _refined(weighted, sources, descend(weighted, start, effort=60, tolerance=1e-3)[None], descend)
        if _is_sound(found):
            return found
        rivals = [found.optimum.position]
    minima = _distinct(np.array([*local_minima(weighted, seed, progress), *rivals]), weighted)
    if problem.at(minima[0]) is None:
        raise NotConverged("No parameters within the bounds give a valid answer for all the tubes.")
    return _refined(weighted, sources, minima, polish)


def _refined(weighted: Problem, sources: ErrorSources, minima: Floats, lower: Callable[..., Floats]) -> Found:
    slots = tube_slots(weighted)
    position = _preferred(minima, weighted)
    for _ in range(REWEIGHTINGS):
        weighted = _reweighted(_linearise(weighted, sources, position), slots)
        minima = _distinct(np.array([lower(weighted, each, effort=60, tolerance=1e-4) for each in minima]), weighted)
        position = _preferred(minima, weighted)
    position = _settled(weighted, lower(weighted, position))
    costs = np.array([ranking_cost(each, weighted) for each in minima])
    return Found(weighted, Optimum(position, ranking_cost(position, weighted), minima, costs))


def _is_sound(found: Found) -> bool:
    problem, position = found.problem, found.optimum.position
    prediction = problem.at(position)
    return (
        prediction is not None and (prediction.limits**2).sum() < AS_SEEN and not is_at_bound(problem, position).any()
    )


def assess_scan(problem: Problem, sources: ErrorSources, optimum: Optimum) -> ScanSolution:
    slots = tube_slots(problem)
    position = optimum.position
    used = problem.scale > 0.0
    fit = _linearise(problem, sources, position)
    if problem.whitening is None:
        problem = _reweighted(fit, slots)
        fit = _linearise(problem, sources, position)
    assert problem.whitening is not None
    noises = possible_noises(fit, slots)
    noise = noises.likeliest
    truly = whitening_for(fit, noise, slots)
    jacobian = truly(fit.jacobian)
    inverse = pseudo_inverse(jacobian)[0]
    leverage = np.einsum("ij,ji->i", jacobian, inverse)
    freedom = int(used.sum()) - round(float(leverage.sum()))

    normal = float(special.ndtri(0.5 + CONFIDENCE / 2))
    quantile = float(special.stdtrit(max(freedom, 1), 0.5 + CONFIDENCE / 2)) if used.any() else normal
    weighing = problem.whitening.times(fit.weights)
    profiled = replace(problem, whitening=weighing, loss="linear")
    slopes = sensitivities(lambda at: residuals(at, profiled), position, problem.bounds)
    response = pseudo_inverse(slopes)[0]
    assumed = response @ response.T
    roots = inverse_roots(slots, noises.spreads, sources.shared, fit.salinity_effect)
    sandwiches = sandwich_covariances(response, weighing, roots, used.size)
    sandwich = mixed_over_noises(sandwiches, noises.chances, normal, quantile)
    ends = interval_ends(profiled, optimum, assumed, sandwich, normal)
    if freedom < 1 and not problem.limit_points.size:
        ends[:] = [[-np.inf], [np.inf]]

    whitened = truly(fit.errors)
    outliers = np.zeros_like(used)
    studentised = whitened / np.sqrt(np.maximum(1.0 - leverage, 1e-6))
    outliers[used] = find_outliers(studentised[used], freedom) & (np.abs(whitened[used]) > LEAST_OUTLIER)
    uncertainty = Uncertainty(
        covariance=matched_to_ends(sandwich, ends, quantile),
        ends=ends,
        quantile=quantile,
        degrees_of_freedom=freedom,
        deviations=_deviations(fit, noise),
        at_bound=is_at_bound(problem, position) & (slopes != 0.0).any(axis=0),
        undetermined=np.isinf(ends[0]) | np.isinf(ends[1]),
        outliers=outliers,
    )
    chance = pattern_chance((whitened * fit.weights)[used], jacobian[used], problem.series[used])
    return ScanSolution(problem, optimum, uncertainty, noise, chance, truly.times(fit.weights))


def reading_deviations(problem: Problem, sources: ErrorSources, position: Floats, noise: Noise) -> Floats:
    return _deviations(_linearise(problem, sources, position), noise)


def _settled(problem: Problem, position: Floats) -> Floats:
    """Draw the parameters that the data leave free toward their starts, or they stay wherever the search left them."""
    response, unseen = pseudo_inverse(sensitivities(lambda at: residuals(at, problem), position, problem.bounds))
    is_free = unseen | ((response**2).sum(axis=1) > FREE_SPREAD**2)
    if not is_free.any():
        return position
    drawn = problem.drawn_toward(_starts(problem), np.where(is_free, PULL_SPREAD, np.inf))
    return polish(drawn, position, effort=60, tolerance=1e-6)


def _preferred(minima: Floats, problem: Problem) -> Floats:
    """The best. Of several that fit alike, it is the nearest to the starts, so that rounding does not choose."""
    if len(minima) == 1:
        return minima[0]  # type: ignore[no-any-return]
    misfits = np.array([ranking_cost(each, problem) for each in minima])
    tied = minima[misfits <= (1.0 + TIED_SHARE) * misfits.min() + TIED_RESIDUAL]
    if len(tied) == 1:
        return tied[0]  # type: ignore[no-any-return]
    return min((_settled(problem, each) for each in tied), key=lambda each: np.linalg.norm(each - _starts(problem)))


def _starts(problem: Problem) -> Floats:
    """As a position. A parameter with no start has the middle of its bounds."""
    return np.log([each.start or (each.lower * each.upper) ** 0.5 for each in problem.parameters])


def _distinct(positions: Floats, problem: Problem) -> Floats:
    """Best first."""
    kept: list[Floats] = []
    for position in sorted(positions, key=lambda each: ranking_cost(each, problem)):
        if all(np.abs(position - other).max() > SAME_MINIMUM for other in kept):
            kept.append(position)
    return np.array(kept)


def _linearise(problem: Problem, sources: ErrorSources, position: Floats) -> Linearised:
    def errors_at(at: Floats) -> Floats | None:
        prediction = problem.at(at)
        return None if prediction is None else problem.errors(prediction.values)

    prediction = problem.at(position)
    assert prediction is not None
    errors = problem.errors(prediction.values)
    fresher, saltier = map(problem.errors, sources.at_salinity_errors(problem.to_values(position)))
    return Linearised(
        problem=problem,
        sources=sources,
        predicted=magnitudes(problem, prediction.values),
        errors=errors,
        jacobian=sensitivities(errors_at, position, problem.bounds),
        salinity_effect=0.5 * (saltier - fresher),
        weights=np.sqrt(loss_weights(problem, problem.whitening(errors) if problem.whitening else errors)),
    )


def _reweighted(fit: Linearised, slots: Integers) -> Problem:
    return replace(fit.problem, whitening=whitening_for(fit, likeliest_noise(fit, slots, power=0.0), slots))


def _deviations(fit: Linearised, noise: Noise) -> Floats:
    """Each reading's, in its own unit."""
    problem = fit.problem
    with np.errstate(divide="ignore", invalid="ignore"):
        spread = np.hypot(noise.at(fit.predicted, fit.sources.kind), fit.salinity_effect) / problem.scale
        return (
            spread if problem.in_logarithm is None else spread * np.where(problem.in_logarithm, problem.observed, 1.0)
        )
