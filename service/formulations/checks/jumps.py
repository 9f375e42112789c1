"""Find where Prouvost's partitioning makes a flash jump.

The film holds σ = a k_m m / (1 - Σ k_m m) of co-solvent per volume of surfactant. Where the liquids alone would bring
Σ k_m m past 1, σ is unbounded, and a film of co-solvent stays as the surfactant goes to zero. That is the model's only
root, so it can be reported but not removed.
"""

import numpy as np

from models.microemulsion.partitioning import Prouvost
from models.microemulsion.phases import SURFACTANT
from service.wording.notices import Notice
from solvers.microemulsion.kernels.partition import divide_cosolvents
from solvers.microemulsion.system import Cells, System

# Volume fractions. A film that vanishes with its surfactant is far smaller than the second at the first.
TRACE_OF_SURFACTANT, LASTING_FILM = 1e-14, 1e-6
FILM_OF_COSOLVENT = Notice(
    code="discontinuous",
    field="partitioning",
    message=(
        "There is more co-solvent than Prouvost's constants let the brine and the oil hold. Any trace of surfactant "
        "then gathers the rest into a microemulsion, so the flash jumps as the surfactant runs out. Use less "
        "co-solvent, or fixed partition coefficients."
    ),
)


def check_film_vanishes(system: System, cells: Cells) -> list[Notice]:
    model = system.partitioning
    if not (isinstance(model, Prouvost) and system.recipe.surfactants and system.recipe.cosolvents):
        return []
    # The brine alone keeps each m under V_A / (k_w V_w), which clears most cells without a partition.
    brine = 1.0 - cells.oil - cells.surfactant - cells.cosolvents.sum(axis=0)
    suspect = (model.k_interface / np.maximum(model.k_water, 1e-30)) @ cells.cosolvents > brine
    if not suspect.any():
        return []
    oil = np.broadcast_to(cells.oil, suspect.shape)[suspect]
    cosolvents = np.broadcast_to(cells.cosolvents, (len(cells.cosolvents), suspect.size))[:, suspect]
    trace = np.full(oil.size, TRACE_OF_SURFACTANT)
    areas = system.recipe.cosolvent_areas
    partition = divide_cosolvents(model, oil, trace, np.ascontiguousarray(cosolvents), np.ones(1), areas)
    return [FILM_OF_COSOLVENT] if (partition.pseudo[SURFACTANT] > LASTING_FILM).any() else []
