"""From a recipe in wt% to volumes, interfacial area and mole fractions (Mu 2017, Eq. 7)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy.constants import Avogadro

from models.arrays import Floats, PerCell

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
        return np.array([self.oil_fraction], dtype=float), *self.volumes(self.wt_pct, self.oil_fraction)

    @property
    def own_brine(self) -> float:
        return max(1.0 - float(sum(volumes.sum() for volumes in self.own_volumes)), 0.0)

    def volumes(self, wt_pct: Floats, oil_fraction: PerCell) -> tuple[Floats, Floats]:
        """Overall volume fractions of all surfactant, and of each co-solvent."""
        density = np.array([chemical.density for chemical in self.chemicals]).reshape(-1, 1)
        volumes = wt_pct / 100.0 / density * (1.0 - oil_fraction if self.basis == "aqueous" else 1.0)
        return volumes[: len(self.surfactants)].sum(axis=0), volumes[len(self.surfactants) :]

    def blend_at(self, wt_pct: Floats) -> Blend:
        density = np.array([surfactant.density for surfactant in self.surfactants]).reshape(-1, 1)
        molar_mass = np.array([surfactant.molar_mass for surfactant in self.surfactants]).reshape(-1, 1)
        areas = np.array([surfactant.area_per_volume for surfactant in self.surfactants])
        mass = wt_pct[: len(self.surfactants)]
        # A cell without surfactant still needs a blend: the recipe's own, or equal parts.
        own = self.wt_pct[: len(self.surfactants)]
        mass = np.where(mass.sum(axis=0) > 1e-100, mass, own if own.sum() > 1e-100 else 1.0)
        shares = mass / density / (mass / density).sum(axis=0)
        millimoles = 1000.0 * shares * density / molar_mass
        return Blend(shares, millimoles / millimoles.sum(axis=0), areas @ shares, millimoles.sum(axis=0))
