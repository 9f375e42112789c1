"""The tangent-plane test (Michelsen 1982): is there a liquid whose Gibbs energy lies below the plane?

distance(w) = Σ w_i (ln w_i + ln γ_i(w) - plane_i), in units of RT, is minimised from each dip of the lattice,
from the pure components, and from either side of any liquid that is near a plait point.
"""

import numpy as np

from models.arrays import Floats
from models.compiled import equation, routine
from models.lle.mixture import Mixture, evaluate, has_gibbs_function, is_ionic
from models.lle.records import Liquid
from solvers.lle.lattice import Lattice, measure_from_plane, next_dip
from solvers.lle.linear import back_substitute, factor_curvature
from solvers.lle.workspace import Scratch, copy_liquid, normalise, potential, separation

UNSTABLE_BELOW = -1e-10
MAX_ITERATIONS = 60
MAX_HALVINGS = 24
ROUNDING = 1e-14
# A trial this close to a known liquid, and still falling toward it, is that liquid.
SAME_LIQUID = 1e-6
# A liquid whose least curvature is under this may have a close neighbour that the lattice cannot resolve.
SOFT_CURVATURE = 0.2
PROBE_DISTANCES = (0.04, -0.04, 0.15, -0.15, 0.4, -0.4)


@routine
def lowest_distance(
    mixture: Mixture, lattice: Lattice, liquids: list[Liquid], count: int, scratch: Scratch, enough: float
) -> float:
    """Test the plane of `liquids`, and stop early below `enough`. The best trial is left in `scratch.lowest`."""
    n, trial = mixture.components, scratch.trial
    for i in range(n):
        scratch.plane[i] = potential(liquids[0], i)
    copy_liquid(liquids[0], scratch.lowest, n)
    deepest = measure_from_plane(lattice, scratch.plane, n)
    _enter(mixture, lattice.points, deepest, scratch)
    lowest = _descend(mixture, liquids, count, scratch, 0.0)
    if lowest < enough:
        return lowest
    point = next_dip(lattice, 0)
    while point >= 0:
        if point != deepest:
            _enter(mixture, lattice.points, point, scratch)
            lowest = _descend(mixture, liquids, count, scratch, lowest)
            if lowest < enough:
                return lowest
        point = next_dip(lattice, point + 1)
    for start in range(len(lattice.starts)):
        for i in range(n):
            trial.x[i] = lattice.starts[start, i]
        _substitute(mixture, scratch)
        lowest = _descend(mixture, liquids, count, scratch, lowest)
    for p in range(count):
        if _softest_direction(liquids[p], n, scratch) < SOFT_CURVATURE:
            for reach in PROBE_DISTANCES:
                for i in range(n):
                    trial.ln_x[i] = liquids[p].ln_x[i] + reach * scratch.direction[i]
                normalise(trial, n)
                lowest = _descend(mixture, liquids, count, scratch, lowest)
    return lowest


@routine
def distance_near_pure(mixture: Mixture, liquids: list[Liquid], component: int, scratch: Scratch) -> float:
    """Test one liquid's plane from a pure component alone. A trial below it is left in `scratch.lowest`."""
    for i in range(mixture.components):
        scratch.plane[i] = potential(liquids[0], i)
        scratch.trial.x[i] = 1.0 if i == component else 0.0
    _add_lacking(mixture, scratch)
    return _descend(mixture, liquids, 1, scratch, 0.0)


@routine
def _substitute(mixture: Mixture, scratch: Scratch) -> None:
    trial = scratch.trial
    evaluate(mixture, trial, False)
    for i in range(mixture.components):
        trial.ln_x[i] = scratch.plane[i] - trial.ln_gamma[i]
    normalise(trial, mixture.components)


@routine
def _enter(mixture: Mixture, points: Floats, point: int, scratch: Scratch) -> None:
    """Start at a lattice point."""
    for i in range(mixture.components):
        scratch.trial.x[i] = points[i, point]
    _add_lacking(mixture, scratch)


@routine
def _add_lacking(mixture: Mixture, scratch: Scratch) -> None:
    """Only what the trial lacks comes from substitution, which could leave the dip."""
    trial = scratch.trial
    evaluate(mixture, trial, False)
    for i in range(mixture.components):
        lacking = trial.x[i] == 0.0
        trial.ln_x[i] = min(scratch.plane[i] - trial.ln_gamma[i], -6.0) if lacking else np.log(trial.x[i])
    normalise(trial, mixture.components)


@routine
def _distance(mixture: Mixture, scratch: Scratch) -> float:
    trial = scratch.trial
    if is_ionic(mixture, trial.x) and not has_gibbs_function(mixture):
        return np.inf
    evaluate(mixture, trial, True)
    distance = 0.0
    for i in range(mixture.components):
        distance += trial.x[i] * (potential(trial, i) - scratch.plane[i])
    return distance


@routine
def _descend(mixture: Mixture, liquids: list[Liquid], count: int, scratch: Scratch, lowest: float) -> float:
    """Newton's method in ln w, with a line search. Return the lower of `lowest` and the minimum reached."""
    n, trial, step = mixture.components, scratch.trial, scratch.step
    distance = _distance(mixture, scratch)
    if not distance < np.inf:
        return lowest
    for _ in range(MAX_ITERATIONS):
        convex = factor_curvature(trial, n, scratch, True)
        for i in range(n):
            step[i] = scratch.plane[i] + distance - potential(trial, i)
            scratch.previous[i] = trial.ln_x[i]
        back_substitute(scratch.factors, n, step)
        gain = largest = 0.0
        for i in range(n):
            gain += trial.x[i] * step[i] * (scratch.plane[i] + distance - potential(trial, i))
            largest = max(largest, abs(step[i]))
        # Near a minimum, a full step lowers the distance by gain / 2.
        if convex and (largest < 1e-7 or (largest < 0.3 and gain < 0.02 * distance)):
            break
        if convex and largest < 0.1 and distance > 0.0 and _heading_for_known(liquids, count, scratch, n):
            break
        length = 1.0 if convex else min(1.0, 0.5 / np.sqrt(gain + ROUNDING), 8.0 / (largest + ROUNDING))
        for _ in range(MAX_HALVINGS):
            for i in range(n):
                trial.ln_x[i] = scratch.previous[i] + length * step[i]
            normalise(trial, n)
            reached = _distance(mixture, scratch)
            if reached <= distance + ROUNDING * (1.0 + abs(distance)):
                break
            length *= 0.4
        else:
            for i in range(n):
                trial.ln_x[i] = scratch.previous[i]
            normalise(trial, n)
            distance = _distance(mixture, scratch)
            break
        distance = reached
    if distance < lowest:
        copy_liquid(trial, scratch.lowest, n)
        return distance
    return lowest


@equation
def _heading_for_known(liquids: list[Liquid], count: int, scratch: Scratch, n: int) -> bool:
    """Whether the step lands on a known liquid, with a tenth of the present gap to spare."""
    for p in range(count):
        miss = 0.0
        for i in range(n):
            miss += liquids[p].x[i] * (scratch.trial.ln_x[i] + scratch.step[i] - liquids[p].ln_x[i]) ** 2
        if miss < min(SAME_LIQUID, 0.01 * separation(scratch.trial, liquids[p], n)):
            return True
    return False


@routine
def _softest_direction(liquid: Liquid, n: int, scratch: Scratch) -> float:
    """Inverse iteration. Leave the direction, in ln x, in `scratch.direction` and return its curvature."""
    convex = factor_curvature(liquid, n, scratch, True)
    direction, growth = scratch.direction, 0.0
    for i in range(n):
        direction[i] = (-1.3) ** i
    for _ in range(3):
        back_substitute(scratch.factors, n, direction)
        mean = squares = 0.0
        for i in range(n):
            mean += liquid.x[i] * direction[i]
        for i in range(n):
            direction[i] -= mean
            squares += liquid.x[i] * direction[i] ** 2
        growth = np.sqrt(squares)
        if growth < 1e-100:
            return 1.0
        for i in range(n):
            direction[i] /= growth
    return 1.0 / growth if convex else 0.0
