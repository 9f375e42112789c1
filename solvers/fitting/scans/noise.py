"""The errors of a tube's readings, and their size by restricted maximum likelihood.

A tube's readings have the covariance  V = s² (1 - c²) I + (s c)(s c)ᵀ + g gᵀ.  s is the noise of reading them, c the
share of it that they have in common, and g what one standard deviation in the tube's salinity does to them.
"""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from models.arrays import Floats, Integers
from solvers.fitting.problem import Problem, Whitening

# Noise may be proportional to the prediction to these powers.
POWERS = (0.0, 0.5, 1.0)
SALINITY_SHARES = (1.0, 0.0)
# As shares of a typical reading: the noise to expect before any is seen, and the least that a lab achieves.
USUAL_NOISE, LEAST_NOISE = 0.03, 0.002
# The spread of that expectation, in the logarithm: labs read to between 0.4 and 20 %.
USUAL_NOISE_SPREAD = 1.0
# The noises that are weighed, about the likeliest. With several kinds of reading the steps are longer.
LOG_SIGMA_RANGE, LOG_SIGMA_STEP = (-1.0, 2.6), 0.3
# The likeliest is looked for among these shares of a typical reading, and then again between the best one's neighbours.
TRIED_LOG_SHARES = np.linspace(np.log(LEAST_NOISE), np.log(100.0), 25)


class ErrorSources(NamedTuple):
    """For each reading: the `kind` of measurement whose noise it has, and c.

    `at_salinity_errors` gives the predictions with every salinity one standard deviation lower, and one higher.
    """

    kind: Integers
    shared: Floats
    at_salinity_errors: Callable[[Floats], tuple[Floats, Floats]]
    may_grow: bool


class Noise(NamedTuple):
    """s = sigma · (max(|prediction|, floor) / typical) ** power, with an entry of each array for each kind.

    `sigma` may have a leading axis, for several noises at once.
    """

    sigma: Floats
    typical: Floats
    floor: Floats
    power: float = 0.0

    def at(self, predicted: Floats, kind: Integers) -> Floats:
        growth = np.maximum(np.abs(predicted), self.floor[kind]) / self.typical[kind]
        return self.sigma[..., kind] * growth**self.power


class PossibleNoises(NamedTuple):
    """`spreads` is s, indexed [noise, reading]."""

    likeliest: Noise
    chances: Floats
    spreads: Floats


class Linearised(NamedTuple):
    """A fit near one position. All is scaled as the problem's errors are, and `weights` are those of its loss."""

    problem: Problem
    sources: ErrorSources
    predicted: Floats
    errors: Floats
    jacobian: Floats
    salinity_effect: Floats
    weights: Floats


def usual_noise(problem: Problem, sources: ErrorSources) -> Noise:
    """A reading that is fitted in its logarithm has a size of 1."""
    sizes = np.abs(magnitudes(problem, problem.observed))
    of_each = [sizes[(sources.kind == kind) & (sizes > 0.0)] for kind in range(sources.kind.max(initial=-1) + 1)]
    typical = np.array([np.median(each) if each.size else 1.0 for each in of_each])
    return Noise(USUAL_NOISE * typical, typical, np.array([0.01 * each.max(initial=1e-300) for each in of_each]))


def magnitudes(problem: Problem, values: Floats) -> Floats:
    if problem.in_logarithm is None:
        return values * problem.scale
    return np.where(problem.in_logarithm, 1.0, values) * problem.scale


def tube_slots(problem: Problem) -> Integers:
    order = np.argsort(problem.point, kind="stable")
    _, first, tube = np.unique(problem.point[order], return_index=True, return_inverse=True)
    place = np.arange(order.size) - first[tube]
    slots = np.full((first.size, place.max(initial=-1) + 1), -1)
    slots[tube, place] = order
    return slots


def inverse_roots(slots: Integers, spread: Floats, shared: Floats, salinity_effect: Floats) -> Floats:
    """The inverse of each V's Cholesky factor, indexed [..., tube, reading, reading] as `spread` is [..., reading].

    Padding has unit variance. The blocks are tiny and many, so they are eliminated together, a row at a time.
    """
    is_reading = slots >= 0
    size = slots.shape[1]
    spread = spread[..., slots]
    shared = shared[slots]
    moved = salinity_effect[slots] * is_reading
    common = spread * shared * is_reading
    own = np.where(is_reading, spread**2 * (1.0 - shared**2), 1.0)
    blocks = (
        own[..., None] * np.eye(size) + common[..., None] * common[..., None, :] + moved[..., None] * moved[:, None]
    )
    rows = np.concatenate([blocks, np.broadcast_to(np.eye(size), blocks.shape)], axis=-1)
    for k in range(size):
        rows[..., k, :] /= np.sqrt(rows[..., k, k, None])
        rows[..., k + 1 :, :] -= rows[..., k, k + 1 : size, None] * rows[..., k, None, :]
    return rows[..., size:]


def whitening_for(fit: Linearised, noise: Noise, slots: Integers) -> Whitening:
    spread = noise.at(fit.predicted, fit.sources.kind)
    return Whitening(slots, inverse_roots(slots, spread, fit.sources.shared, fit.salinity_effect))


def likeliest_noise(fit: Linearised, slots: Integers, power: float) -> Noise:
    return _likeliest(_Deviance(fit, slots), fit.salinity_effect, power)


def possible_noises(fit: Linearised, slots: Integers) -> PossibleNoises:
    """Errors in salinity can hide most of the noise of reading, which is then far from known.

    They may also be far smaller than stated, which leaves all the scatter to the reading.
    """
    deviance = _Deviance(fit, slots)
    noises: list[Noise] = []
    deviances: list[Floats] = []
    shares = SALINITY_SHARES if fit.salinity_effect.any() else (1.0,)
    for share, power in product(shares, POWERS if fit.sources.may_grow else (0.0,)):
        noises.append(_around(_likeliest(deviance, share * fit.salinity_effect, power), deviance.kinds))
        deviances.append(deviance(noises[-1], share * fit.salinity_effect))
    best = int(np.argmin([each.min() for each in deviances]))
    chances = softmax(-0.5 * np.concatenate(deviances))
    spreads = np.concatenate([each.at(fit.predicted, fit.sources.kind) for each in noises])
    matter = chances > 1e-3 * chances.max()
    likeliest = noises[best]._replace(sigma=noises[best].sigma[deviances[best].argmin()])
    return PossibleNoises(likeliest, chances[matter], spreads[matter])


class _Deviance:
    """-2 ln of the restricted likelihood and the prior, for several noises at once."""

    def __init__(self, fit: Linearised, slots: Integers) -> None:
        self.usual = usual_noise(fit.problem, fit.sources)
        self.kinds = np.unique(fit.sources.kind)
        self._fit, self._slots = fit, slots
        # Directions that no reading sees would make the likelihood singular.
        left, singular, _ = np.linalg.svd(fit.jacobian, full_matrices=False)
        columns = np.column_stack([left[:, singular > 1e-7 * max(singular.max(initial=0.0), 1e-3)], fit.errors])
        self._columns = columns[slots] * (slots >= 0)[..., None]
        self._weights = fit.weights[slots][..., None]
        self._is_used = (fit.problem.scale[slots] > 0.0) & (slots >= 0)

    def __call__(self, noises: Noise, salinity_effect: Floats) -> Floats:
        fit = self._fit
        width = self._columns.shape[-1]
        surprise: Floats = ((np.log(noises.sigma / self.usual.sigma) / USUAL_NOISE_SPREAD) ** 2).sum(axis=1)
        if not self._slots.size:
            return surprise
        spread = noises.at(fit.predicted, fit.sources.kind)
        roots = inverse_roots(self._slots, spread, fit.sources.shared, salinity_effect)
        whitened = (roots @ self._columns * self._weights).reshape(len(roots), -1, width)
        triangle = np.abs(np.diagonal(np.linalg.qr(whitened, mode="raw")[0], axis1=1, axis2=2))
        spreads = -np.log(np.einsum("npii->npi", roots)[:, self._is_used]).sum(axis=1)
        fitted = np.log(triangle[:, : width - 1] + 1e-300)
        unexplained = triangle[:, width - 1 :] ** 2
        return surprise + 2.0 * spreads + 2.0 * fitted.sum(axis=1) + unexplained.sum(axis=1)  # type: ignore[no-any-return]


def _likeliest(deviance: _Deviance, salinity_effect: Floats, power: float) -> Noise:
    noise = deviance.usual._replace(power=power)
    kinds = deviance.kinds.tolist()
    # Each kind's noise moves the others' best, so several are gone through twice.
    for kind in kinds + kinds if len(kinds) > 1 else kinds:
        tried = TRIED_LOG_SHARES
        for _ in range(2):
            sigmas = np.tile(noise.sigma, (tried.size, 1))
            sigmas[:, kind] = noise.typical[kind] * np.exp(tried)
            deviances = deviance(noise._replace(sigma=sigmas), salinity_effect)
            k = min(max(int(deviances.argmin()), 1), tried.size - 2)
            (below, here, above), near = deviances[k - 1 : k + 2], tried[k - 1 : k + 2]
            tried = np.linspace(near[0], near[2], 7)
        # The lowest point of a parabola through the best three.
        onward = np.clip(0.5 * (below - above) / max(below + above - 2.0 * here, 1e-12), -1.0, 1.0)
        sigma = noise.sigma.copy()
        sigma[kind] = noise.typical[kind] * np.exp(near[1] + onward * (near[2] - near[1]))
        noise = noise._replace(sigma=sigma)
    return noise


def _around(likeliest: Noise, kinds: Integers) -> Noise:
    steps = np.arange(*LOG_SIGMA_RANGE, LOG_SIGMA_STEP * max(kinds.size, 1))
    moves = list(product(steps - steps[np.abs(steps).argmin()], repeat=kinds.size))
    sigmas = np.tile(likeliest.sigma, (len(moves), 1))
    sigmas[:, kinds] *= np.exp(moves)
    return likeliest._replace(sigma=sigmas[(sigmas >= 0.99 * LEAST_NOISE * likeliest.typical).all(axis=1)])
