"""Schemas of UNIQUAC, and of UNIQUAC with a Debye-Hückel surfactant."""

from typing import Annotated, Literal, Self, TypeAlias, cast

import numpy as np
from pydantic import Field

from models.arrays import Floats
from models.lle.mixture import UNIQUAC, UNIQUAC_DEBYE_HUCKEL, Mixture, Mixtures, new_mixture
from models.lle.records import fill
from models.lle.uniquac import GROUPS, Size, Uniquac, set_uniquac, size_from_groups
from models.lle.uniquac_debye_huckel import LIMITING_SLOPE
from service.errors import InvalidInput, suggestions
from service.lle.activity_models.base import (
    Surroundings,
    ionic_roles,
    pairs,
    shaped,
    with_diagonal,
    within,
)
from service.lle.activity_models.conventions import UNIQUAC_NOTATION
from service.lle.activity_models.pair_model import PairModel
from service.lle.components import Components
from service.lle.lookup.groups import volume_and_area
from service.quantities import SIZED
from service.schema import Name, Schema, between
from service.wording.notices import Notice
from solvers.fitting.problem import Parameter

Extent: TypeAlias = Annotated[float, between(0.01, 500)]
Extents: TypeAlias = Annotated[list[Extent], SIZED]
GroupCounts: TypeAlias = Annotated[dict[Name, Annotated[float, between(0.01, 500)]], Field(min_length=1, max_length=40)]


class Group(Schema):
    r: Extent
    q: Extent
    q_prime: Extent | None = None


class _UniquacPairs(PairModel):
    notation = UNIQUAC_NOTATION
    usual_exponents = (-3.5, 1.5)

    r: Extents | None = None
    """Without this, `q` or `groups`, both are summed over each component's groups in the original UNIFAC table."""
    q: Extents | None = None
    q_prime: Extents | None = None
    """The default is q, or the sum over `groups`, in which H2O has 1.

    With `aspen` or `dechema`, which have no q′, H2O keeps its q, and only what `group_sizes` states differs.
    """
    groups: Annotated[list[GroupCounts], SIZED] | None = None
    """In place of r and q: each component's count of CH3, CH2, H2O, SO3-, Na+ or `group_sizes`."""
    group_sizes: Annotated[dict[Name, Group], Field(max_length=200)] = {}

    @property
    def lacks(self) -> str | None:
        return None if self.r or self.q or self.groups else "UNIQUAC's r and q"

    def filled(self, components: Components, notices: list[Notice]) -> Self:
        r, q = [], []
        for each in components.each:
            if (size := volume_and_area(each.molecule)) is None:
                raise InvalidInput(f"UNIFAC's groups cannot make up {each.name!r}. Give r and q.", "model.r")
            r.append(size[0])
            q.append(size[1])
        notices.append(Notice(code="looked_up", message=f"Summed over UNIFAC's groups: r = {r} and q = {q}."))
        if self.form:
            message = (
                "The model's τ hold only with the r and q that they were fitted with, and tables of those differ, "
                "above all for alcohols. Give the source's own r and q."
            )
            notices.append(Notice(code="sizes_assumed", message=message))
        return self.model_copy(update={"r": r, "q": q})

    def set_pairs(self, mixtures: Mixtures, exponents: Floats, alphas: Floats) -> None:
        fill(cast(Uniquac, mixtures["uniquac"]), tau=np.exp(exponents))

    def exponents_of_tau(self, n: int) -> Floats:
        return np.log(self._given_tau(n))

    def _given_tau(self, n: int) -> Floats:
        return within(with_diagonal(self.array("tau", n, n), 1.0, "model.tau"), 1e-27, 1e9, "τ", "model.tau")

    def sizes(self, n: int) -> tuple[Floats, Floats, Floats]:
        if self.groups is None:
            r, q = self.array("r", n), self.array("q", n)
            usual_q_prime = q
        elif self.r or self.q:
            raise InvalidInput("Give r and q, or groups, not both.", "model.groups")
        else:
            r, q, usual_q_prime = shaped(self._summed_sizes(self.groups), "model.groups", n).T
        return r, q, self.array("q_prime", n) if self.q_prime else usual_q_prime

    def for_any_notation(self, n: int) -> Self:
        if self.q_prime or not any("H2O" in counts for counts in self.groups or []):
            return self
        return self.model_copy(update={"q_prime": self.sizes(n)[2].tolist()})

    def _summed_sizes(self, groups: list[dict[str, float]]) -> list[Size]:
        own = {name: Size(group.r, group.q, group.q_prime or group.q) for name, group in self.group_sizes.items()}
        is_pasted = self.aspen or self.dechema
        known = {name: size._replace(q_prime=size.q) if is_pasted else size for name, size in GROUPS.items()} | own
        unknown = {name for counts in groups for name in counts if name not in known}
        if unknown:
            name = min(unknown)
            message = f"Add the group {name!r} to group_sizes.{suggestions(name, known)}"
            raise InvalidInput(message, "model.groups", name)
        return [size_from_groups(counts, known) for counts in groups]

    def _mixture(self, kind: int, at: Surroundings) -> Mixture:
        n = len(at.components)
        if self.form == "tau":
            tau = self._given_tau(n)
        else:
            tau = np.exp(within(self._exponents_and_alphas(at)[0], -60, 20, "ln τ", f"model.{self.form}"))
        mixture = new_mixture(kind, n, *at.components.roles())
        set_uniquac(mixture.uniquac, tau, *self.sizes(n))
        return mixture

    def fit_ranges(self, components: int) -> list[Parameter]:
        return pairs("tau", components, np.exp(-9.0), np.exp(3.0), both_ways=True, logarithmic=True)


class UniquacModel(_UniquacPairs):
    type: Literal["uniquac"]

    def build(self, at: Surroundings) -> Mixture:
        return self._mixture(UNIQUAC, at)


class UniquacDebyeHuckelModel(_UniquacPairs):
    """In the aqueous liquid the surfactant has ln γ = -A √m / (1 + √m) + b m + ln γ∞."""

    usually_fitted = ("tau", "b", "gamma_infinity")

    type: Literal["uniquac_debye_huckel"]
    b: Annotated[float, between(-100, 100)] = 0.0
    gamma_infinity: Annotated[float, between(1e-20, 1e20)] = 1.0
    limiting_slope: Annotated[float, between(0, 10)] = LIMITING_SLOPE
    """A, in (kg/mol)^½. The default is water's at 20 °C."""

    @property
    def uses_roles(self) -> bool:
        return True

    def build(self, at: Surroundings) -> Mixture:
        ionic_roles(at.components)
        mixture = self._mixture(UNIQUAC_DEBYE_HUCKEL, at)
        fill(
            mixture.uniquac_ions,
            limiting_slope=self.limiting_slope,
            b=self.b,
            ln_gamma_infinity=np.log(self.gamma_infinity),
        )
        return mixture

    def fit_ranges(self, components: int) -> list[Parameter]:
        ions = [Parameter("b", -5, 5), Parameter("gamma_infinity", np.exp(-15.0), np.exp(10.0), True)]
        return super().fit_ranges(components) + ions
