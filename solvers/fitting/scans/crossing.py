"""Where the two smooth curves cross: S* and σ* as a chemist reads them, with intervals."""

from typing import NamedTuple

import numpy as np
from scipy.special import boxcox, ndtr, softmax

from models.arrays import Floats, Integers
from solvers.fitting.scans.curves import Curves, covariance, covariance_parts
from solvers.fitting.uncertainty import CONFIDENCE

# The likeliest accounts, each with a set of bad tubes, that are followed to their crossing.
MOST_FOLLOWED = 120
# In u: the curves are followed this far past the tubes, at this many places.
REACH, PLACES = 0.5, 161
# In ln S: the widest stretch about the crossing in which neither ratio was read.
WIDEST_GAP = 0.15
# In z: the variance of a reading that is left out.
LEFT_OUT = 1e6
# The error in u is found as if the curves' slopes were known, and is widened by this for their doubt.
WIDENING = 1.15
# In z: what a bend between two tubes can hide, per unit of u between them, and at most.
HIDDEN_BEND, MOST_HIDDEN = 0.1, 0.03
LEVELS = np.array([0.5 - CONFIDENCE / 2, 0.5, 0.5 + CONFIDENCE / 2])


class Crossing(NamedTuple):
    """Each is indexed [ln S* or ln σ*]. `ends` is indexed [side] before that."""

    position: Floats
    ends: Floats


class _Crossings(NamedTuple):
    """Under each account: the means of u and z, and their standard deviations."""

    u: Floats
    u_spread: Floats
    z: Floats
    z_spread: Floats


def find_crossing(curves: Curves, log_chances: Floats | None = None) -> Crossing | None:
    """None if the tubes do not straddle it. `log_chances` of the sets of bad tubes replace the curves' own."""
    ratios, frame, evidence = curves.ratios, curves.frame, curves.evidence
    oil, water = ratios.log_salinity[ratios.is_oil], ratios.log_salinity[~ratios.is_oil]
    if min(np.unique(oil).size, np.unique(water).size) < 2 or water[0] - oil[-1] > WIDEST_GAP:
        return None
    if log_chances is not None:
        evidence = evidence - np.logaddexp.reduce(evidence, axis=0) + log_chances
    followed, chances = _followed(softmax(evidence).ravel())
    accounts, sets = np.unravel_index(followed, evidence.shape)
    each = _cross(curves, accounts, sets)
    power = curves.power[accounts]

    places = _span(each.u, each.u_spread)
    log_salinity = frame.centre + _quantiles(places, places[:, None], each.u, each.u_spread, chances) / frame.steepness
    logs = np.sinh(np.linspace(-1.0, 1.0, 2 * PLACES) * 4.0) / 10.0 + _logarithm(each.z, power) @ chances
    z = boxcox(np.exp(logs)[:, None], power)
    ratio = frame.ratio_of(np.exp(_quantiles(logs, z, each.z, each.z_spread, chances)))
    is_straddled = ratios.log_salinity[0] < log_salinity[1] < ratios.log_salinity[-1]
    if not (is_straddled and np.isfinite(log_salinity).all() and (ratio > 0.0).all()):
        return None
    lower, middle, upper = np.column_stack([log_salinity, np.log(ratio)])
    return Crossing(middle, np.array([lower, upper]))


def _followed(chances: Floats) -> tuple[Integers, Floats]:
    """An even sample by chance, so that many unlikely accounts keep their share of the tails."""
    order = np.argsort(-chances.round(9), kind="stable")
    drawn = np.searchsorted(np.cumsum(chances[order]), (np.arange(MOST_FOLLOWED) + 0.5) / MOST_FOLLOWED)
    followed, counts = np.unique(order[drawn], return_counts=True)
    return followed, counts / MOST_FOLLOWED


def _cross(curves: Curves, accounts: Integers, sets: Integers) -> _Crossings:
    ratios = curves.ratios
    roughness = curves.roughness[accounts].T[:, :, None]
    rows = np.arange(accounts.size)
    u = curves.frame.along(ratios.log_salinity)
    sign = np.where(ratios.is_oil, 1.0, -1.0)
    is_left_out = (curves.suspects.readings[sets, :, None] == np.arange(u.size)).any(axis=1)
    precision = np.linalg.inv(curves.covariances[accounts] + LEFT_OUT * is_left_out[:, :, None] * np.eye(u.size))
    weights = np.einsum("aij,aj->ai", precision, curves.misses[accounts])

    places = np.linspace(u[0] - REACH, u[-1] + REACH, PLACES)
    line, process, kink = covariance_parts(u[:, None], places)
    oil, water = (
        side * places + own @ line + roughness[0] ** 2 * (own @ process) + roughness[1] ** 2 * (own @ kink)
        for side, own in ((1.0, weights * (sign > 0)), (-1.0, weights * (sign < 0)))
    )
    # Oil overtakes water at the place that leaves the least of the gap between them on the wrong side.
    before = np.clip(np.cumsum(np.tanh(oil - water), axis=1).argmin(axis=1), 0, PLACES - 2)
    step = places[1] - places[0]
    rise, fall = (
        np.maximum(side * (curve[rows, before + 1] - curve[rows, before]) / step, 1e-3)
        for side, curve in ((1.0, oil), (-1.0, water))
    )
    onward = np.clip((water - oil)[rows, before] / (rise + fall), 0.0, step)
    at = places[before] + onward

    # Errors in the curves move the crossing along by their difference, and up by their mean.
    to_readings = covariance(at[:, None], u, roughness)
    own = covariance(at, at, roughness[:, :, 0])

    def spread(of_oil: Floats, of_water: Floats) -> Floats:
        mixed = to_readings * np.where(ratios.is_oil, of_oil[:, None], of_water[:, None])
        explained = np.einsum("ai,ai->a", mixed, np.einsum("aij,aj->ai", precision, mixed))
        return np.sqrt(np.maximum(own * (of_oil**2 + of_water**2) - explained, 1e-12))  # type: ignore[no-any-return]

    closing = 1.0 / (rise + fall)
    hidden = min(HIDDEN_BEND * _gap_at_centre(u), MOST_HIDDEN)
    return _Crossings(
        u=at,
        u_spread=WIDENING * spread(closing, -closing),
        z=oil[rows, before] + rise * onward,
        z_spread=np.hypot(spread(fall * closing, rise * closing), hidden),
    )


def _gap_at_centre(u: Floats) -> float:
    places = np.unique(u)
    return float(np.diff(places)[np.clip(np.searchsorted(places, 0.0) - 1, 0, places.size - 2)])


def _logarithm(z: Floats, power: Floats) -> Floats:
    """ln r, kept finite where z is past what its power can reach."""
    with np.errstate(invalid="ignore"):
        return np.where(power == 0.0, z, np.log(np.maximum(1.0 + power * z, 0.1)) / power)


def _span(means: Floats, spreads: Floats) -> Floats:
    """Places that crowd about the middle, and reach far."""
    return np.median(means) + np.median(spreads) * np.sinh(np.linspace(-5.0, 5.0, PLACES))


def _quantiles(places: Floats, seen_by_each: Floats, means: Floats, spreads: Floats, chances: Floats) -> Floats:
    """Of a mixture of normals, each on a scale of its own. NaN for one that lies past the places."""
    below = ndtr((seen_by_each - means) / spreads) @ chances
    return np.interp(LEVELS, below, places, left=np.nan, right=np.nan)  # type: ignore[no-any-return]
