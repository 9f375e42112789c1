"""Derivatives of a flash, by a complex step through the same kernels."""

from typing import cast

import numpy as np

from models.arrays import Floats
from models.complex_step import STEP, TRACE
from solvers.microemulsion.flash import Equilibrium, flash
from solvers.microemulsion.system import Cells, System

OIL_INPUT, SURFACTANT_INPUT, SALINITY_INPUT, FIRST_COSOLVENT_INPUT = range(4)


def perturbed_flash(system: System, cells: Cells, variable: int) -> Equilibrium:
    """Flash with i·STEP added to one input. Brine makes up any change in volume.

    The imaginary part of any result, over STEP, is its derivative.
    """
    real = np.vstack([cells.oil, cells.surfactant, cells.salinity, cells.cosolvents])
    inputs = cast(Floats, np.maximum(real, TRACE).astype(complex))
    inputs[variable] += 1j * STEP
    stepped = cells._replace(
        oil=inputs[OIL_INPUT],
        surfactant=inputs[SURFACTANT_INPUT],
        salinity=inputs[SALINITY_INPUT],
        cosolvents=inputs[FIRST_COSOLVENT_INPUT:],
    )
    return flash(system, stepped)
