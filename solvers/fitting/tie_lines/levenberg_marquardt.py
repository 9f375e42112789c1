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

    def linearise(positions: Floats) -> tuple[Floats, Floats, Floats]:
        """The sums of squares, half their gradients, and Gauss and Newton's half Hessians."""
        with np.errstate(all="ignore"):
            values = residuals(positions[:, None] + nudges)
        values[~np.isfinite(values).all(axis=(1, 2))] = UNDEFINED
        here, slopes = values[:, 0], (values[:, 1:] - values[:, :1]) / DIFFERENCE_STEP
        return (here**2).sum(axis=1), (slopes @ here[:, :, None])[:, :, 0], slopes @ slopes.swapaxes(1, 2)

    positions = starts.clip(lower, upper)
    squares, gradients, hessians = linearise(positions)
    dampings, small_gains = np.full(len(starts), FIRST_DAMPING), np.zeros(len(starts), int)
    for taken in range(int(np.max(steps, initial=0))):
        active = np.flatnonzero((taken < steps) & (small_gains < SMALL_GAINS) & (dampings < MOST_DAMPING))
        if not active.size:
            break
        here, gradient = positions[active], gradients[active]
        is_blocked = is_held[active] | ((here <= lower) & (gradient > 0.0)) | ((here >= upper) & (gradient < 0.0))
        trials = (here + ranges * _steps(gradient, hessians[active], dampings[active], ~is_blocked)).clip(lower, upper)
        trial_squares, trial_gradients, trial_hessians = linearise(trials)
        gains = squares[active] - trial_squares
        better = gains > 0.0
        moved = active[better]
        small_gains[moved] = np.where(gains[better] < tolerance * squares[moved], small_gains[moved] + 1, 0)
        dampings[active] = np.maximum(dampings[active] * np.where(better, 0.25, 6.0), LEAST_DAMPING)
        positions[moved], squares[moved] = trials[better], trial_squares[better]
        gradients[moved], hessians[moved] = trial_gradients[better], trial_hessians[better]
    return Descents(positions, squares)


def _steps(gradients: Floats, hessians: Floats, dampings: Floats, is_free: Flags) -> Floats:
    hessians = hessians * is_free[:, :, None] * is_free[:, None, :]
    sizes = np.trace(hessians, axis1=1, axis2=2) + 1e-100
    damped = hessians + (dampings * sizes)[:, None, None] * np.eye(gradients.shape[1])
    steps = -np.linalg.solve(damped, (gradients * is_free)[:, :, None])[:, :, 0]
    return np.array(steps / np.maximum(np.abs(steps).max(axis=1, keepdims=True) / LONGEST_STEP, 1.0))
