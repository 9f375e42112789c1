"""The axes of open-DARTS's table, which are also the variables that it solves for.

They are oil's share of the oil and brine, the surfactant, each co-solvent, and the salinity. Every amount is linear in
each of them between two nodes, so the interpolation loses no mass. Flow stops at a residual saturation, and where the
brine runs out. The oil's axis has a node at each, since between two nodes a liquid would flow on to the farther one.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from winsor_client.darts.chemistry import Floats

# open-DARTS takes the variables for mole fractions, so together they must stay under 1. These are the length of the
# oil's axis, that of a chemical's, and one step in salinity.
OIL_LENGTH, CHEMICAL_LENGTH, SALT_STEP = 0.7, 0.25, 1e-5
# A bend this near to pure oil or pure brine gets no node of its own.
LEAST_GAP = 1e-3


class Axes:
    """`steps` is a cell that holds the longest step in each input. `bends` are the shares of oil that need a node."""

    def __init__(self, steps: Floats, bends: Sequence[float]) -> None:
        knots = [0.0, *sorted(bend for bend in bends if LEAST_GAP < bend < 1.0 - LEAST_GAP), 1.0]
        spans = [np.linspace(low, high, math.ceil((high - low) / steps[0]) + 1)[1:] for low, high in pairwise(knots)]
        shares = np.concatenate([[0.0], *spans])
        # The last point carries the axis on, for a Newton iteration that overshoots.
        self._oil_shares = np.append(shares, 2.0)
        self._oil_positions = np.append(np.linspace(0.0, OIL_LENGTH, shares.size), 2.0 * OIL_LENGTH)
        self.salt_per_salinity = float(SALT_STEP / steps[-1])
        self.steps = np.array([self._oil_positions[1], *(CHEMICAL_LENGTH * steps[1:-1]), SALT_STEP])

    def position(self, cell: Floats) -> Floats:
        oil = cell[0]
        chemicals = cell[1:-1]
        salinity = cell[-1]
        along_oil = np.interp(oil / (1.0 - chemicals.sum()), self._oil_shares, self._oil_positions)
        return np.array([along_oil, *(CHEMICAL_LENGTH * chemicals), salinity * self.salt_per_salinity])

    def cells(self, positions: Floats) -> Floats:
        """The inverse of `position`, for a row each. Past the axes' ends, a cell is more than full."""
        chemicals = positions[:, 1:-1] / CHEMICAL_LENGTH
        oil = np.interp(positions[:, 0], self._oil_positions, self._oil_shares) * (1.0 - chemicals.sum(axis=1))
        return np.column_stack([oil, chemicals, positions[:, -1] / self.salt_per_salinity])
