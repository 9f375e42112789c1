"""Everything that can be read from flashed cells, each computed when it is first asked for."""

from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from models.arrays import Floats, PerCell
from models.flow.relative_permeability import capillary_number
from solvers.microemulsion.derivatives import Input
from solvers.microemulsion.flash import Equilibrium
from solvers.microemulsion.flow.fluids import densities, viscosities
from solvers.microemulsion.flow.medium import NO_MEDIUM, Medium
from solvers.microemulsion.flow.trapping import Flow, flow_of, trapping_tensions

Quantity: TypeAlias = Literal[
    "type",
    "volume",
    "composition",
    "ratio",
    "lab_ratio",
    "tension",
    "oil_water_tension",
    "hld",
    "salinity",
    "adsorbed",
    "retention",
    "density",
    "viscosity",
    "trapping_tension",
    "capillary_number",
    "residual",
    "permeability",
    "mobility",
]


class Output(NamedTuple):
    """A row of a quantity, or with `by` its derivative. `of` keeps the share of these rows of `surfactant_shares`."""

    quantity: Quantity
    row: tuple[int, ...] = ()
    by: Input | None = None
    of: tuple[int, ...] | None = None


class Quantities:
    """An attribute for each `Quantity`. The medium must have what those that are read depend on."""

    def __init__(self, equilibrium: Equilibrium, medium: Medium = NO_MEDIUM, adsorbed: PerCell = 0.0) -> None:
        self._equilibrium, self._medium = equilibrium, medium
        self.type, self.volume = equilibrium.split.winsor_type, equilibrium.split.phases
        self.hld, self.salinity, self.adsorbed = equilibrium.hld, equilibrium.salinity, adsorbed

    def column(self, output: Output) -> NDArray[Any]:
        column: NDArray[Any] = getattr(self, output.quantity)
        for index in output.row:
            column = column[index]
        return column if output.of is None else column * self._shares[list(output.of)].sum(axis=0)

    @cached_property
    def composition(self) -> Floats:
        return self._equilibrium.compositions()

    @cached_property
    def ratio(self) -> Floats:
        return self._equilibrium.ratios()

    @cached_property
    def lab_ratio(self) -> Floats:
        return self._equilibrium.lab_ratios()

    @cached_property
    def tension(self) -> Floats:
        return self._equilibrium.tensions(self.ratio)

    @cached_property
    def oil_water_tension(self) -> Floats:
        return self._equilibrium.oil_water_tensions()

    @cached_property
    def retention(self) -> PerCell:
        """In mg/g, at the density of the formulation's own blend, as the isotherm's plateau is."""
        assert self._medium.rock is not None
        return self._medium.rock.mg_per_g(self.adsorbed, self._equilibrium.system.recipe.blend.density)

    @cached_property
    def density(self) -> Floats:
        assert self._medium.oil_density is not None
        return densities(self._equilibrium, self.composition, self._medium.oil_density)

    @cached_property
    def viscosity(self) -> Floats:
        constants = self._medium.viscosity or self._equilibrium.system.viscosity
        assert constants is not None
        return viscosities(self._equilibrium.split, constants)

    @cached_property
    def trapping_tension(self) -> Floats:
        return trapping_tensions(self._equilibrium)

    @cached_property
    def capillary_number(self) -> Floats:
        medium = self._medium
        if medium.capillary_number is not None:
            return medium.capillary_number * np.ones(self.type.size)
        assert medium.velocity is not None and medium.viscosity is not None
        return capillary_number(medium.velocity, medium.viscosity.water, self.trapping_tension)

    @property
    def residual(self) -> Floats:
        return self._flow.residuals

    @property
    def permeability(self) -> Floats:
        return self._flow.permeabilities

    @cached_property
    def mobility(self) -> Floats:
        return np.where(np.isnan(self.viscosity), 0.0, self.permeability / self.viscosity)

    @cached_property
    def _flow(self) -> Flow:
        assert self._medium.curves is not None
        return flow_of(self._equilibrium.split, self._medium.curves, self.capillary_number)

    @cached_property
    def _shares(self) -> Floats:
        return self._equilibrium.system.surfactant_shares(self._equilibrium.cells)
