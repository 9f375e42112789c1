"""Peng-Robinson (1976) for liquids, as Riazi and Moshfeghian use it (2009, Eqs. 19-21).

    P = RT/(V - b) - a / (V² + 2bV - b²)      a = Σ Σ x_i x_j √(a_i a_j) (1 - k_ij)      b = Σ x_i b_i
    a_i = 0.45724 (R Tc)²/Pc [1 + (0.37464 + 1.54226 ω - 0.26992 ω²)(1 - √(T/Tc))]²      b_i = 0.0778 R Tc/Pc

Everything is held as A = aP/(RT)² and B = bP/RT. γ_i is φ_i over the pure liquid's φ. One k may be linear in
a component's mole fraction in the feed; it stays fixed through that feed's flash.
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.compiled import equation, routine
from models.lle.records import Liquid, Matrix, Record, Vector, fill

ROOT_2 = 2.0**0.5


class FeedDependence(NamedTuple):
    """k[first, second] gains `slope` times the feed's mole fraction of `first`."""

    first: int = 0
    second: int = 1
    slope: float = 0.0


class PengRobinson(Record):
    a: Matrix
    b: Vector
    pure_ln_phi: Vector
    first: int
    second: int
    a_without_feed: float
    a_per_feed: float


def set_peng_robinson(
    model: PengRobinson,
    *,
    reduced_temperature: Floats,
    reduced_pressure: Floats,
    acentric_factor: Floats,
    k: Floats,
    feed_dependence: FeedDependence,
) -> None:
    kappa = 0.37464 + 1.54226 * acentric_factor - 0.26992 * acentric_factor**2
    alpha = (1.0 + kappa * (1.0 - np.sqrt(reduced_temperature))) ** 2
    a = 0.45724 * alpha * reduced_pressure / reduced_temperature**2
    b = 0.0778 * reduced_pressure / reduced_temperature
    z = np.array([compressibility(*pure) for pure in zip(a.tolist(), b.tolist(), strict=True)])
    cross = np.sqrt(np.outer(a, a))
    first, second, slope = feed_dependence
    fill(
        model,
        a=cross * (1.0 - k),
        b=b,
        pure_ln_phi=z - 1.0 - np.log(z - b) - a * _attraction_integral(z, b),  # type: ignore[arg-type]
        first=first,
        second=second,
        a_without_feed=cross[first, second] * (1.0 - k[first, second]),
        a_per_feed=-cross[first, second] * slope,
    )


@equation
def adapt_to_feed(model: PengRobinson, feed: Floats) -> None:
    cross = model.a_without_feed + model.a_per_feed * feed[model.first]
    model.a[model.first, model.second] = model.a[model.second, model.first] = cross


@routine
def compressibility(a: float, b: float) -> float:
    """The smallest root Z > B. The cubic is concave there, so Newton's method climbs to it from B."""
    c2, c1, c0 = b - 1.0, a - 3.0 * b * b - 2.0 * b, b * (b * b + b - a)
    z, from_above = b, False
    for _ in range(200):
        slope = (3.0 * z + 2.0 * c2) * z + c1
        if not from_above and (slope <= 0.0 or 3.0 * z + c2 > 0.0):
            z, from_above = 1.0 + b, True
            continue
        step = (((z + c2) * z + c1) * z + c0) / slope
        z -= step
        if abs(step) <= 1e-10 * (z - b):
            break
    return z


@equation
def _attraction_integral(z: float, b: float) -> float:
    return np.log((z + (1.0 + ROOT_2) * b) / (z + (1.0 - ROOT_2) * b)) / (2.0 * ROOT_2 * b)  # type: ignore[no-any-return]


@equation
def mixed(model: PengRobinson, n: int, x: Floats, a_by_component: Floats) -> tuple[float, float]:
    """Return A and B, and write ∂(n² A)/∂n_i."""
    a = b = 0.0
    for i in range(n):
        row = 0.0
        for j in range(n):
            row += x[j] * model.a[i, j]
        a_by_component[i] = 2.0 * row
        a += x[i] * row
        b += x[i] * model.b[i]
    return a, b


def is_liquid(model: PengRobinson, x: Floats) -> bool:
    """Whether the root is denser than the equation's critical point, where V/b = 3.95."""
    a, b = mixed(model, len(x), x, np.empty(len(x)))
    return bool(compressibility(a, b) < 3.95 * b)


@routine
def peng_robinson(model: PengRobinson, n: int, liquid: Liquid, with_jacobian: bool) -> None:
    """Derivatives of the residual Helmholtz energy F = -n ln(1 - B/Z) - n² A f(Z, B)."""
    da, db = liquid.sums, model.b
    a, b = mixed(model, n, liquid.x, da)
    z = compressibility(a, b)
    per_free, per_quadratic = 1.0 / (z - b), 1.0 / (z * z + 2.0 * b * z - b * b)
    f = _attraction_integral(z, b)
    f_b = (z * per_quadratic - f) / b
    ln_per_free = np.log(per_free)
    for i in range(n):
        ln_phi = ln_per_free + (per_free - a * f_b) * db[i] - f * da[i]
        liquid.ln_gamma[i] = ln_phi - model.pure_ln_phi[i]
    if not with_jacobian:
        return
    f_zb = 2.0 * (z - b) * per_quadratic**2
    f_bb = -(2.0 * f_b + z * f_zb) / b
    dp_dz = 2.0 * a * (z + b) * per_quadratic**2 - per_free**2
    dp_dn = liquid.means
    for i in range(n):
        dp_dn[i] = per_free + (per_free**2 + a * f_zb) * db[i] - per_quadratic * da[i]
    for i in range(n):
        for k in range(n):
            at_fixed_volume = (
                per_free * (db[i] + db[k])
                + (per_free**2 - a * f_bb) * db[i] * db[k]
                - f_b * (db[i] * da[k] + db[k] * da[i])
                - 2.0 * f * model.a[i, k]
            )
            liquid.jacobian[i, k] = at_fixed_volume + 1.0 + dp_dn[i] * dp_dn[k] / dp_dz
