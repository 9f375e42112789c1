"""The mean of UNIFAC's tables with a calibration, as a function of one vector in which ln γ is linear.

That vector, a position, has a shift in each table's weight, then A and B of each pair i < j, and then a ternary's C.
Zero is the plain mean.
"""

from itertools import combinations
from typing import NamedTuple, cast

import numpy as np

from models.arrays import Floats
from models.lle.mixture import UNIFAC, Mixtures, new_mixture, repeated, stacked
from models.lle.unifac import Correction, Terms, Unifac, set_unifac

# The standard deviations of the priors. That of a weight's shift is over the root of the number of tables.
WEIGHT_SPREAD, SYMMETRIC_SPREAD, ASYMMETRIC_SPREAD, TERNARY_SPREAD = 2.0, 0.5, 0.4, 1.0


class Layout(NamedTuple):
    """Where each parameter stands in a position."""

    tables: int
    components: int

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(self.components), 2))

    @property
    def has_ternary(self) -> bool:
        return self.components == 3

    @property
    def size(self) -> int:
        return self.tables + 2 * len(self.pairs) + self.has_ternary

    def place_of(self, i: int, j: int) -> int:
        """Of the pair's A. Its B is next."""
        return self.tables + 2 * self.pairs.index((min(i, j), max(i, j)))

    def prior_spreads(self) -> Floats:
        of_weights = [WEIGHT_SPREAD / np.sqrt(self.tables)] * self.tables
        of_pairs = [SYMMETRIC_SPREAD, ASYMMETRIC_SPREAD] * len(self.pairs)
        of_ternary = [TERNARY_SPREAD] if self.has_ternary else []
        return np.array(of_weights + of_pairs + of_ternary)

    def weights(self, positions: Floats) -> Floats:
        """They sum to 1, and may be negative."""
        shifts = positions[..., : self.tables]
        return np.array(1.0 / self.tables + shifts - shifts.mean(axis=-1, keepdims=True))

    def correction(self, positions: Floats) -> Correction:
        symmetric, asymmetric = np.zeros((2, len(positions), self.components, self.components))
        for i, j in self.pairs:
            place = self.place_of(i, j)
            symmetric[:, i, j] = symmetric[:, j, i] = positions[:, place]
            asymmetric[:, i, j], asymmetric[:, j, i] = positions[:, place + 1], -positions[:, place + 1]
        return Correction(symmetric, asymmetric, positions[:, -1] * self.has_ternary)


def weighted(terms: list[Terms], weights: Floats, correction: Correction | None = None) -> Mixtures:
    """Indexed [row of `weights`, temperature of `terms`]."""
    blank = new_mixture(UNIFAC, terms[0].arguments.shape[1])
    mixtures = repeated(stacked([blank] * len(terms)), len(weights))
    for k, at_temperature in enumerate(terms):
        set_unifac(cast(Unifac, mixtures["unifac"][:, k]), at_temperature, weights, correction)
    return mixtures


def calibrated(terms: list[Terms], positions: Floats) -> Mixtures:
    """Indexed [position, temperature of `terms`]."""
    tables, _, components = terms[0].factors.shape
    layout = Layout(tables, components)
    return weighted(terms, layout.weights(positions), layout.correction(positions))
