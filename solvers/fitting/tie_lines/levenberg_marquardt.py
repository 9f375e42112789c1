"""Levenberg-Marquardt from many starts at once. SciPy takes one a call, and its overhead would be the whole cost."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from models.arrays import Flags, Floats, Integers

# Takes positions [start, variant, parameter], and returns residuals [start, variant, residual].
Residuals: TypeAlias = Callable[[Floats], Floats]

# Steps and damping are in shares of each parameter's range.
DIFFERENCE_STEP = 1e-7
LONGEST_STEP = 0.1
FIRST_DAMPING, LEAST_DAMPING, MOST_DAMPING = 1e-2, 1e-14, 1e3
# A start has converged when this many steps in a row gain less than the tolerance.
SMALL_GAINS = 2
UNDEFINED = 1e30
# With more parameters than this, slopes are dear and valleys are long, so it pays to bend each step along its valley.
FEW_PARAMETERS = 18
# A bend is trusted up to this share of its step. Bent steps need less damping to begin with.
LONGEST_BEND, FIRST_DAMPING_IF_BENT = 0.75, 1e-4


class Descents(NamedTuple):
    positions: Floats
    sums_of_squares: Floats


def descend(
    residuals: Residuals,
    starts: Floats,
    bounds: tuple[Floats, Floats],
    steps: Integers | int,
    tolerance: float,
    is_held: Flags | None = None,
) -> Descents:
    """Each start takes at most its number of `steps`, and keeps what `is_held`. `tolerance` is a share of the sum."""
    lower, upper = bounds
    ranges = upper - lower
    nudges = np.vstack([np.zeros(ranges.size), np.diag(DIFFERENCE_STEP * ranges)])
    is_held = np.zeros(starts.shape, bool) if is_held is None else is_held

    def evaluate(variants: Floats) -> Floats:
        with np.errstate(all="ignore"):
            values = residuals(variants)
        values[~np.isfinite(values).all(axis=(1, 2))] = UNDEFINED
        return values

    def linearise(positions: Floats) -> tuple[Floats, Floats]:
        """The residuals, and their slopes [start, parameter, residual]."""
        values = evaluate(positions[:, None] + nudges)
        return values[:, 0], (values[:, 1:] - values[:, :1]) / DIFFERENCE_STEP

    positions = starts.clip(lower, upper)
    errors, slopes = linearise(positions)
    squares = (errors**2).sum(axis=1)
    is_bent = ranges.size > FEW_PARAMETERS
    small_gains = np.zeros(len(starts), int)
    dampings = np.full(len(starts), FIRST_DAMPING_IF_BENT if is_bent else FIRST_DAMPING)
    for taken in range(int(np.max(steps, initial=0))):
        active = np.flatnonzero((taken < steps) & (small_gains < SMALL_GAINS) & (dampings < MOST_DAMPING))
        if not active.size:
            break
        here, slope = positions[active], slopes[active]
        gradient = _times(slope, errors[active])
        is_blocked = is_held[active] | ((here <= lower) & (gradient > 0.0)) | ((here >= upper) & (gradient < 0.0))
        damped = _damped(slope @ slope.swapaxes(1, 2), dampings[active], ~is_blocked)
        trials = (here + ranges * _steps(damped, gradient * ~is_blocked, LONGEST_STEP)).clip(lower, upper)
        if is_bent:
            # A second-order correction: step again, against what the slopes did not foresee.
            step = (trials - here) / ranges
            unforeseen = evaluate(trials[:, None])[:, 0] - errors[active] - _times(slope.swapaxes(1, 2), step)
            longest = LONGEST_BEND * np.abs(step).max(axis=1, keepdims=True) + 1e-100
            bends = _steps(damped, _times(slope, unforeseen) * ~is_blocked, longest)
            trials = (trials + ranges * bends).clip(lower, upper)
        trial_errors, trial_slopes = linearise(trials)
        trial_squares = (trial_errors**2).sum(axis=1)
        gains = squares[active] - trial_squares
        better = gains > 0.0
        moved = active[better]
        small_gains[moved] = np.where(gains[better] < tolerance * squares[moved], small_gains[moved] + 1, 0)
        dampings[active] = np.maximum(dampings[active] * np.where(better, 0.25, 6.0), LEAST_DAMPING)
        positions[moved], squares[moved] = trials[better], trial_squares[better]
        errors[moved], slopes[moved] = trial_errors[better], trial_slopes[better]
    return Descents(positions, squares)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[:, :, None])[:, :, 0]


def _damped(hessians: Floats, dampings: Floats, is_free: Flags) -> Floats:
    hessians = hessians * is_free[:, :, None] * is_free[:, None, :]
    sizes = np.trace(hessians, axis1=1, axis2=2) + 1e-100
    return np.array(hessians + (dampings * sizes)[:, None, None] * np.eye(is_free.shape[1]))


def _steps(hessians: Floats, gradients: Floats, longest: Floats | float) -> Floats:
    steps = -np.linalg.solve(hessians, gradients[:, :, None])[:, :, 0]
    return np.array(steps / np.maximum(np.abs(steps).max(axis=1, keepdims=True) / longest, 1.0))
