"""From a recipe in wt% to volumes, interfacial area and mole fractions (Mu 2017, Eq. 7).

The film's area is A_s = Σ N_A V ρ a / M, over the surfactants and the co-solvent in the film. V is a chemical's volume
there, ρ its density, a its head area and M its molar mass.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy.constants import Avogadro

from models.arrays import Floats

ConcentrationBasis: TypeAlias = Literal["aqueous", "total"]

CUBIC_ANGSTROM_PER_ML = 1e24


class Chemical(NamedTuple):
    """Density in g/mL, molar mass in g/mol, head area in Å². NaN marks a property that is not known."""

    name: str
    wt_pct: float
    density: float
    molar_mass: float = np.nan
    head_area: float = np.nan

    @property
    def area_per_volume(self) -> float:
        """N_A ρ a / M, in Å² of interface per Å³ of chemical."""
        return float(Avogadro * self.density * self.head_area / self.molar_mass / CUBIC_ANGSTROM_PER_ML)


class Blend(NamedTuple):
    """The surfactants taken together. The first axis of an array is the surfactant, the second the cell."""

    volume_shares: Floats
    mole_fractions: Floats
    area_per_volume: Floats
    millimoles_per_ml: Floats
    density: Floats


@dataclass(frozen=True)
class Recipe:
    """A chemical at w wt% takes w/100/ρ of its basis: the aqueous solution or the total mixture."""

    surfactants: tuple[Chemical, ...]
    cosolvents: tuple[Chemical, ...]
    oil_fraction: float
    basis: ConcentrationBasis = "aqueous"

    @property
    def chemicals(self) -> tuple[Chemical, ...]:
        return self.surfactants + self.cosolvents

    @cached_property
    def wt_pct(self) -> Floats:
        """One column, with a row for each chemical."""
        return np.array([chemical.wt_pct for chemical in self.chemicals], dtype=float).reshape(-1, 1)

    @cached_property
    def blend(self) -> Blend:
        return self.blend_at(self.wt_pct)

    @cached_property
    def cosolvent_areas(self) -> Floats:
        return np.array([cosolvent.area_per_volume for cosolvent in self.cosolvents], dtype=float)

    @cached_property
    def own_volumes(self) -> tuple[Floats, Floats, Floats]:
        """Oil, surfactant and co-solvents of the recipe itself, as one cell."""
        oil = np.array([self.oil_fraction], dtype=float)
        return oil, *self.volumes(self.wt_pct, oil)

    @property
    def own_brine(self) -> float:
        return max(1.0 - float(sum(volumes.sum() for volumes in self.own_volumes)), 0.0)

    def basis_volume(self, oil_fraction: Floats) -> Floats:
        """The share of the mixture that a wt% refers to."""
        return 1.0 - oil_fraction if self.basis == "aqueous" else np.ones(oil_fraction.size)

    def volumes(self, wt_pct: Floats, oil_fraction: Floats) -> tuple[Floats, Floats]:
        """Overall volume fractions of all surfactant, and of each co-solvent."""
        volumes = wt_pct / 100.0 / _densities(self.chemicals) * self.basis_volume(oil_fraction)
        return volumes[: len(self.surfactants)].sum(axis=0), volumes[len(self.surfactants) :]

    def wt_pct_of(self, volumes: Floats, density: Floats, oil_fraction: Floats) -> Floats:
        """The inverse of `volumes`."""
        basis = self.basis_volume(oil_fraction)
        return 100.0 * density * volumes / np.where(basis.real > 0.0, basis, 1.0)

    def doses_of(self, cosolvent_volumes: Floats, oil_fraction: Floats) -> Floats:
        return self.wt_pct_of(cosolvent_volumes, _densities(self.cosolvents), oil_fraction)

    def blend_of(self, surfactant_volumes: Floats) -> Blend:
        return self.blend_at(surfactant_volumes * _densities(self.surfactants))

    def blend_at(self, wt_pct: Floats) -> Blend:
        density = _densities(self.surfactants)
        molar_mass = np.array([surfactant.molar_mass for surfactant in self.surfactants]).reshape(-1, 1)
        areas = np.array([surfactant.area_per_volume for surfactant in self.surfactants])
        mass = wt_pct[: len(self.surfactants)]
        # A cell without surfactant still needs a blend: the recipe's own, or equal parts.
        own = self.wt_pct[: len(self.surfactants)]
        mass = np.where(mass.real.sum(axis=0) > 1e-100, mass, own if own.sum() > 1e-100 else 1.0)
        shares = mass / density / (mass / density).sum(axis=0)
        # One surfactant is all of its blend, whether or not its molar mass is known.
        moles = mass / molar_mass if len(self.surfactants) > 1 else mass
        return Blend(
            volume_shares=shares,
            mole_fractions=moles / moles.sum(axis=0),
            area_per_volume=areas @ shares,
            millimoles_per_ml=(1000.0 * shares * density / molar_mass).sum(axis=0),
            density=(shares * density).sum(axis=0),
        )


def _densities(chemicals: tuple[Chemical, ...]) -> Floats:
    return np.array([chemical.density for chemical in chemicals], dtype=float).reshape(-1, 1)
