"""The optimum of many cells at once, and flashes of cells whose optimum is off by a given amount."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.microemulsion.phases import BRINE, EXCESS_BRINE, EXCESS_OIL, OIL, SURFACTANT
from solvers.microemulsion.flash import Equilibrium, flash_films
from solvers.microemulsion.salinity import deviation, effective_salinity
from solvers.microemulsion.system import Cells, HldNac, System

# In ln S.
STEP, TOLERANCE, LONGEST_STEP, REACH = 1e-4, 1e-12, 2.0, 8.0
MOST_STEPS, BISECTIONS = 40, 20
# In volumes of film. No microemulsion takes up this much.
PLENTY = 1e5
# In ln S, either way.
EDGE_REACH = 2.0


class Optima(NamedTuple):
    """ln L, ln S* and ln σ*, as a scan of each cell would find them with no effective salinity, or errors in these."""

    length: Floats
    salinity: Floats
    ratio: Floats


def find_optima(system: System, cells: Cells) -> Optima:
    """Newton's method in ln S, from the cells' own salinity. A cell with no optimum ends a factor of e^8 from it."""
    model = system.model
    optimum = system.optimum_in(cells)
    start = np.log(cells.salinity)
    assert isinstance(model, HldNac) and optimum.ratio is not None

    def hld(logarithm: Floats) -> Floats:
        if system.effective_salinity is None:
            return optimum.hld.at(np.exp(logarithm))
        return deviation(system, cells._replace(salinity=np.exp(logarithm)))

    position = start
    for _ in range(MOST_STEPS):
        value = hld(position)
        slope = np.maximum((hld(position + STEP) - value) / STEP, 1e-12)
        step = np.clip(value / slope, -LONGEST_STEP, LONGEST_STEP)
        before = position
        position = np.clip(position - step, start - REACH, start + REACH)
        if np.abs(position - before).max() < TOLERANCE:
            break
    # Where an effective salinity flattens HLD, a scan finds the film that much longer.
    plain_slope = np.diff([optimum.hld.at(np.exp(position + each)) for each in (0.0, STEP)], axis=0)[0] / STEP
    length = model.nac.length * np.maximum(plain_slope, 1e-12) / slope
    return Optima(np.log(length), position, np.log(np.broadcast_to(optimum.ratio, position.shape)))


def flash_with_errors(system: System, cells: Cells, errors: Optima) -> Callable[[Floats], Equilibrium]:
    """The flash of these cells at any salinities. HLD enters it only as HLD/L, so an error in L is one in HLD."""
    partition, optimum = system.partition_in(cells), system.optimum_in(cells)
    assert optimum.ratio is not None
    optimum = optimum._replace(ratio=optimum.ratio * np.exp(errors.ratio))
    of_salinity, of_hld = np.exp(-errors.salinity), np.exp(-errors.length)

    def at(salinity: Floats) -> Equilibrium:
        moved = cells._replace(salinity=salinity * of_salinity)
        effective = effective_salinity(system, moved, partition)
        return flash_films(system, moved, partition, effective, optimum, optimum.hld.at(effective) * of_hld)

    return at


def saturated_tensions(equilibrium: Equilibrium) -> Floats:
    """The highest tension in each cell. A single phase is first given all the oil and brine that it will take.

    In a reservoir there is always more of both, so a single phase traps oil as its saturated state does.
    """
    system, cells, partition, salinity, optimum, hld, _ = equilibrium
    tensions = equilibrium.highest_tensions()
    if np.isnan(tensions).any() and optimum is not None and hld is not None:
        pseudo = partition.pseudo.copy()
        pseudo[[BRINE, OIL]] += PLENTY * pseudo[SURFACTANT]
        saturated = flash_films(system, cells, partition._replace(pseudo=pseudo), salinity, optimum, hld)
        tensions = np.where(np.isnan(tensions), saturated.highest_tensions(), tensions)
    return np.nan_to_num(tensions, nan=system.tension.oil_water)


def edges_with_errors(system: System, cells: Cells, errors: Optima) -> tuple[Floats, Floats]:
    """The salinities at which excess brine appears and excess oil goes, within a factor of e² of the cells' own."""
    edges = []
    flash_at = flash_with_errors(system, cells, errors)
    for phase, is_above in ((EXCESS_BRINE, True), (EXCESS_OIL, False)):
        centre = np.log(cells.salinity) + errors.salinity
        reach = EDGE_REACH
        for _ in range(BISECTIONS):
            phases = flash_at(np.exp(centre)).split.phases
            reach /= 2.0
            centre = centre + np.where((phases[phase] > 0.0) == is_above, -reach, reach)
        edges.append(np.exp(centre))
    return edges[0], edges[1]
