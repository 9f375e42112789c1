"""The first two stages of the search: from many starts to the distinct optima, whatever their diagrams."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Floats, Integers
from solvers.fitting.problem import Progress
from solvers.fitting.tie_lines.levenberg_marquardt import FEW_PARAMETERS, Residuals, descend
from solvers.fitting.tie_lines.objectives import Builder, Probe, Target, activity_mismatch, composition_errors

# These stages use at most this many lines.
MOST_LINES = 40
# Half of the starts stop early in the first stage, which keeps them varied.
FEW_STEPS, MATCHING_STEPS = 4, 30
ROUGH_STEPS, FITTING_STEPS, ROUGH_TOLERANCE = 15, 50, 1e-4
# Past FEW_PARAMETERS, hardly two starts meet, and each costs more. So only the best are followed:
# FOLLOWED for each start that a parameter has, and in the end a third of those.
FOLLOWED, FEWEST_FOLLOWED = 4.5, 24
# A few steps first sift the starts, to SIFTED for each that is followed. Steps are then bent, so fewer will do.
SIFTING_STEPS, SIFTED, BENT_MATCHING_STEPS, BENT_ROUGH_STEPS = 2, 1.5, 15, 9
# Positions that differ by less than this share of every range lead to the same optimum.
SAME_START = 0.005


def optima(
    build: Builder,
    target: Target,
    bounds: tuple[Floats, Floats],
    starts: Floats,
    given: Floats,
    stated: tuple[Sequence[Probe], Sequence[Probe]],
    progress: Progress,
) -> Floats:
    """Best first. `given` starts skip the first stage. `stated` presses the caller's pairs gently, and then firmly."""

    def distinct_ends(residuals: Residuals, positions: Floats, steps: Integers | int) -> Floats:
        positions, squares = descend(residuals, positions, bounds, steps, ROUGH_TOLERANCE)
        return _distinct(positions[squares.argsort(kind="stable")], SAME_START * (bounds[1] - bounds[0]))

    target = target.at_most(MOST_LINES)
    gently, firmly = stated
    matching = _reporting(activity_mismatch(build, target.lines), progress, 0.1)
    if starts.shape[1] <= FEW_PARAMETERS:
        most = None
        positions = distinct_ends(matching, starts, np.where(np.arange(len(starts)) % 2, FEW_STEPS, MATCHING_STEPS))
    else:
        most = max(int(FOLLOWED * len(starts) / starts.shape[1]), FEWEST_FOLLOWED)
        positions, squares = descend(matching, starts, bounds, SIFTING_STEPS, ROUGH_TOLERANCE)
        positions = distinct_ends(matching, positions[squares.argsort()[: int(SIFTED * most)]], BENT_MATCHING_STEPS)
    rough = _reporting(composition_errors(build, target.with_sides(), gently), progress, 0.3)
    positions = distinct_ends(rough, np.vstack([given, positions[:most]]), rough_steps(starts))
    fitting = _reporting(composition_errors(build, target, firmly), progress, 0.4)
    return distinct_ends(fitting, positions[: None if most is None else most // 3], FITTING_STEPS)


def rough_steps(positions: Floats) -> int:
    return ROUGH_STEPS if positions.shape[1] <= FEW_PARAMETERS else BENT_ROUGH_STEPS


def _distinct(positions: Floats, within: Floats) -> Floats:
    """Each without the later ones that lie near it."""
    is_near = (np.abs(positions[:, None] - positions) < within).all(axis=2)
    return np.array(positions[~np.tril(is_near, -1).any(axis=1)])


def _reporting(residuals: Residuals, progress: Progress, done: float) -> Residuals:
    """A job is only stopped when it reports."""

    def reported(positions: Floats) -> Floats:
        progress(done)
        return residuals(positions)

    return reported
