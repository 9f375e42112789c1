"""UNIQUAC with a separate residual area q' (Hosseini and Mohammadi 2020, Eqs. 1-9). Dimensionless.

φ_i = r_i / Σ x r      ρ_i = φ_i Σ x q / q_i      Q' = Σ x q'      U_j = Σ_k x_k q'_k τ_kj
ln γ_i = 1 - φ_i + ln φ_i - 5 q_i (1 - ρ_i + ln ρ_i) + q'_i [1 - ln(U_i/Q') - Σ_j x_j q'_j τ_ij / U_j]
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.compiled import equation
from models.lle.records import Liquid, Matrix, Record, Vector, fill

HALF_COORDINATION = 5.0


class Size(NamedTuple):
    r: float
    q: float
    q_prime: float


# Hosseini and Mohammadi 2020, Table 4.
GROUPS = {
    "CH3": Size(0.9011, 0.848, 0.848),
    "CH2": Size(0.6744, 0.540, 0.540),
    "H2O": Size(0.9200, 1.400, 1.000),
    "SO3-": Size(4.9130, 2.890, 2.890),
    "Na+": Size(1.0612, 1.0404, 1.0404),
}


def size_from_groups(counts: Mapping[str, float], groups: Mapping[str, Size]) -> Size:
    """r = Σ ν_k R_k and q = Σ ν_k Q_k (Eqs. 7-8)."""
    return Size(*(sum(count * groups[name][field] for name, count in counts.items()) for field in range(3)))


class Uniquac(Record):
    r: Vector
    q: Vector
    q_prime: Vector
    tau: Matrix
    constant_terms: Vector


def set_uniquac(model: Uniquac, tau: Floats, r: Floats, q: Floats, q_prime: Floats) -> None:
    constant_terms = 1.0 + np.log(r) - HALF_COORDINATION * q * (1.0 + np.log(r / q)) + q_prime
    fill(model, tau=tau, r=r, q=q, q_prime=q_prime, constant_terms=constant_terms)


@equation
def mean_sizes(model: Uniquac, n: int, x: Floats) -> tuple[float, float, float]:
    volume = area = residual_area = 0.0
    for i in range(n):
        volume += x[i] * model.r[i]
        area += x[i] * model.q[i]
        residual_area += x[i] * model.q_prime[i]
    return volume, area, residual_area


@equation
def uniquac(model: Uniquac, n: int, liquid: Liquid, with_jacobian: bool) -> None:
    """Leaves 1/U_j in `liquid.sums` and x_j q'_j / U_j in `liquid.means`."""
    x, r, q, q_prime, tau = liquid.x, model.r, model.q, model.q_prime, model.tau
    inverse_u, weights = liquid.sums, liquid.means
    volume, area, residual_area = mean_sizes(model, n, x)
    per_volume = 1.0 / volume
    ln_volume, ln_shape = np.log(volume), np.log(area * per_volume)
    for j in range(n):
        u = 0.0
        for k in range(n):
            u += x[k] * q_prime[k] * tau[k, j]
        inverse_u[j] = 1.0 / u
        weights[j] = x[j] * q_prime[j] * inverse_u[j]
    for i in range(n):
        residual = np.log(residual_area * inverse_u[i])
        for j in range(n):
            residual -= weights[j] * tau[i, j]
        phi = r[i] * per_volume
        combinatorial = HALF_COORDINATION * (phi * area - q[i] * ln_shape) - phi - ln_volume
        liquid.ln_gamma[i] = model.constant_terms[i] + combinatorial + q_prime[i] * residual
    if with_jacobian:
        shape_scale, per_residual_area = HALF_COORDINATION / area, 1.0 / residual_area
        for i in range(n):
            for k in range(i + 1):
                residual = per_residual_area - tau[k, i] * inverse_u[i] - tau[i, k] * inverse_u[k]
                for j in range(n):
                    residual += weights[j] * inverse_u[j] * tau[i, j] * tau[k, j]
                phi_i, phi_k = r[i] * per_volume, r[k] * per_volume
                shape = shape_scale * (q[i] - phi_i * area) * (q[k] - phi_k * area)
                slope = (1.0 - phi_i) * (1.0 - phi_k) - shape + q_prime[i] * q_prime[k] * residual
                liquid.jacobian[i, k] = liquid.jacobian[k, i] = slope
