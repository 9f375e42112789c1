"""How co-solvents divide between brine, oil and the surfactant film (Mu 2017, Eqs. 23-49).

λ, γ and σ are a co-solvent's volume per volume of brine, of oil and of surfactant.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from models.arrays import Floats
from models.compiled import equation


class FixedCoefficients(NamedTuple):
    """Hirasaki (1982): K^O = γ/λ and K^S = σ/λ, so λ = V_A / (V_w + K^O V_o + K^S V_s)."""

    k_oil: Floats
    k_surfactant: Floats


class Prouvost(NamedTuple):
    """Prouvost et al. (1985), for any number of co-solvents. m is the monomer's fraction in the oil:

    m_i = γ_i / (1 + Σγ + K_i γ_i),   λ_i = k_wi m_i / (1 - Σ k_w m),   σ_i = a_i k_mi m_i / (1 - Σ k_m m)
    """

    k_water: Floats
    k_interface: Floats
    self_association: Floats
    volume_ratio: Floats


class AllAtInterface(NamedTuple):
    """λ = γ = 0: the older assumption, which overstates the film's area."""


Partitioning: TypeAlias = FixedCoefficients | Prouvost | AllAtInterface


def dwarakanath_pope(cosolvent_eacn: float, oil_eacn: float) -> float:
    """log10 K^O = -2.9562 + 0.6548 EACN_alcohol - 0.0505 EACN_oil (Dwarakanath and Pope 1998)."""
    return float(10.0 ** (-2.9562 + 0.6548 * cosolvent_eacn - 0.0505 * oil_eacn))


@equation
def monomer_fraction(volume: float, linear_capacity: float, oleic: float, self_association: float) -> float:
    """The root m < 1/K of V_A = c m + o m / (1 - K m): Prouvost's balance at given pseudo-phase sizes."""
    associated = self_association * volume
    gap = linear_capacity - associated
    root: float = np.sqrt(gap * gap + oleic * (oleic + 2.0 * (linear_capacity + associated)))
    return 2.0 * volume / (linear_capacity + oleic + associated + root)
