"""Viscosity of a phase from its pseudo-component make-up. Winsor's own definition."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats


class Viscosity(NamedTuple):
    """μ = C1 μ_w exp(α1 (C2 + C3)) + C2 μ_o exp(α2 (C1 + C3)) + C3 α3 exp(α4 C1 + α5 C2), in mPa·s."""

    water: float
    oil: float
    alphas: tuple[float, ...]

    def of(self, brine: Floats, oil: Floats, surfactant: Floats) -> Floats:
        a1, a2, a3, a4, a5 = self.alphas
        return (
            brine * self.water * np.exp(a1 * (oil + surfactant))
            + oil * self.oil * np.exp(a2 * (brine + surfactant))
            + surfactant * a3 * np.exp(a4 * brine + a5 * oil)
        )
