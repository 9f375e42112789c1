"""The one flash behind every microemulsion route: partition, effective salinity, optimum, then the model's kernel."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.constants import zero_Celsius

from models.arrays import Floats
from models.errors import MissingProperty
from models.microemulsion.hand import Hand
from models.microemulsion.nac import Film, droplet_radius, film_of
from models.microemulsion.phases import BRINE, EXCESS_BRINE, EXCESS_OIL, MICROEMULSION, NO_SURFACTANT, OIL, SURFACTANT
from models.microemulsion.tension import ACOSTA
from solvers.deadline import check_deadline
from solvers.microemulsion.kernels.hand import flash_hand
from solvers.microemulsion.kernels.khorsandi_johns import flash_khorsandi_johns, require_lobes
from solvers.microemulsion.kernels.net_curvature import flash_net_curvature
from solvers.microemulsion.kernels.partition import Partition
from solvers.microemulsion.kernels.properties import fill_compositions, fill_ratios, fill_tensions
from solvers.microemulsion.kernels.split import Split, Volumes, new_split
from solvers.microemulsion.salinity import effective_salinity
from solvers.microemulsion.system import Cells, HldNac, Optimum, System

_UNUSED_TEMPERATURE = np.array([np.nan])


class Equilibrium(NamedTuple):
    """The flashed cells. `salinity` is the effective one; `optimum` and `hld` are None for Hand's model."""

    system: System
    cells: Cells
    partition: Partition
    salinity: Floats
    optimum: Optimum | None
    hld: Floats | None
    split: Split

    def compositions(self) -> Floats:
        """Indexed [phase, chemical, cell], for brine, oil, all surfactant and each co-solvent."""
        out = np.empty((3, 3 + len(self.partition.held), self.salinity.size), self.partition.area.dtype)
        fill_compositions(self.partition, self.split, out)
        return out

    def ratios(self) -> Floats:
        """Solubilization ratios, indexed [BRINE or OIL, cell]."""
        out = np.empty((2, self.salinity.size), self.partition.area.dtype)
        fill_ratios(self.partition, self.split, out)
        return out

    def lab_ratios(self) -> Floats:
        """Per volume of added surfactant, since a lab does not know the soap's; NaN where there is only soap."""
        ratios = self.ratios()
        saponified = self.system.saponified(self.cells)
        if saponified is None:
            return ratios
        added = 1.0 - saponified.volume_share
        return ratios / np.where(added.real > 0.0, added, np.nan)

    def tensions(self, ratios: Floats) -> Floats:
        """The microemulsion's, in mN/m, indexed [BRINE or OIL, cell]; NaN where there is no such interface."""
        model, kelvin = self.system.model, _UNUSED_TEMPERATURE
        if self.system.tension.kind == ACOSTA:
            kelvin = np.atleast_1d(self.system.temperature_in(self.cells, "Acosta's tension")) + zero_Celsius
        film_share = model.nac.film_share if isinstance(model, HldNac) else 0.0
        out = np.empty_like(ratios)
        fill_tensions(
            self.system.tension, film_share, kelvin.astype(out.dtype), self.partition, self.split, ratios, out
        )
        return out

    def oil_water_tensions(self) -> Floats:
        """Where there is no film and so oil touches brine; NaN elsewhere. Winsor's own definition.

        log γ is linear in the monomer's concentration, from the bare tension to that of the first micelles.
        """
        system = self.system
        present = self.split.volumes.real > 0.0
        touch = (self.split.winsor_type == NO_SURFACTANT) & present[EXCESS_OIL] & present[EXCESS_BRINE]
        bare = np.where(touch, system.tension.oil_water, np.nan)
        if not touch.any() or (soluble := system.monomer_per_brine(system.blend_in(self.cells))) is None:
            return bare
        first_micelles = self.with_film()
        lowest = np.fmin(np.fmax(*first_micelles.tensions(first_micelles.ratios())), system.tension.oil_water)
        saturation = self.partition.monomer / np.maximum(soluble * self.partition.neat[BRINE], 1e-300)
        lowered: Floats = bare * (lowest / system.tension.oil_water) ** saturation
        return lowered

    def highest_tensions(self) -> Floats:
        """The highest tension in each cell, which is the one that traps oil; NaN in a single phase."""
        tensions = np.vstack([self.tensions(self.ratios()), self.oil_water_tensions()])
        highest: Floats = np.fmax.reduce(tensions)
        return highest

    def viscosities(self) -> Floats:
        """The microemulsion's, in mPa·s; NaN where there is none."""
        if self.system.viscosity is None:
            raise MissingProperty("Viscosity needs the formulation's viscosity constants.")
        with np.errstate(invalid="ignore"):
            return self.system.viscosity.of(*self.split.microemulsion / self.split.phases[MICROEMULSION])

    def radii(self) -> tuple[float, float] | None:
        """Of the first cell's water and oil droplets, in Å."""
        held = self.split.microemulsion[:, 0].tolist()
        area = self.partition.area.item(0)
        if isinstance(self.system.model, Hand) or not area > 0.0:
            return None
        share = self.system.model.nac.film_share
        water, oil = (droplet_radius(held[liquid], held[SURFACTANT], area, share) for liquid in (BRINE, OIL))
        return water, oil

    def film(self) -> Film | None:
        """The first cell's; None if it has none, and for Hand's model."""
        model = self.system.model
        area = self.partition.area.item(0)
        if isinstance(model, Hand) or self.optimum is None or self.hld is None or not area > 0.0:
            return None
        held = model.held_at_optimum(self.optimum, self.partition).item(0)
        return film_of(model.nac, self.partition.pseudo.item(SURFACTANT, 0), area, held, self.hld.item(0))

    def with_film(self) -> "Equilibrium":
        """The same cells, with the first micelles in any that has no film."""
        if self.split.winsor_type.all() or not self.system.recipe.surfactants:
            return self
        return flash(self.system, self.system.with_film(self.cells))


Flash: TypeAlias = Callable[[System, Cells], Equilibrium]


def flash(system: System, cells: Cells, into: Volumes | None = None) -> Equilibrium:
    check_deadline()
    model = system.model
    partition = system.partition_in(cells)
    salinity = effective_salinity(system, cells, partition)
    if isinstance(model, Hand):
        is_off_corner = (model.left_plait_point, model.right_plait_point) != (0.0, 1.0)
        split = new_split(salinity, may_be_impure=is_off_corner, into=into)
        flash_hand(model, partition.pseudo, partition.held, salinity, split)
        return Equilibrium(system, cells, partition, salinity, None, None, split)
    optimum = system.optimum_in(cells)
    return flash_films(system, cells, partition, salinity, optimum, optimum.hld.at(salinity), into)


def flash_films(
    system: System,
    cells: Cells,
    partition: Partition,
    salinity: Floats,
    optimum: Optimum,
    hld: Floats,
    into: Volumes | None = None,
) -> Equilibrium:
    """The last step of an HLD-NAC flash."""
    model = system.model
    split = new_split(salinity, into=into)
    assert isinstance(model, HldNac)
    films = (partition.pseudo, partition.area, model.held_at_optimum(optimum, partition), hld)
    if model.lobes is None:
        flash_net_curvature(model.nac, *films, split)
    else:
        require_lobes(model.lobes, model.nac, *films)
        flash_khorsandi_johns(model.nac, model.lobes, *films, split)
    return Equilibrium(system, cells, partition, salinity, optimum, hld, split)
