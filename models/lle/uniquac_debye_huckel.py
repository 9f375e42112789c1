"""UNIQUAC with a Debye-Hückel surfactant in the aqueous liquid (Hosseini and Mohammadi 2020, Eqs. 10-23).

    ln γ_s = D(m) = -A √m / (1 + √m) + b m + ln γ∞      m = x_s / (M_w x_w), in mol/kg

Those γ break Gibbs-Duhem, and the paper's table is their least Gibbs energy, not their equal activities.
So g = Σ n_i ln γ_i is taken as the liquid's excess function, and its gradient is what a flash equates.
"""

import numpy as np

from models.compiled import equation, routine
from models.lle.records import Liquid, Record
from models.lle.uniquac import HALF_COORDINATION, Uniquac, mean_sizes

WATER_MOL_PER_KG = 1000.0 / 18.01528
# A for water at 20 °C, in (kg/mol)^½ (Eq. 12).
LIMITING_SLOPE = 1.1667


class UniquacIons(Record):
    limiting_slope: float
    b: float
    ln_gamma_infinity: float


@equation
def surfactant_ln_gamma(model: UniquacIons, molality: float) -> float:
    root: float = np.sqrt(molality)
    return -model.limiting_slope * root / (1.0 + root) + model.b * molality + model.ln_gamma_infinity


@routine
def add_uniquac_ions(
    model: UniquacIons, base: Uniquac, n: int, water: int, s: int, liquid: Liquid, with_jacobian: bool
) -> None:
    """Swap n_s ln γ_s for n_s D(m) in g. `liquid` must hold UNIQUAC's values and Jacobian."""
    x, jacobian = liquid.x, liquid.jacobian
    ratio = x[s] / x[water]
    molality = WATER_MOL_PER_KG * ratio
    root = np.sqrt(molality)
    first = model.b * molality - 0.5 * model.limiting_slope * root / (1.0 + root) ** 2
    second = first + model.b * molality - 0.25 * model.limiting_slope * root * (1.0 - root) / (1.0 + root) ** 3
    liquid.ln_gamma[s] = surfactant_ln_gamma(model, molality) + first
    liquid.ln_gamma[water] -= first * ratio
    for i in range(n):
        liquid.ln_gamma[i] -= x[s] * jacobian[s, i]
    if not with_jacobian:
        return
    for i in range(n):
        jacobian[i, s] = jacobian[s, i] = -jacobian[s, s] if i == s else 0.0
    for i in range(n):
        for k in range(n):
            jacobian[i, k] -= x[s] * _third_derivative(base, n, liquid, s, i, k)
    jacobian[s, s] += second / max(x[s], 1e-300)
    jacobian[s, water] -= second / x[water]
    jacobian[water, s] -= second / x[water]
    jacobian[water, water] += second * ratio / x[water]


@equation
def _third_derivative(model: Uniquac, n: int, liquid: Liquid, s: int, i: int, k: int) -> float:
    """∂² ln γ_s / ∂n_i ∂n_k of plain UNIQUAC."""
    q, tau, inverse_u = model.q, model.tau, liquid.sums
    volume, area, residual_area = mean_sizes(model, n, liquid.x)
    phi_s, phi_i, phi_k = model.r[s] / volume, model.r[i] / volume, model.r[k] / volume
    a_s, a_i, a_k = 1.0 - phi_s, 1.0 - phi_i, 1.0 - phi_k
    c_s, c_i, c_k = q[s] - phi_s * area, q[i] - phi_i * area, q[k] - phi_k * area
    size = -a_s * a_i - a_k * (phi_s * a_i + phi_i * a_s)
    shape = HALF_COORDINATION * (c_k * (phi_s * c_i + phi_i * c_s) + c_s * c_i * q[k] / area) / area
    residual = (
        tau[i, s] * tau[k, s] * inverse_u[s] ** 2
        + tau[s, i] * tau[k, i] * inverse_u[i] ** 2
        + tau[s, k] * tau[i, k] * inverse_u[k] ** 2
        - 1.0 / residual_area**2
    )
    for j in range(n):
        residual -= 2.0 * liquid.means[j] * inverse_u[j] ** 2 * tau[s, j] * tau[i, j] * tau[k, j]
    return size + shape + model.q_prime[s] * model.q_prime[i] * model.q_prime[k] * residual  # type: ignore[no-any-return]
