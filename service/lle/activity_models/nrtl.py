"""Schemas of NRTL, and of NRTL with Debye-Hückel terms."""

from typing import Annotated, Literal, Self, TypeAlias, cast

import numpy as np
from pydantic import Field, model_validator

from models.arrays import Floats
from models.lle.mixture import NRTL, NRTL_DEBYE_HUCKEL, Mixture, Mixtures, new_mixture
from models.lle.nrtl import Nrtl, set_nrtl
from models.lle.nrtl_debye_huckel import degree_of_dissociation, set_nrtl_ions
from service.errors import InvalidInput
from service.lle.activity_models.base import (
    Matrix,
    Surroundings,
    ionic_roles,
    pairs,
    symmetric,
    with_diagonal,
    within,
)
from service.lle.activity_models.conventions import NRTL_NOTATION
from service.lle.activity_models.pair_model import PairModel
from service.lle.activity_models.pair_table import PairTable
from service.quantities import SIZED, Basis
from service.schema import Amount, Fraction, Schema, between, exactly_one
from solvers.fitting.problem import Parameter

Permittivity: TypeAlias = Annotated[float, between(1, 200)]


class Ion(Schema):
    charge: Annotated[int, between(-6, 6)]
    count: Annotated[int, between(1, 12)]


KNOWN_SALTS = {
    "NaCl": [Ion(charge=1, count=1), Ion(charge=-1, count=1)],
    "CaCl2": [Ion(charge=2, count=1), Ion(charge=-1, count=2)],
}


class Salt(Schema):
    formula: Literal["NaCl", "CaCl2"] | None = None
    ions: Annotated[list[Ion], Field(min_length=2, max_length=8)] | None = None
    """Of one formula unit, for any other salt."""
    molality_mol_per_kg: Annotated[float, between(0, 20)]
    dissociation: Fraction = 1.0

    @model_validator(mode="after")
    def _neutral(self) -> Self:
        exactly_one(self, "formula", "ions")
        if sum(ion.charge * ion.count for ion in self.ions or []):
            raise ValueError("The ions' charges must sum to zero.")
        return self

    @property
    def ionic_strength(self) -> float:
        ions = self.ions or KNOWN_SALTS[self.formula or ""]
        return 0.5 * self.dissociation * self.molality_mol_per_kg * sum(ion.count * ion.charge**2 for ion in ions)


class _NrtlPairs(PairModel):
    notation = NRTL_NOTATION
    usual_exponents = (-3.0, 8.0)

    alpha: Annotated[float, between(-1, 1)] | Matrix | None = None
    """One value for all pairs, or a symmetric matrix. It is needed unless `aspen` or `dechema` gives each pair's.

    A fit that is given no τ either takes 0.2.
    """

    def set_pairs(self, mixtures: Mixtures, exponents: Floats, alphas: Floats) -> None:
        set_nrtl(cast(Nrtl, mixtures["nrtl"]), exponents, alphas)

    def exponents_of_tau(self, n: int) -> Floats:
        return with_diagonal(self.array("tau", n, n), 0.0, "model.tau")

    def _blank_table(self, n: int) -> PairTable:
        table = PairTable.blank(n)
        if isinstance(self.alpha, list):
            table.alpha_at_0_c[:] = symmetric(self.array("alpha", n, n), "model.alpha")
        elif self.alpha is not None:
            table.alpha_at_0_c[:] = self.alpha
        return table

    def _alpha_fields(self, table: PairTable) -> dict[str, object]:
        is_unchanged = np.array_equal(table.alpha_at_0_c, self._blank_table(len(table.is_given)).alpha_at_0_c)
        if is_unchanged:
            return {}
        return {"alpha": None if self.aspen else table.alpha_at_0_c.tolist()}

    def _mixture(self, kind: int, at: Surroundings) -> Mixture:
        tau, alpha = self._exponents_and_alphas(at)
        mixture = new_mixture(kind, len(at.components), *at.components.roles())
        alpha_field = "model.aspen" if self.aspen else "model.alpha"
        set_nrtl(mixture.nrtl, within(tau, -50, 100, "τ", f"model.{self.form}"), within(alpha, -1, 1, "α", alpha_field))
        return mixture

    def fit_ranges(self, components: int) -> list[Parameter]:
        return pairs("tau", components, -10, 20, both_ways=True) + pairs(
            "alpha", components, 0.05, 0.5, both_ways=False
        )


class NrtlModel(_NrtlPairs):
    type: Literal["nrtl"]

    def build(self, at: Surroundings) -> Mixture:
        return self._mixture(NRTL, at)


class NrtlDebyeHuckelModel(_NrtlPairs):
    """It needs each component's molar mass and volume. It has no Gibbs function, so stability is not certified."""

    usually_fitted = ("tau", "delta")

    type: Literal["nrtl_debye_huckel"]
    salts: Annotated[list[Salt], Field(max_length=12)] = []
    relative_permittivity: Annotated[list[Permittivity | None], SIZED]
    """Of each component. The surfactant's may be null."""
    delta: Annotated[float, between(-1000, 1000)] = 0.0
    """In kg/mol: the surfactant's ln γ gains δ I."""
    dissociation: Fraction | None = None
    """The surfactant's degree of dissociation. The default is 1."""
    dissociation_constant: Amount | None = None

    @property
    def bases(self) -> tuple[Basis, ...]:
        return ("mass", "volume")

    @property
    def uses_roles(self) -> bool:
        return True

    def build(self, at: Surroundings) -> Mixture:
        _, water, surfactant = ionic_roles(at.components)
        permittivity = self.array("relative_permittivity", len(at.components))
        permittivity[surfactant] = 1.0
        if np.isnan(permittivity).any():
            raise InvalidInput(
                "Every component but the surfactant needs a relative permittivity.",
                "model.relative_permittivity",
            )
        dissociation = 1.0 if self.dissociation is None else self.dissociation
        if self.dissociation_constant is not None:
            if self.dissociation is not None:
                raise InvalidInput(
                    "Give dissociation or dissociation_constant, not both.", "model.dissociation_constant"
                )
            dissociation = degree_of_dissociation(self.dissociation_constant)
        mass, volume = (
            at.components.required("mass", "Debye-Hückel"),
            at.components.required("volume", "Debye-Hückel"),
        )
        mixture = self._mixture(NRTL_DEBYE_HUCKEL, at)
        set_nrtl_ions(
            mixture.nrtl_ions,
            water=water,
            surfactant=surfactant,
            molar_mass=mass / 1000.0,
            density=1000.0 * mass / volume,
            permittivity=permittivity,
            temperature_k=at.temperature_k,
            salt_ionic_strength=sum(salt.ionic_strength for salt in self.salts),
            dissociation=dissociation,
            delta=self.delta,
        )
        return mixture

    def fit_ranges(self, components: int) -> list[Parameter]:
        return [
            *super().fit_ranges(components),
            Parameter("delta", -200, 50),
            Parameter("dissociation", 0, 1),
        ]
