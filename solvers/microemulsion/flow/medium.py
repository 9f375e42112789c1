"""What a flood adds to a formulation, and what its rock takes out of the fluids."""

from typing import NamedTuple

from models.arrays import Floats, PerCell
from models.brine.salinity import G_PER_100ML_PER_MEQ_PER_ML
from models.flow.adsorption import Langmuir, Rock
from models.flow.elementwise import greatest, share
from models.flow.relative_permeability import Curves
from models.microemulsion.viscosity import Viscosity
from solvers.microemulsion.salinity import effective_salinity
from solvers.microemulsion.system import Cells, System


class Medium(NamedTuple):
    """None marks what was not given. The oil's density is in g/mL, and Darcy's velocity in m/day.

    `most_adsorbed` is what the rock will not give back, as a share of the pore volume.
    """

    viscosity: Viscosity | None = None
    oil_density: float | None = None
    adsorption: Langmuir | None = None
    rock: Rock | None = None
    most_adsorbed: PerCell = 0.0
    curves: Curves | None = None
    velocity: PerCell | None = None
    capillary_number: PerCell | None = None


NO_MEDIUM = Medium()


def adsorb(system: System, cells: Cells, isotherm: Langmuir, most_adsorbed: PerCell = 0.0) -> tuple[Cells, Floats]:
    """The fluids that are left, as fractions of their own volume; and the adsorbed share of the pore volume.

    The blend adsorbs as a whole, and soap does not adsorb.
    """
    brine = greatest(1.0 - cells.oil_with_soap - cells.surfactant - cells.cosolvents.sum(axis=0), 0.0)
    meq_per_ml = system.salinity_scale.to_grams(effective_salinity(system, cells)) / G_PER_100ML_PER_MEQ_PER_ML
    adsorbed = isotherm.adsorbed(cells.surfactant, brine, meq_per_ml, most_adsorbed)
    per_fluid = share(1.0, 1.0 - adsorbed)
    surfactant = (cells.surfactant - adsorbed) * per_fluid
    hardness = cells.hardness
    if hardness is not None:
        hardness = hardness._replace(
            calcium=hardness.calcium * per_fluid,
            clay=hardness.clay * per_fluid,
            adsorbed_surfactant=adsorbed * system.blend_in(cells).millimoles_per_ml * per_fluid,
        )
    fluids = cells._replace(
        oil=cells.oil * per_fluid,
        surfactant=surfactant,
        cosolvents=cells.cosolvents * per_fluid,
        hardness=hardness,
        surfactants=None if cells.surfactants is None else system.blend_in(cells).volume_shares * surfactant,
        soap=None if cells.soap is None else cells.soap * per_fluid,
    )
    return fluids, adsorbed
