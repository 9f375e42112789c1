"""Debye-Hückel terms that Riazi and Moshfeghian (2009, Eqs. 3-6, 16-17) add to NRTL in the aqueous liquid.

    I = I_salt + Z x_s / (M_w x_w)      s = 6.359696 √(d I / (ε T))
    ln γ_i += (2 A d / b³) V_i [1 + s - 1/(1 + s) - 2 ln(1 + s)]      ln γ_s += δ I

I in mol/kg, V in m³/mol, T in K. d and ε are the density (kg/m³) and permittivity of the solvents, which are
all components but the surfactant s. A d / b³ is a constant. No Gibbs function lies behind these terms.
"""

import numpy as np

from models.arrays import Floats
from models.compiled import routine
from models.lle.records import Liquid, Record, Vector, fill

A_FACTOR = 1.327757e5
B_FACTOR = 6.359696
STRENGTH = 2.0 * A_FACTOR / B_FACTOR**3


class NrtlIons(Record):
    salt_ionic_strength: float
    molality_per_ratio: float
    delta: float
    molar_volume: Vector
    solvent_mass: Vector
    solvent_polarisation: Vector


def degree_of_dissociation(constant: float) -> float:
    """Z = √(K / (1 + K)) (Eq. 13)."""
    return float(np.sqrt(constant / (1.0 + constant)))


def set_nrtl_ions(
    model: NrtlIons,
    *,
    water: int,
    surfactant: int,
    molar_mass: Floats,
    density: Floats,
    permittivity: Floats,
    temperature_k: float,
    salt_ionic_strength: float,
    dissociation: float,
    delta: float,
) -> None:
    """Molar masses in kg/mol and densities in kg/m³."""
    solvent = np.arange(len(molar_mass)) != surfactant
    # Oster's rule (Eq. 5) is linear in volume fractions once water takes this value.
    effective = permittivity.copy()
    effective[water] = 1.0 + (permittivity[water] - 1.0) * (1.0 + 0.5 / permittivity[water])
    fill(
        model,
        salt_ionic_strength=salt_ionic_strength,
        molality_per_ratio=dissociation / molar_mass[water],
        delta=delta,
        molar_volume=molar_mass / density,
        solvent_mass=np.where(solvent, molar_mass, 0.0),
        solvent_polarisation=np.where(solvent, molar_mass / density * effective * temperature_k, 0.0),
    )


@routine
def add_nrtl_ions(model: NrtlIons, n: int, water: int, surfactant: int, liquid: Liquid, with_jacobian: bool) -> None:
    x = liquid.x
    from_surfactant = model.molality_per_ratio * x[surfactant] / x[water]
    strength = model.salt_ionic_strength + from_surfactant
    mass = polarisation = 0.0
    for i in range(n):
        mass += x[i] * model.solvent_mass[i]
        polarisation += x[i] * model.solvent_polarisation[i]
    scale = B_FACTOR**2 * mass / polarisation
    s = np.sqrt(scale * strength)
    bracket = s + s / (1.0 + s) - 2.0 * np.log1p(s)
    for i in range(n):
        liquid.ln_gamma[i] += STRENGTH * model.molar_volume[i] * bracket
    liquid.ln_gamma[surfactant] += model.delta * strength
    if with_jacobian:
        for k in range(n):
            d_strength = (model.molality_per_ratio * (k == surfactant) - from_surfactant * (k == water)) / x[water]
            d_ln_scale = model.solvent_mass[k] / mass - model.solvent_polarisation[k] / polarisation
            d_bracket = 0.5 * s / (1.0 + s) ** 2 * scale * (d_strength + strength * d_ln_scale)
            for i in range(n):
                liquid.jacobian[i, k] += STRENGTH * model.molar_volume[i] * d_bracket
            liquid.jacobian[surfactant, k] += model.delta * d_strength
