"""Three phases on the curves of two liquids, with no jump where a phase changes its name. Winsor's own definition.

The microemulsion flows as water against excess oil in Type I, and as oil against excess brine in Type II. In Type III
it is divided between the two. The phases on one side share that side's residual and permeability by their volumes.

So that the tension does not jump at the edge of Type III, that of a new excess phase counts only in part, until the
phase holds a tenth of the cell's oil or brine. With no critical micelle concentration, 0.001 % of the brine stands in.

Curves that move between a low and a high capillary number are also in Eclipse and MRST, which interpolate in its
logarithm. UTCHEM has a third curve for the microemulsion.
"""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.flow.elementwise import greatest, least, share
from models.flow.relative_permeability import Curves
from models.microemulsion.phases import BRINE, EXCESS_BRINE, EXCESS_OIL, MICROEMULSION, NO_SURFACTANT, OIL, SURFACTANT
from solvers.microemulsion.flash import Equilibrium, flash
from solvers.microemulsion.kernels.split import Split

# Surfactant per brine at which tension has fallen in full, where no critical micelle concentration is given.
TYPICAL_ONSET = 1e-5
# The first micelles, as a share of the dissolved surfactant. More would dilute a cell's soap.
FIRST_FILM = 1e-9
# A new excess phase's tension counts in full once it holds this share of its liquid.
FULL_EXCESS = 0.1
# Tension is zero at a plait point. This, in mN/m, keeps the capillary number finite there.
LEAST_TENSION = 1e-12


class Flow(NamedTuple):
    """Indexed [phase, cell], and zero for an absent phase."""

    residuals: Floats
    permeabilities: Floats


def flow_of(split: Split, curves: Curves, capillary_number: Floats) -> Flow:
    """The microemulsion's share on the oil's side is W D_o / (W D_o + O D_w): 0 in Type I and 1 in Type II.

    O and W are the excess phases' volumes, and D a liquid's volume in the microemulsion with half of the film.
    """
    excess, droplets = _excess_and_droplets(split)
    toward_oil = excess[BRINE] * droplets[OIL]
    as_oil = share(toward_oil, toward_oil + excess[OIL] * droplets[BRINE])
    # Indexed [side, phase, cell].
    parts = np.zeros((2, 3, as_oil.size), as_oil.dtype)
    parts[BRINE, EXCESS_BRINE], parts[OIL, EXCESS_OIL] = excess
    parts[:, MICROEMULSION] = split.phases[MICROEMULSION] * np.array([1.0 - as_oil, as_oil])
    sides = parts.sum(axis=1)
    # A lone phase has no capillary number, and needs none.
    trapped, permeabilities = curves.at(sides, np.where(np.isnan(capillary_number), 0.0, capillary_number))
    shares = share(parts, sides[:, None])
    return Flow((shares * trapped[:, None]).sum(axis=0), (shares * permeabilities[:, None]).sum(axis=0))


def trapping_tensions(equilibrium: Equilibrium) -> Floats:
    """In mN/m; NaN in a single phase. Its logarithm falls linearly with the surfactant until micelles form."""
    system, partition = equilibrium.system, equilibrium.partition
    bare = system.tension.oil_water
    soluble = system.monomer_per_brine(system.blend_in(equilibrium.cells))
    surfactant = partition.neat[SURFACTANT] + (0.0 if soluble is None else partition.monomer)
    onset = (TYPICAL_ONSET if soluble is None else soluble) * partition.neat[BRINE]
    progress = share(surfactant, greatest(surfactant, onset))
    with_film = equilibrium if soluble is None else _with_first_micelles(equilibrium, soluble)
    tensions = bare * (_tension_of_micelles(with_film) / bare) ** progress
    return np.where((equilibrium.split.volumes.real > 0.0).sum(axis=0) > 1, tensions, np.nan)


def _tension_of_micelles(equilibrium: Equilibrium) -> Floats:
    """The oil's in Type I, the water's in Type II and the higher in Type III. Without either, the bare tension."""
    tensions = equilibrium.tensions(equilibrium.ratios())
    excess, droplets = _excess_and_droplets(equilibrium.split)
    left_over = share(excess, excess + droplets)
    weights = least(share(left_over, least(greatest(*left_over), FULL_EXCESS)), 1.0)
    highest = greatest(*(weights * np.where(np.isnan(tensions), 0.0, tensions)))
    return np.where(
        np.isnan(tensions).all(axis=0), equilibrium.system.tension.oil_water, greatest(highest, LEAST_TENSION)
    )


def _with_first_micelles(equilibrium: Equilibrium, soluble: Floats) -> Equilibrium:
    """Each cell without a film gets just the surfactant that it lacks, in place of brine. Its soap counts."""
    cells = equilibrium.cells
    brine = equilibrium.partition.neat[BRINE]
    lacking = ((1.0 + FIRST_FILM) * soluble * brine - equilibrium.partition.monomer) / (1.0 + soluble)
    added = np.where(equilibrium.split.winsor_type == NO_SURFACTANT, lacking, 0.0)
    return (
        flash(equilibrium.system, cells._replace(surfactant=cells.surfactant + added)) if added.any() else equilibrium
    )


def _excess_and_droplets(split: Split) -> tuple[Floats, Floats]:
    """Both are indexed [BRINE or OIL, cell]."""
    excess = np.array([split.phases[EXCESS_BRINE], split.phases[EXCESS_OIL]])
    return excess, split.microemulsion[:SURFACTANT] + 0.5 * split.microemulsion[SURFACTANT]
