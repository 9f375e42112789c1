"""Salinity units, and the effective salinity of a hard brine. Models work in g NaCl per 100 mL."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from models.arrays import Floats, PerCell
from models.errors import ImpossibleCell

SalinityUnit: TypeAlias = Literal["ppm", "wt_pct", "mg_per_l", "g_per_100ml", "meq_per_ml"]

G_PER_100ML_PER_MEQ_PER_ML = 5.844


def grams_per_100ml(unit: SalinityUnit, brine_density: float = 1.0) -> float:
    """Return one `unit` in g/100 mL. The density, in g/mL, links the mass units to the volume units."""
    return {
        "ppm": 1e-4 * brine_density,
        "wt_pct": brine_density,
        "mg_per_l": 1e-4,
        "g_per_100ml": 1.0,
        "meq_per_ml": G_PER_100ML_PER_MEQ_PER_ML,
    }[unit]


@dataclass(frozen=True)
class EffectiveSalinity:
    """S_eff = S / [(1 - β_Ca f_Ca) (1 + Σ β_j f_j) (1 + β_T (t - t_ref))], Winsor's own definition.

    f_Ca is calcium's share of the micelles' counter-ions, f_j a co-solvent's volume fraction in the
    surfactant pseudo-component, and t is in °C.
    """

    calcium_slope: float
    cosolvent_slopes: Floats
    temperature_slope: float
    reference_temperature_c: float

    def divisor(self, calcium_share: PerCell, cosolvent_shares: Floats, temperature_c: PerCell) -> Floats:
        factors: dict[str, PerCell] = {
            "calcium": 1.0 - self.calcium_slope * calcium_share,
            "cosolvents": 1.0 + self.cosolvent_slopes @ cosolvent_shares,
            "temperature_c": 1.0 + self.temperature_slope * (temperature_c - self.reference_temperature_c),
        }
        for name, factor in factors.items():
            if (bad := np.flatnonzero(np.asarray(factor).real <= 0.0)).size:
                reason = f"the effective salinity's factor for {name} is not positive. Use a smaller slope."
                raise ImpossibleCell(int(bad[0]), name, reason)
        return np.asarray(factors["calcium"] * factors["cosolvents"] * factors["temperature_c"])
