"""A scan's ratios, volumes and levels as solubilization ratios, in the convention of a model's σ*."""

import numpy as np

from models.microemulsion.phases import BRINE, OIL, SURFACTANT
from service.scans.predictions import SHARED_NOISE
from service.scans.readings import ScanReadings
from solvers.fitting.scans.suspects import AsRatios, Ratios
from solvers.microemulsion.system import System


def as_ratios(rack: ScanReadings, system: System, salinity_error: float) -> AsRatios:
    """Each liquid that the microemulsion holds, with the co-solvent dissolved in it, per volume of all surfactant.

    Of the system, only the co-solvents' partitioning and the soap's volume count.
    """
    cells = rack.cells
    partition = system.partition_in(rack.cells)
    surfactant = partition.neat[SURFACTANT]
    oil, water = partition.pseudo[OIL] / surfactant, partition.pseudo[BRINE] / surfactant
    added, poured_oil = cells.surfactant / surfactant, cells.oil_with_soap / surfactant
    lines = {
        "oil_ratio": (0.0 * added, added),
        "water_ratio": (0.0 * added, added),
        "excess_oil": (oil, -1.0 / surfactant),
        "excess_brine": (water, -1.0 / surfactant),
        "pipette_oil_ratio": (oil - poured_oil, added),
        "pipette_water_ratio": (water - (1.0 / surfactant - poured_oil) + added, added),
    }
    usable = [k for k, each in enumerate(rack.readings) if each.series in lines and each.x > 0.0]
    # Replicates go in order of what they read, so that the order of the tubes changes nothing.
    first = {rack.readings[k].point: rack.readings[k].observed for k in reversed(usable)}
    usable.sort(key=lambda k: (rack.readings[k].x, first[rack.readings[k].point]))
    readings = [rack.readings[k] for k in usable]
    offset, factor = (np.array([lines[each.series][part][each.point] for each in readings]) for part in (0, 1))
    ratios = Ratios(
        place=np.arange(len(readings)),
        tube=np.array([each.point for each in readings], dtype=int),
        log_salinity=np.log([each.x for each in readings]),
        is_oil=np.array(["oil" in each.series for each in readings], dtype=bool),
        ratio=offset + factor * np.array([each.observed for each in readings]),
        weight=np.array([each.weight for each in readings]),
        shared=np.array([SHARED_NOISE.get(each.series, 0.0) for each in readings]),
        salinity_error=salinity_error,
    )
    return AsRatios(ratios, np.array(usable, dtype=int), offset, factor)
