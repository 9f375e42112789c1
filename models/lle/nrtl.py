"""NRTL (Renon and Prausnitz 1968; Riazi and Moshfeghian 2009, Eq. 2, corrected). Dimensionless.

G_ij = exp(-α_ij τ_ij)      S_j = Σ_k x_k G_kj      C_j = Σ_k x_k τ_kj G_kj / S_j
ln γ_i = C_i + Σ_j x_j E_ij      E_ij = G_ij (τ_ij - C_j) / S_j
"""

import numpy as np

from models.arrays import Floats
from models.compiled import equation
from models.lle.records import Liquid, Matrix, Record, fill


class Nrtl(Record):
    tau: Matrix
    weight: Matrix


def set_nrtl(model: Nrtl, tau: Floats, alpha: Floats) -> None:
    fill(model, tau=tau, weight=np.exp(-alpha * tau))


@equation
def nrtl(model: Nrtl, n: int, liquid: Liquid, with_jacobian: bool) -> None:
    x, g, e, inverse_s = liquid.x, model.weight, liquid.terms, liquid.sums
    for j in range(n):
        s = weighted = 0.0
        for k in range(n):
            s += x[k] * g[k, j]
            weighted += x[k] * g[k, j] * model.tau[k, j]
        inverse_s[j] = 1.0 / s
        liquid.ln_gamma[j] = c = weighted * inverse_s[j]
        for i in range(n):
            e[i, j] = g[i, j] * (model.tau[i, j] - c) * inverse_s[j]
    for i in range(n):
        total = liquid.ln_gamma[i]
        for j in range(n):
            total += x[j] * e[i, j]
        liquid.ln_gamma[i] = total
    if with_jacobian:
        for i in range(n):
            for k in range(i + 1):
                slope = e[i, k] + e[k, i]
                for j in range(n):
                    slope -= x[j] * inverse_s[j] * (g[i, j] * e[k, j] + g[k, j] * e[i, j])
                liquid.jacobian[i, k] = liquid.jacobian[k, i] = slope
