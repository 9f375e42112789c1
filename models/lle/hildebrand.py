"""Scatchard-Hildebrand regular solutions (Riazi and Moshfeghian 2009, Eq. 1).

    ln γ_i = V_i (δ_i - δ_mean)² / RT,   with δ_mean the volume average

V in cm³/mol and δ in MPa^½, so that V δ² is in J/mol.
"""

from scipy.constants import gas_constant

from models.arrays import Floats
from models.compiled import routine
from models.lle.records import Liquid, Record, Vector, fill


class Hildebrand(Record):
    volume_over_rt: Vector
    solubility: Vector


def set_hildebrand(model: Hildebrand, molar_volume: Floats, solubility: Floats, temperature_k: float) -> None:
    fill(model, volume_over_rt=molar_volume / (gas_constant * temperature_k), solubility=solubility)


@routine
def hildebrand(model: Hildebrand, n: int, liquid: Liquid, with_jacobian: bool) -> None:
    v, delta = model.volume_over_rt, model.solubility
    volume = weighted = 0.0
    for i in range(n):
        volume += liquid.x[i] * v[i]
        weighted += liquid.x[i] * v[i] * delta[i]
    mean = weighted / volume
    for i in range(n):
        liquid.ln_gamma[i] = v[i] * (delta[i] - mean) ** 2
        if with_jacobian:
            for k in range(n):
                liquid.jacobian[i, k] = -2.0 * v[i] * v[k] * (delta[i] - mean) * (delta[k] - mean) / volume
