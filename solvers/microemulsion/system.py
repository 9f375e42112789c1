"""A formulation with every property resolved, and the cells that it is flashed in."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from models.arrays import Floats, PerCell
from models.brine.exchange import ExchangeConstants
from models.brine.salinity import GRAMS_PER_100ML, EffectiveSalinity, SalinityScale
from models.errors import MissingProperty
from models.microemulsion.hand import Hand
from models.microemulsion.hld import Hld, HldCurve
from models.microemulsion.nac import Nac
from models.microemulsion.optimum_ratio import OptimumRatio
from models.microemulsion.partitioning import FixedCoefficients, OilCoefficient, Partitioning, oil_coefficients_at
from models.microemulsion.phases import SURFACTANT
from models.microemulsion.recipe import Blend, Recipe
from models.microemulsion.soap import Soap
from models.microemulsion.state import Conditions, State
from models.microemulsion.tension import Tension
from models.microemulsion.viscosity import Viscosity
from solvers.microemulsion.kernels.khorsandi_johns import Lobes
from solvers.microemulsion.kernels.partition import Partition, divide_cosolvents

# The first micelles' share of the brine. It stands in for no film where only the film's make-up matters.
TRACE_OF_FILM = 1e-10
NOT_GIVEN = Conditions()


class Optimum(NamedTuple):
    """HLD against salinity, and σ*, in each cell. `ratio` is None where ξ* is held in its place."""

    hld: HldCurve
    ratio: Floats | None


@dataclass(frozen=True)
class HldNac:
    """The film's size is either `ratio` or `characteristic_length`. With `lobes`, the flash is Khorsandi-Johns."""

    hld: Hld
    nac: Nac
    ratio: OptimumRatio | None = None
    characteristic_length: float = np.nan
    lobes: Lobes | None = None
    soap: Soap | None = None

    def optimum_at(self, state: State) -> Optimum:
        """The one function of state behind every route and fit."""
        return Optimum(self.hld.curve(state), None if self.ratio is None else self.ratio.at(state))

    @cached_property
    def follows_doses(self) -> bool:
        return bool(self.hld.cosolvent_slopes.any() or (self.ratio is not None and self.ratio.cosolvent_slopes.any()))

    def held_at_optimum(self, optimum: Optimum, partition: Partition) -> Floats:
        """The volume of each liquid that the film holds at HLD = 0: σ* V_s, or ξ* A_s / 3 - h P_s."""
        if optimum.ratio is not None:
            return optimum.ratio * partition.neat[SURFACTANT]  # type: ignore[no-any-return]
        in_film = self.nac.film_share * partition.pseudo[SURFACTANT]
        return self.characteristic_length / 3.0 * partition.area - in_film  # type: ignore[no-any-return]


class Hardness(NamedTuple):
    """Calcium and its exchangers, in meq per mL of pore volume.

    `calcium_per_anion` is the calcium that comes with the brine, and so follows its salinity and its volume.
    Past `background_anions`, in meq per mL of water, the salt is an alkali that brings none.
    """

    constants: ExchangeConstants
    calcium: PerCell = 0.0
    clay: PerCell = 0.0
    adsorbed_surfactant: PerCell = 0.0
    calcium_per_anion: PerCell = 0.0
    background_anions: PerCell = np.inf

    def with_brine(self, anions: PerCell, water: PerCell) -> Floats:
        """All the calcium, in this volume of a brine with these anions."""
        of_brine = np.where(np.asarray(anions).real < self.background_anions, anions, self.background_anions)
        return np.asarray(self.calcium + self.calcium_per_anion * of_brine * water)


class Cells(NamedTuple):
    """Overall volume fractions, and salinity in the system's unit. `cosolvents` is indexed [co-solvent, cell].

    `wt_pct`, indexed [chemical, cell], is the recipe that the cells were mixed from. Without it the blend is the
    that of `surfactants`, each one's part of `surfactant`, or else the system's own; the doses follow from the volumes.
    `soap` is a volume beside the oil's. Without it, a system with soap makes it from the oil.
    """

    oil: Floats
    surfactant: Floats
    cosolvents: Floats
    salinity: Floats
    conditions: Conditions = NOT_GIVEN
    hardness: Hardness | None = None
    wt_pct: Floats | None = None
    surfactants: Floats | None = None
    soap: Floats | None = None

    @property
    def oil_with_soap(self) -> Floats:
        return self.oil if self.soap is None else self.oil + self.soap


class Saponified(NamedTuple):
    """Volume fractions once the soap has left the oil, and the soap's share of all surfactant by volume and moles."""

    oil: Floats
    soap: Floats
    volume_share: Floats
    mole_fraction: Floats


@dataclass(frozen=True, eq=False)
class System:
    """`partitioning` holds at the system's own `conditions`, and `oil_coefficients` carry it to others."""

    recipe: Recipe
    partitioning: Partitioning
    model: HldNac | Hand
    tension: Tension
    salinity_scale: SalinityScale = GRAMS_PER_100ML
    conditions: Conditions = NOT_GIVEN
    oil_coefficients: tuple[OilCoefficient, ...] = ()
    critical_micelle_wt_pct: float | None = None
    effective_salinity: EffectiveSalinity | None = None
    viscosity: Viscosity | None = None

    def own_cell(
        self, salinity: float = 0.0, conditions: Conditions = NOT_GIVEN, hardness: Hardness | None = None
    ) -> Cells:
        return Cells(*self.recipe.own_volumes, np.array([salinity]), conditions, hardness, self.recipe.wt_pct)

    def is_as_formulated(self, cells: Cells) -> bool:
        """Whether the cells have the system's own doses and conditions."""
        return cells.wt_pct is self.recipe.wt_pct and cells.conditions.are_blank

    def is_own_cell(self, cells: Cells) -> bool:
        """Whether they have its own volumes, too."""
        return cells.surfactant is self.recipe.own_volumes[1] and cells.soap is None and self.is_as_formulated(cells)

    @cached_property
    def surfactant_names(self) -> list[str]:
        """Of the rows of `surfactant_shares`."""
        names = [surfactant.name for surfactant in self.recipe.surfactants]
        return names if self.soap is None else [*names, "soap"]

    @cached_property
    def soap(self) -> Soap | None:
        return self.model.soap if isinstance(self.model, HldNac) else None

    def saponified(self, cells: Cells) -> Saponified | None:
        if (soap := self.soap) is None:
            return None
        volume = soap.per_oil * cells.oil if cells.soap is None else cells.soap
        moles = volume * soap.millimoles_per_ml
        added_moles = cells.surfactant * self.blend_in(cells).millimoles_per_ml
        return Saponified(
            oil=cells.oil - volume if cells.soap is None else cells.oil,
            soap=volume,
            volume_share=_share(volume, cells.surfactant),
            mole_fraction=_share(moles, added_moles),
        )

    def surfactant_shares(self, cells: Cells) -> Floats:
        """Of the volume of all surfactant, with a row for each of the recipe's and then one for any soap."""
        shares = self.blend_in(cells).volume_shares
        saponified = self.saponified(cells)
        if saponified is None:
            return shares
        return np.vstack([shares * (1.0 - saponified.volume_share), saponified.volume_share])

    def millimoles_per_ml(self, cells: Cells) -> Floats:
        """Of all surfactant, soap included."""
        added = self.blend_in(cells).millimoles_per_ml
        soap = self.soap
        saponified = self.saponified(cells)
        if soap is None or saponified is None:
            return added
        return added + saponified.volume_share * (soap.millimoles_per_ml - added)

    def blend_in(self, cells: Cells) -> Blend:
        """Of the added surfactants."""
        if cells.surfactants is not None:
            return self.recipe.blend_of(cells.surfactants)
        if cells.wt_pct is None or cells.wt_pct is self.recipe.wt_pct:
            return self.recipe.blend
        return self.recipe.blend_at(cells.wt_pct)

    def temperature_in(self, cells: Cells, purpose: str) -> PerCell:
        temperature = cells.conditions.or_else(self.conditions).temperature_c
        if temperature is None:
            raise MissingProperty(f"{purpose} needs temperature_c.")
        return temperature

    def state_in(self, cells: Cells) -> State:
        if cells.wt_pct is None:
            doses = self.recipe.doses_of(cells.cosolvents, cells.oil_with_soap)
        else:
            doses = cells.wt_pct[len(self.recipe.surfactants) :]
        return State(cells.conditions.or_else(self.conditions), self.blend_in(cells).mole_fractions, doses)

    def optimum_in(self, cells: Cells) -> Optimum:
        optimum = self._soap_free_optimum(cells)
        soap = self.soap
        saponified = self.saponified(cells)
        if soap is None or saponified is None:
            return optimum
        ratio = None if optimum.ratio is None else soap.mixed_ratio(optimum.ratio, saponified.mole_fraction)
        return Optimum(soap.mixed_hld(optimum.hld, saponified.mole_fraction), ratio)

    def _soap_free_optimum(self, cells: Cells) -> Optimum:
        assert isinstance(self.model, HldNac)
        only_volumes_differ = cells.wt_pct is None and cells.surfactants is None and cells.conditions.are_blank
        if self.is_as_formulated(cells) or (only_volumes_differ and not self.model.follows_doses):
            return self._own_optimum
        return self.model.optimum_at(self.state_in(cells))

    def partition_in(self, cells: Cells) -> Partition:
        return self._own_partition if self.is_own_cell(cells) else self._partition(cells)

    def _partition(self, cells: Cells) -> Partition:
        partitioning = self.partitioning
        blend = self.blend_in(cells)
        if isinstance(partitioning, FixedCoefficients) and not cells.conditions.are_blank:
            k_oil = oil_coefficients_at(self.oil_coefficients, cells.conditions.or_else(self.conditions))
            partitioning = partitioning._replace(k_oil=k_oil)
        oil, surfactant, area = cells.oil, cells.surfactant, blend.area_per_volume
        if self.soap is not None and (saponified := self.saponified(cells)) is not None:
            oil = saponified.oil
            surfactant = surfactant + saponified.soap
            area = area + saponified.volume_share * (self.soap.chemical.area_per_volume - area)
        return divide_cosolvents(
            partitioning,
            oil,
            surfactant,
            cells.cosolvents,
            # One type for each kind of flash, so that no other kernel is compiled.
            area.astype(oil.dtype, copy=False),
            self.recipe.cosolvent_areas,
            self.monomer_per_brine(blend),
        )

    def monomer_per_brine(self, blend: Blend) -> Floats | None:
        """The volume of surfactant that a volume of brine dissolves before any micelle forms."""
        if self.critical_micelle_wt_pct is None or not self.recipe.surfactants:
            return None
        return self.critical_micelle_wt_pct / 100.0 / blend.density

    def with_film(self, cells: Cells) -> Cells:
        """The same cells, with just enough surfactant for the first micelles in any that has none."""
        soluble = self.monomer_per_brine(self.blend_in(cells))
        dissolved = 0.0 if soluble is None else soluble / (1.0 + soluble)
        aqueous = 1.0 - cells.oil_with_soap - cells.cosolvents.sum(axis=0)
        return cells._replace(surfactant=np.maximum(cells.surfactant, aqueous * (dissolved + TRACE_OF_FILM)))

    @cached_property
    def _own_optimum(self) -> Optimum:
        assert isinstance(self.model, HldNac)
        return self.model.optimum_at(self.state_in(self.own_cell()))

    @cached_property
    def _own_partition(self) -> Partition:
        return self._partition(self.own_cell())


def _share(part: Floats, rest: Floats) -> Floats:
    whole = part + rest
    return part / np.where(whole.real > 0.0, whole, 1.0)
