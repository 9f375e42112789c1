"""How far a liquid is from a model's binodal.

A liquid z splits if some w lies below its tangent plane: Σ w ln(w/z) < Σ w (ln γ(z) - ln γ(w)). The largest ratio of
the right side to the left is called its saturation here. That is 0 in an ideal mixture, 1 on the binodal, and more
inside it. Unlike a flash, it is smooth through a critical point and exists where nothing splits. So Newton's method
can walk from z to the nearest point at which it is 1.
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Flags, Floats, Integers
from models.compiled import equation, kernel, routine
from models.lle.mixture import Mixture, Mixtures, evaluate, set_feed
from models.lle.records import Liquid, Record, Vector
from solvers.lle.basis import from_moles
from solvers.lle.linear import back_substitute, factor_curvature
from solvers.lle.workspace import Scratch, copy_liquid, normalise

# A miss of 1 K counts as one of 0.01 in both fractions of a binary.
FREEDOM_OF_TEMPERATURE = 100.0**2 / 2
# A fraction that was printed as zero.
TRACE = 1e-7
# Keeps the ratio defined where w meets z.
LEAST_ENTROPY = 1e-12
LEAST_SATURATION = 0.05
GLANCE, CLIMB, HALVINGS = 3, 30, 6
# The walk makes for the nearest point in full steps, then in half steps, and at last only for the binodal.
FULL_STEPS, HALF_STEPS, MOST_STEPS = 4, 12, 30
LONGEST_MOVE, LONGEST_SHIFT_K, ARRIVED = 0.1, 10.0, 1e-6
# A fraction that a step would take this many times its size below zero is at an edge, and stays there.
PAST_THE_EDGE = 20.0


class Clouds(NamedTuple):
    """`points` are on the basis of `per_mole`. A squared distance is Σ miss² / `freedoms`.

    `warmer` is each point's condition 1 K higher. Where it is the point's own, the temperature is held.
    """

    points: Floats
    freedoms: Floats
    conditions: Integers
    warmer: Integers
    per_mole: Floats


class Nearest(NamedTuple):
    """`distances` is [model, variant, point], and is negative inside the binodal. The rest is [model, point].

    `normals` are changes of composition of unit length, into the binodal. `splits` holds the nearest liquid on it and
    the one that appears there, `shifts_k` above the point's temperature. Where no binodal `is_reached`, the distance
    is 1 less the saturation, which still leads a fit toward one.
    """

    distances: Floats
    normals: Floats
    splits: Floats
    shifts_k: Floats
    is_reached: Flags


class Walk(Record):
    """`cloud` is the liquid at `place`, and `partner` its best w. `slopes` are the saturation's, in `place`."""

    origin: Vector
    freedoms: Vector
    per_mole: Vector
    place: Vector
    slopes: Vector
    move: Vector
    free: Vector
    shift_k: float
    slope_per_k: float
    saturation: float
    cloud: Liquid
    partner: Liquid
    spare: Liquid


def nearest_on_binodal(mixtures: Mixtures, clouds: Clouds, *, walks: bool = True) -> Nearest:
    """`mixtures` is [model, variant, condition], as for `splits_near`. Unless it `walks`, nothing is reached."""
    models, variants = mixtures.shape[:2]
    count, n = clouds.points.shape
    out = Nearest(
        distances=np.empty((models, variants, count)),
        normals=np.empty((models, count, n)),
        splits=np.empty((models, count, 2, n)),
        shifts_k=np.empty((models, count)),
        is_reached=np.empty((models, count), bool),
    )
    points = np.ascontiguousarray(from_moles(np.maximum(clouds.points, TRACE), np.ones(n)))
    clouds = clouds._replace(points=points, freedoms=np.ascontiguousarray(np.maximum(clouds.freedoms, TRACE**2)))
    _measure_clouds(mixtures, clouds, walks, Walk.zeros(), Scratch.zeros(), out)
    return out._replace(splits=from_moles(out.splits, clouds.per_mole))


@kernel
def _measure_clouds(
    mixtures: Mixtures, clouds: Clouds, walks: bool, walk: Walk, scratch: Scratch, out: Nearest
) -> None:
    n = clouds.points.shape[1]
    for model in range(out.distances.shape[0]):
        for point in range(out.distances.shape[2]):
            here, above = clouds.conditions[point], clouds.warmer[point]
            mixture, warmer = mixtures[model][0][here], mixtures[model][0][above]
            for i in range(n):
                walk.origin[i], walk.freedoms[i] = clouds.points[point, i], clouds.freedoms[point, i]
                walk.per_mole[i] = clouds.per_mole[i]
            _set_out(mixture, warmer, walk, scratch)
            is_reached = walks and _walk(mixture, warmer, walk, scratch)
            if walks and not is_reached:
                _set_out(mixture, warmer, walk, scratch)
            travelled, steepness = _take_bearings(walk, n, out.normals[model, point])
            out.is_reached[model, point], out.shifts_k[model, point] = is_reached, walk.shift_k
            for i in range(n):
                out.splits[model, point, 0, i], out.splits[model, point, 1, i] = walk.cloud.x[i], walk.partner.x[i]
            # Both liquids stand at optima, so a variant needs neither to be moved.
            for variant in range(out.distances.shape[1]):
                own = mixtures[model][variant]
                short = 1.0 - _saturation_at(own[here], own[above], walk.shift_k, walk)
                out.distances[model, variant, point] = travelled + short / steepness if is_reached else short


@routine
def _set_out(mixture: Mixture, warmer: Mixture, walk: Walk, scratch: Scratch) -> None:
    """Stand at the measured point, and look for its partner from each corner."""
    n, partner = mixture.components, walk.partner
    walk.shift_k = 0.0
    for i in range(n):
        walk.place[i], walk.free[i] = walk.origin[i], walk.freedoms[i]
    _stand(mixture, warmer, walk)
    best = -np.inf
    for corner in range(n):
        for i in range(n):
            partner.ln_x[i] = np.log(0.02 * walk.cloud.x[i] + (0.98 if i == corner else 0.0))
        normalise(partner, n)
        saturation = _climb(mixture, warmer, walk, scratch, GLANCE)
        if corner == 0 or saturation > best:
            best = saturation
            copy_liquid(partner, scratch.lowest, n)
    copy_liquid(scratch.lowest, partner, n)
    _survey(mixture, warmer, walk, scratch)


@routine
def _stand(mixture: Mixture, warmer: Mixture, walk: Walk) -> None:
    for i in range(mixture.components):
        walk.cloud.ln_x[i] = np.log(walk.place[i] / walk.per_mole[i])
    normalise(walk.cloud, mixture.components)
    set_feed(mixture, walk.cloud.x)
    set_feed(warmer, walk.cloud.x)
    _evaluate_shifted(mixture, warmer, walk.shift_k, walk.cloud, walk.spare, True)


@routine
def _evaluate_shifted(
    mixture: Mixture, warmer: Mixture, shift_k: float, liquid: Liquid, spare: Liquid, with_jacobian: bool
) -> None:
    """Over a few kelvin, ln γ is taken as linear in the temperature."""
    n = mixture.components
    evaluate(mixture, liquid, with_jacobian)
    if shift_k != 0.0:
        for i in range(n):
            spare.x[i] = liquid.x[i]
        evaluate(warmer, spare, with_jacobian)
        for i in range(n):
            liquid.ln_gamma[i] += shift_k * (spare.ln_gamma[i] - liquid.ln_gamma[i])
            for k in range(n if with_jacobian else 0):
                liquid.jacobian[i, k] += shift_k * (spare.jacobian[i, k] - liquid.jacobian[i, k])


@equation
def _entropy(walk: Walk, n: int) -> float:
    total = LEAST_ENTROPY
    for i in range(n):
        total += walk.partner.x[i] * (walk.partner.ln_x[i] - walk.cloud.ln_x[i])
    return total


@equation
def _saturation(walk: Walk, n: int) -> float:
    gain = 0.0
    for i in range(n):
        gain += walk.partner.x[i] * (walk.cloud.ln_gamma[i] - walk.partner.ln_gamma[i])
    return gain / _entropy(walk, n)


@routine
def _saturation_at(mixture: Mixture, warmer: Mixture, shift_k: float, walk: Walk) -> float:
    """Of the same two liquids, in another model or at another temperature."""
    set_feed(mixture, walk.cloud.x)
    set_feed(warmer, walk.cloud.x)
    for liquid in (walk.cloud, walk.partner):
        _evaluate_shifted(mixture, warmer, shift_k, liquid, walk.spare, False)
    return _saturation(walk, mixture.components)


@routine
def _climb(mixture: Mixture, warmer: Mixture, walk: Walk, scratch: Scratch, steps: int) -> float:
    """Raise the ratio by moving the partner: Dinkelbach's method, with one Newton step at each value."""
    n, cloud, partner, step = mixture.components, walk.cloud, walk.partner, scratch.step
    _evaluate_shifted(mixture, warmer, walk.shift_k, partner, walk.spare, True)
    saturation = _saturation(walk, n)
    for _ in range(steps):
        weight, mean = 1.0 / max(saturation, LEAST_SATURATION), 0.0
        for i in range(n):
            scratch.previous[i] = partner.ln_x[i]
            step[i] = cloud.ln_x[i] - partner.ln_x[i] + weight * (cloud.ln_gamma[i] - partner.ln_gamma[i])
            mean += partner.x[i] * step[i]
            for k in range(n):
                partner.jacobian[i, k] *= weight
        for i in range(n):
            scratch.direction[i] = step[i] = step[i] - mean
        factor_curvature(partner, n, scratch, True)
        back_substitute(scratch.factors, n, step)
        gain = largest = 0.0
        for i in range(n):
            gain += partner.x[i] * step[i] * scratch.direction[i]
            largest = max(largest, abs(step[i]))
        if gain < 1e-13 * _entropy(walk, n):
            break
        length = min(1.0, 8.0 / largest)
        for halving in range(HALVINGS + 1):
            for i in range(n):
                partner.ln_x[i] = scratch.previous[i] + (length * step[i] if halving < HALVINGS else 0.0)
            normalise(partner, n)
            _evaluate_shifted(mixture, warmer, walk.shift_k, partner, walk.spare, True)
            if _saturation(walk, n) > saturation and halving < HALVINGS:
                break
            length *= 0.3
        else:
            break
        saturation = _saturation(walk, n)
    return saturation


@routine
def _survey(mixture: Mixture, warmer: Mixture, walk: Walk, scratch: Scratch) -> None:
    """Find the saturation where the walk stands, and its slopes."""
    n, cloud, partner = mixture.components, walk.cloud, walk.partner
    walk.saturation = saturation = _climb(mixture, warmer, walk, scratch, CLIMB)
    entropy = _entropy(walk, n)
    for k in range(n):
        change = saturation * (partner.x[k] - cloud.x[k])
        for i in range(n):
            change += partner.x[i] * cloud.jacobian[i, k] * cloud.x[k]
        walk.slopes[k] = change / (entropy * walk.place[k])
    walk.slope_per_k = _saturation_at(mixture, warmer, walk.shift_k + 1.0, walk) - saturation if n == 2 else 0.0


@equation
def _steepness(walk: Walk, n: int) -> tuple[float, float]:
    """The slopes' mean, along which fractions that sum to 1 cannot move, and the gradient's squared length."""
    mean = total = 0.0
    for i in range(n):
        mean += walk.free[i] * walk.slopes[i]
        total += walk.free[i]
    mean /= total
    square = FREEDOM_OF_TEMPERATURE * walk.slope_per_k**2 + 1e-30
    for i in range(n):
        square += walk.free[i] * (walk.slopes[i] - mean) ** 2
    return mean, square


@routine
def _plan_move(walk: Walk, n: int, homing: float) -> float:
    """Toward the origin by the share `homing`, and then onto the binodal's tangent. Return the move in kelvin."""
    mean, square = _steepness(walk, n)
    short, surplus, total = 1.0 - walk.saturation + homing * walk.shift_k * walk.slope_per_k, 0.0, 0.0
    for i in range(n):
        walk.move[i] = homing * (walk.origin[i] - walk.place[i]) if walk.free[i] else 0.0
        short -= walk.move[i] * (walk.slopes[i] - mean)
        surplus += walk.move[i]
        total += walk.free[i]
    for i in range(n):
        walk.move[i] += walk.free[i] * (short / square * (walk.slopes[i] - mean) - surplus / total)
    return FREEDOM_OF_TEMPERATURE * walk.slope_per_k * short / square - homing * walk.shift_k


@routine
def _walk(mixture: Mixture, warmer: Mixture, walk: Walk, scratch: Scratch) -> bool:
    """Return whether the binodal was reached."""
    n = mixture.components
    for step in range(MOST_STEPS):
        homing = 1.0 if step < FULL_STEPS else 0.5 if step < HALF_STEPS else 0.0
        for i in range(n):
            walk.free[i] = walk.freedoms[i]
        move_k, movable = _plan_move(walk, n, homing), n
        for i in range(n):
            if movable > 2 and walk.move[i] < -PAST_THE_EDGE * walk.place[i]:
                walk.free[i], movable = 0.0, movable - 1
                move_k = _plan_move(walk, n, homing)
        size = abs(move_k) / LONGEST_SHIFT_K
        for i in range(n):
            size = max(size, abs(walk.move[i]) / LONGEST_MOVE)
        if not size < np.inf:
            return False
        if size < 10.0 * ARRIVED and abs(1.0 - walk.saturation) < ARRIVED:
            return True
        length, total = 1.0 / max(size, 1.0), 0.0
        for i in range(n):
            # A fraction falls in its logarithm, so that it stays positive.
            change = length * walk.move[i] / walk.place[i]
            walk.place[i] *= 1.0 + change if change > 0.0 else np.exp(max(change, -3.0))
            total += walk.place[i]
        for i in range(n):
            walk.place[i] /= total
        walk.shift_k += length * move_k
        _stand(mixture, warmer, walk)
        _survey(mixture, warmer, walk, scratch)
    return False


@routine
def _take_bearings(walk: Walk, n: int, normal: Floats) -> tuple[float, float]:
    """Fill `normal`. Return the signed distance from the origin, and the saturation's rise per unit of it."""
    mean, square = _steepness(walk, n)
    travelled, inward, length = walk.shift_k**2 / FREEDOM_OF_TEMPERATURE, walk.shift_k * walk.slope_per_k, 0.0
    for i in range(n):
        # At the very top of a binary's curve there is no slope, and either way will do.
        normal[i] = walk.free[i] * (walk.slopes[i] - mean + (1e-12 if i == 0 else -1e-12))
        length += normal[i] ** 2 / walk.freedoms[i]
        travelled += (walk.place[i] - walk.origin[i]) ** 2 / walk.freedoms[i]
        inward += (walk.place[i] - walk.origin[i]) * (walk.slopes[i] - mean)
    for i in range(n):
        normal[i] /= np.sqrt(length)
    return np.copysign(np.sqrt(travelled), inward), np.sqrt(square)
