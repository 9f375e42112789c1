"""Pair parameters as handbooks, Aspen Plus and DECHEMA write them, read into a PairTable and written from one."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Annotated, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np
from pydantic import BeforeValidator, Field
from scipy.constants import calorie, gas_constant

from models.arrays import Floats
from service.errors import InvalidInput
from service.lle.activity_models.base import Matrix, shaped, with_diagonal
from service.lle.activity_models.pair_table import CONSTANT, LN_T, OVER_T, OVER_T_SQUARED, TIMES_T, PairTable
from service.lle.components import MAX_PAIRS, Components
from service.quantities import Kelvin
from service.schema import Name, Number, Schema, between


def _as_named_here(unit: object) -> object:
    """A handbook prints K, J/mol or cal/mol."""
    return unit.casefold().replace("/", "_per_") if isinstance(unit, str) else unit


EnergyUnit: TypeAlias = Annotated[Literal["k", "j_per_mol", "cal_per_mol"], BeforeValidator(_as_named_here)]

KELVIN_PER_UNIT = {"k": 1.0, "j_per_mol": 1.0 / gas_constant, "cal_per_mol": calorie / gas_constant}
ENERGY_TERMS = {"constant": OVER_T, "linear": CONSTANT, "t_ln_t": LN_T, "quadratic": TIMES_T}


class Notation(NamedTuple):
    """The exponent is `energy_sign` times Δ/RT. `aspen_terms` says which term each of Aspen's letters multiplies."""

    name: str
    energy_sign: float
    aspen_terms: dict[str, int]
    has_alpha: bool


NRTL_NOTATION = Notation("NRTL", 1.0, {"a": CONSTANT, "b": OVER_T, "e": LN_T, "f": TIMES_T}, True)
UNIQUAC_NOTATION = Notation(
    "UNIQUAC", -1.0, {"a": CONSTANT, "b": OVER_T, "c": LN_T, "d": TIMES_T, "e": OVER_T_SQUARED}, False
)


class Energies(Schema):
    """Δ_ij = constant + linear · T + t_ln_t · T ln T + quadratic · T², with T in K and zeros on the diagonal."""

    unit: EnergyUnit
    constant: Matrix
    linear: Matrix | None = None
    t_ln_t: Matrix | None = None
    quadratic: Matrix | None = None


class _NamedPair(Schema):
    component_i: Name
    component_j: Name


class AspenPair(_NamedPair):
    """One pair of Aspen Plus's binary interaction form, with T in K. A coefficient that is left out is zero.

    NRTL has τ = a + b/T + e ln T + f T and α = cij + dij (T - 273.15); without `cij`, the model's `alpha` applies.
    UNIQUAC has ln τ = a + b/T + c ln T + d T + e/T².
    """

    aij: Number | None = None
    aji: Number | None = None
    bij: Number | None = None
    bji: Number | None = None
    cij: Number | None = None
    cji: Number | None = None
    dij: Number | None = None
    dji: Number | None = None
    eij: Number | None = None
    eji: Number | None = None
    fij: Number | None = None
    fji: Number | None = None


class DechemaPair(_NamedPair):
    aij: Number
    aji: Number
    alpha: Annotated[float, between(-1, 1)] | None = None
    """For NRTL. Without it, the model's `alpha` applies."""


class Dechema(Schema):
    """DECHEMA's A_ij. NRTL has τ = A/RT, and UNIQUAC τ = exp(-A/RT)."""

    unit: EnergyUnit
    """The liquid-liquid volumes print A/R in K. The vapour-liquid volumes print cal/mol."""
    pairs: Annotated[list[DechemaPair], Field(min_length=1, max_length=MAX_PAIRS)]
    temperature_k: Kelvin | None = None
    """Where these values hold. Using them elsewhere gets a warning."""


AspenPairs: TypeAlias = Annotated[list[AspenPair], Field(min_length=1, max_length=MAX_PAIRS)]
Pair = TypeVar("Pair", bound=_NamedPair)


def read_energies(energies: Energies, notation: Notation, table: PairTable) -> None:
    n = len(table.is_given)
    factor = notation.energy_sign * KELVIN_PER_UNIT[energies.unit]
    table.is_given[:] = True
    for name, term in ENERGY_TERMS.items():
        if (matrix := getattr(energies, name)) is not None:
            field = f"model.energies.{name}"
            table.coefficients[term] = factor * with_diagonal(shaped(matrix, field, n, n), 0.0, field)


def read_aspen(pairs: list[AspenPair], notation: Notation, components: Components, table: PairTable) -> None:
    for i, j, pair, field in _located(pairs, components, table, "model.aspen"):
        for letter, term in notation.aspen_terms.items():
            table.coefficients[term, i, j] = getattr(pair, f"{letter}ij") or 0.0
            table.coefficients[term, j, i] = getattr(pair, f"{letter}ji") or 0.0
        if not notation.has_alpha:
            if pair.fij or pair.fji:
                raise InvalidInput("Aspen's UNIQUAC has no f. Are these NRTL's parameters?", f"{field}.fij")
            continue
        if pair.cji not in (None, pair.cij) or pair.dji not in (None, pair.dij):
            message = "NRTL's α is the same both ways, so give cij and dij alone. Are these UNIQUAC's parameters?"
            raise InvalidInput(message, f"{field}.cji")
        if pair.cij is not None:
            table.alpha_at_0_c[i, j] = table.alpha_at_0_c[j, i] = pair.cij
        table.alpha_per_k[i, j] = table.alpha_per_k[j, i] = pair.dij or 0.0


def read_dechema(dechema: Dechema, notation: Notation, components: Components, table: PairTable) -> None:
    factor = notation.energy_sign * KELVIN_PER_UNIT[dechema.unit]
    for i, j, pair, field in _located(dechema.pairs, components, table, "model.dechema.pairs"):
        table.coefficients[OVER_T, i, j], table.coefficients[OVER_T, j, i] = factor * pair.aij, factor * pair.aji
        if pair.alpha is not None:
            if not notation.has_alpha:
                raise InvalidInput("UNIQUAC has no α. Are these NRTL's parameters?", f"{field}.alpha", pair.alpha)
            table.alpha_at_0_c[i, j] = table.alpha_at_0_c[j, i] = pair.alpha


def _located(
    pairs: Sequence[Pair], components: Components, table: PairTable, field: str
) -> Iterator[tuple[int, int, Pair, str]]:
    """Each pair with its components' indices and its own field. It is marked in the table as given."""
    for k, pair in enumerate(pairs):
        i, j = components.pair_named(pair.component_i, pair.component_j, f"{field}.{k}")
        if table.is_given[i, j]:
            raise InvalidInput(f"The pair {components.pair_label(i, j)} is listed twice.", f"{field}.{k}")
        table.is_given[i, j] = table.is_given[j, i] = True
        yield i, j, pair, f"{field}.{k}"


def write_energies(table: PairTable, notation: Notation) -> Energies:
    """In K. It has no place for a term in 1/T²."""
    matrices = {
        name: _without_minus_zero(notation.energy_sign * table.coefficients[term]).tolist()
        for name, term in ENERGY_TERMS.items()
        if term == OVER_T or table.coefficients[term].any()
    }
    return Energies(unit="k", **matrices)


def write_aspen(table: PairTable, notation: Notation, names: list[str]) -> list[AspenPair]:
    pairs = []
    for i, j in combinations(range(len(names)), 2):
        values = {"cij": table.alpha_at_0_c[i, j], "dij": table.alpha_per_k[i, j]} if notation.has_alpha else {}
        for letter, term in notation.aspen_terms.items():
            values[f"{letter}ij"] = table.coefficients[term, i, j]
            values[f"{letter}ji"] = table.coefficients[term, j, i]
        pairs.append(AspenPair(component_i=names[i], component_j=names[j], **values))
    return pairs


def write_dechema(table: PairTable, notation: Notation, names: list[str], temperature_k: float) -> Dechema:
    """In K, at one temperature."""
    kelvins = _without_minus_zero(notation.energy_sign * table.exponents(temperature_k) * temperature_k)
    alphas = table.alphas(temperature_k) if notation.has_alpha else np.full(kelvins.shape, None)
    pairs = [
        DechemaPair(
            component_i=names[i], component_j=names[j], aij=kelvins[i, j], aji=kelvins[j, i], alpha=alphas[i, j]
        )
        for i, j in combinations(range(len(names)), 2)
    ]
    return Dechema(unit="k", pairs=pairs, temperature_k=temperature_k)


def _without_minus_zero(values: Floats) -> Floats:
    return np.where(values == 0.0, 0.0, values)
