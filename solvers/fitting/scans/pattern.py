"""Test whether residuals run in stretches of one sign: in one scan, and in the many scans of a campaign."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from models.arrays import Floats, Integers
from solvers.fitting.uncertainty import pseudo_inverse

UNLIKELY = 0.01
# Residuals under this share of their noise are too small for their pattern to matter.
NEGLIGIBLE_RESIDUALS = 0.3
LEAST_FREEDOM = 4


def pattern_chance(whitened: Floats, jacobian: Floats, series: Integers) -> float:
    """The chance that noise alone follows its neighbours in a series as closely. It is 1 if there is nothing to test.

    This is Durbin and Watson's test of r = eᵀAe / eᵀe, where A pairs neighbours and e = M·noise is what the fit leaves.
    As in theirs, a beta distribution stands for that of r. With m degrees of freedom, its mean is tr(MA) / m and its
    variance is 2 (tr(MAMA) / m - mean²) / (m + 2).
    """
    order = np.argsort(series, kind="stable")
    whitened = whitened[order]
    jacobian = jacobian[order]
    pairs = 0.5 * (np.diff(series[order]) == 0)
    inverse = pseudo_inverse(jacobian)[0]
    freedom = whitened.size - round(np.trace(inverse @ jacobian))
    if freedom < LEAST_FREEDOM or not pairs.any() or np.sqrt(np.mean(whitened**2)) < NEGLIGIBLE_RESIDUALS:
        return 1.0

    def times_a(columns: Floats) -> Floats:
        product = np.zeros_like(columns)
        product[1:] += pairs[:, None] * columns[:-1]
        product[:-1] += pairs[:, None] * columns[1:]
        return product

    fitted = inverse @ times_a(jacobian)
    squares = 2.0 * pairs @ pairs - 2.0 * np.trace(inverse @ times_a(times_a(jacobian))) + np.trace(fitted @ fitted)
    mean = -np.trace(fitted) / freedom
    variance = 2.0 * (squares / freedom - mean**2) / (freedom + 2)
    errors = whitened - jacobian @ (inverse @ whitened)
    likeness = 2.0 * pairs @ (errors[1:] * errors[:-1]) / (errors @ errors)
    half_shapes = 0.5 * ((1.0 - mean**2) / max(variance, 1e-12) - 1.0)
    return float(special.betainc(half_shapes * (1.0 - mean), half_shapes * (1.0 + mean), 0.5 * (1.0 - likeness)))


def unlikely_among(chances: Sequence[float]) -> float:
    """The chance below which the pattern counts, in one of several scans.

    Among many sound scans some are unlikely, so the level is shared out, as Bonferroni's is. But a model of the wrong
    shape shows a little in every scan. If Fisher's test of them all finds that, each is judged as if it were alone.
    """
    tested = np.array([chance for chance in chances if chance < 1.0])
    if not tested.size:
        return UNLIKELY
    together = special.chdtrc(2 * tested.size, -2.0 * np.log(np.maximum(tested, 1e-300)).sum())
    return UNLIKELY if together < UNLIKELY else UNLIKELY / tested.size
