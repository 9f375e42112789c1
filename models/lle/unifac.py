"""UNIFAC (Fredenslund, Jones and Prausnitz 1975) and its modifications, as a weighted mean of tables. Dimensionless.

Molecule i has the volume r_i, and the area a_ik in main group k; q_i = Σ_k a_ik. With ⟨v⟩ = Σ x_i v_i, a table's
excess Gibbs energy over RT is, but for a part linear in x that makes it zero in each pure liquid,

    g = -ln⟨r^p⟩ + 5 ⟨q⟩ ln(⟨r⟩/⟨q⟩) - Σ_k ⟨a_k⟩ ln(⟨b_k⟩/⟨q⟩)      b_ik = Σ_m a_im Ψ_mk      Ψ = exp(-E/T)

Lyngby's form omits the second part. So every table, and any mean of tables, is a sum of terms ⟨u⟩ ln⟨v⟩, and

    ln γ_i = Σ over the terms of [u_i ln(⟨v⟩/v_i) + ⟨u⟩ (v_i/⟨v⟩ - 1)]

A calibration weighs the tables, and adds Σ_i<j x_i x_j [A_ij + B_ij (x_i - x_j)] + C x_1 x_2 x_3 to g.
"""

from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple, TypeAlias

import numpy as np

from models.arrays import Floats
from models.compiled import equation, routine
from models.lle.records import MAX_COMPONENTS, Liquid, Matrix, Record, Vector, fill
from models.lle.uniquac import HALF_COORDINATION

MAX_TABLES, MAX_MAIN_GROUPS = 7, 20
MAX_TERMS = MAX_TABLES * (MAX_MAIN_GROUPS + 3)
LYNGBY_REFERENCE_K = 298.15

TermMatrix: TypeAlias = Annotated[Floats, (MAX_TERMS, MAX_COMPONENTS)]


class Variant(NamedTuple):
    """`volume_power` is p."""

    volume_power: float
    is_lyngby: bool = False


ORIGINAL = Variant(1.0)
# Weidlich and Gmehling 1987.
DORTMUND = Variant(3 / 4)
# Larsen, Rasmussen and Fredenslund 1987.
LYNGBY = Variant(2 / 3, is_lyngby=True)


class GroupedMixture(NamedTuple):
    """A mixture as one table has it. `areas` is [component, main group], and `energies` [m, k, coefficient]."""

    variant: Variant
    volumes: Floats
    areas: Floats
    energies: Floats

    def energies_over_t(self, temperature_k: float) -> Floats:
        """E = a + b T + c T², or in Lyngby's form a + b (T - T₀) + c [T ln(T₀/T) + T - T₀]. All are in K."""
        t = temperature_k
        rise = temperature_k - LYNGBY_REFERENCE_K
        shapes = (1.0, rise, t * np.log(LYNGBY_REFERENCE_K / t) + rise) if self.variant.is_lyngby else (1.0, t, t * t)
        return np.array(self.energies @ shapes / t)

    def terms(self, temperature_k: float) -> Iterator[tuple[Floats, Floats]]:
        """Each term's u and v."""
        r = self.volumes
        q = self.areas.sum(axis=1)
        yield -np.ones_like(r), r**self.variant.volume_power
        if not self.variant.is_lyngby:
            yield HALF_COORDINATION * q, r
            yield -HALF_COORDINATION * q, q
        yield q, q
        yield from zip(-self.areas.T, (self.areas @ np.exp(-self.energies_over_t(temperature_k))).T, strict=True)


class Terms(NamedTuple):
    """`factors` has u, indexed [table, term, component], and `arguments` has v, indexed [term, component]."""

    factors: Floats
    arguments: Floats


def terms_of(tables: Sequence[GroupedMixture], temperature_k: float) -> Terms:
    """Terms with the same v are made one, which saves its logarithm."""
    listed = [(m, u, v) for m, table in enumerate(tables) for u, v in table.terms(temperature_k)]
    owners, u, v = map(np.array, zip(*listed, strict=True))
    # A multiple of v gives the same γ. This one keeps the logarithms small, and so their rounding.
    arguments, places = np.unique(v / v.mean(axis=1, keepdims=True), axis=0, return_inverse=True)
    factors = np.zeros((len(tables), *arguments.shape))
    np.add.at(factors, (owners, places), u)
    return Terms(factors, arguments)


class Correction(NamedTuple):
    """A calibration's A, which is symmetric, its B, with B_ji = -B_ij, and its C, which needs three components."""

    symmetric: Floats
    asymmetric: Floats
    ternary: Floats


class Unifac(Record):
    terms: int
    is_corrected: int
    ternary: float
    constant_terms: Vector
    factors: TermMatrix
    arguments: TermMatrix
    symmetric: Matrix
    asymmetric: Matrix


def set_unifac(model: Unifac, terms: Terms, weights: Floats, correction: Correction | None = None) -> None:
    """`model` may be an array of records. The weights and the correction then lead with its axes."""
    factors = np.tensordot(weights, terms.factors, axes=1)
    fill(
        model,
        terms=len(terms.arguments),
        is_corrected=correction is not None,
        constant_terms=-(factors * np.log(terms.arguments)).sum(axis=-2),
        factors=factors,
        arguments=np.broadcast_to(terms.arguments, factors.shape),
    )
    if correction is not None:
        fill(model, symmetric=correction.symmetric, asymmetric=correction.asymmetric, ternary=correction.ternary)


@routine
def unifac(model: Unifac, n: int, liquid: Liquid, with_jacobian: bool) -> None:
    x, u, v, excess, partner = liquid.x, model.factors, model.arguments, liquid.sums, liquid.means
    for i in range(n):
        liquid.ln_gamma[i] = model.constant_terms[i]
        if with_jacobian:
            for k in range(i + 1):
                liquid.jacobian[i, k] = 0.0
    for term in range(model.terms):
        mean_u = mean_v = 0.0
        for i in range(n):
            mean_u += x[i] * u[term, i]
            mean_v += x[i] * v[term, i]
        per_v, ln_v = 1.0 / mean_v, np.log(mean_v)
        for i in range(n):
            excess[i] = v[term, i] * per_v - 1.0
            liquid.ln_gamma[i] += u[term, i] * ln_v + mean_u * excess[i]
            if with_jacobian:
                partner[i] = u[term, i] - mean_u * (1.0 + 0.5 * excess[i])
                for k in range(i + 1):
                    liquid.jacobian[i, k] += excess[i] * partner[k] + excess[k] * partner[i]
    if model.is_corrected:
        _add_correction(model, n, liquid, with_jacobian)
    if with_jacobian:
        for i in range(n):
            for k in range(i):
                liquid.jacobian[k, i] = liquid.jacobian[i, k]


@equation
def _add_correction(model: Unifac, n: int, liquid: Liquid, with_jacobian: bool) -> None:
    """A part h of degree d adds h_i - (d - 1) h to ln γ_i, and h_ik - (d - 1)(h_i + h_k - d h) to its Jacobian."""
    x, a, b, c, slopes, skews = liquid.x, model.symmetric, model.asymmetric, model.ternary, liquid.sums, liquid.means
    quadratic = cubic = 0.0
    for i in range(n):
        quadratic_slope = skew = 0.0
        cubic_slope = c * x[(i + 1) % 3] * x[(i + 2) % 3] if n == 3 else 0.0
        for j in range(n):
            quadratic_slope += a[i, j] * x[j]
            cubic_slope += b[i, j] * x[j] * (2.0 * x[i] - x[j])
            skew += b[i, j] * x[j]
        quadratic += x[i] * quadratic_slope / 2.0
        cubic += x[i] * cubic_slope / 3.0
        liquid.ln_gamma[i] += quadratic_slope + cubic_slope
        slopes[i], skews[i] = quadratic_slope + 2.0 * cubic_slope, skew
    for i in range(n):
        liquid.ln_gamma[i] -= quadratic + 2.0 * cubic
        if with_jacobian:
            liquid.jacobian[i, i] += 2.0 * skews[i]
            for k in range(i):
                third = x[3 - i - k] if n == 3 else 0.0
                liquid.jacobian[i, k] += a[i, k] + 2.0 * b[i, k] * (x[i] - x[k]) + c * third
            for k in range(i + 1):
                liquid.jacobian[i, k] += 2.0 * quadratic + 6.0 * cubic - slopes[i] - slopes[k]
