"""From a brine's salinity to the effective one that the models see, and back."""

import math

import numpy as np
from scipy.optimize import brentq

from models.arrays import Floats, PerCell
from models.brine.salinity import G_PER_100ML_PER_MEQ_PER_ML
from models.errors import ImpossibleCell, MissingProperty
from models.microemulsion.hand import Hand
from models.microemulsion.phases import BRINE, SURFACTANT
from solvers.brine.exchange import solve_exchange
from solvers.microemulsion.kernels.partition import Partition
from solvers.microemulsion.system import Cells, Hardness, System

# The search for a hard brine's salinity widens by this factor, at most this often.
BRACKET_STEP, BRACKET_STEPS = 1.1, 200


def effective_salinity(system: System, cells: Cells, partition: Partition | None = None) -> Floats:
    """The cells are partitioned only if a slope needs it, so that HLD alone needs no volumes."""
    slopes = system.effective_salinity
    if slopes is None:
        return cells.salinity
    temperature: PerCell = slopes.reference_temperature_c
    if slopes.temperature_slope:
        temperature = system.temperature_in(cells, "The effective salinity's temperature slope")
    calcium_share: PerCell = 0.0
    cosolvent_shares = np.zeros((len(cells.cosolvents), 1))
    if cells.hardness is not None or slopes.cosolvent_slopes.any():
        partition = partition or system.partition_in(cells)
        film = partition.pseudo[SURFACTANT]
        cosolvent_shares = partition.held[:, SURFACTANT] / np.where(film == 0.0, 1.0, film)
        if cells.hardness is not None:
            calcium_share = _calcium_share(system, cells, cells.hardness, partition)
    return cells.salinity / slopes.divisor(calcium_share, cosolvent_shares, temperature)


def deviation(system: System, cells: Cells) -> Floats:
    """Zero at the optimum and positive toward Type II: HLD, or salinity over Hand's optimum less one."""
    salinity = effective_salinity(system, cells)
    if isinstance(system.model, Hand):
        return salinity / system.model.optimum_salinity - 1.0
    return system.optimum_in(cells).hld.at(salinity)


def effective_optimum(system: System, cell: Cells) -> float:
    if isinstance(system.model, Hand):
        return system.model.optimum_salinity
    return system.optimum_in(cell).hld.salinity_at(0.0)


def brine_salinity(system: System, cell: Cells, effective: float) -> float:
    """The salinity at which one cell has this effective salinity; NaN if its calcium rules that out."""
    if system.effective_salinity is None or not 0.0 < effective < math.inf:
        return effective

    def excess(salinity: float, cell: Cells = cell) -> float:
        return effective_salinity(system, cell._replace(salinity=np.array([salinity]))).item() / effective - 1.0

    if cell.hardness is None:
        return effective / (1.0 + excess(effective))
    near = effective / (1.0 + excess(effective, cell._replace(hardness=None)))
    try:
        step = 1.0 / BRACKET_STEP if excess(near) > 0.0 else BRACKET_STEP
        for _ in range(BRACKET_STEPS):
            if (excess(near * step) > 0.0) == (step > 1.0):
                return brentq(excess, near, near * step, xtol=1e-300, rtol=1e-14)
            near *= step
    except ImpossibleCell:
        pass
    return math.nan


def _calcium_share(system: System, cells: Cells, hardness: Hardness, partition: Partition) -> Floats:
    millimoles_per_ml = system.millimoles_per_ml(cells)
    if np.isnan(millimoles_per_ml).any():
        raise MissingProperty("Cation exchange needs each surfactant's molar_mass_g_per_mol.")
    water = partition.neat[BRINE]
    anions = system.salinity_scale.to_grams(cells.salinity) / G_PER_100ML_PER_MEQ_PER_ML
    calcium = hardness.with_brine(anions, water)
    surfactant = partition.neat[SURFACTANT] * millimoles_per_ml + hardness.adsorbed_surfactant
    return solve_exchange(water, anions, calcium, surfactant, hardness.clay, hardness.constants).micelle_share
