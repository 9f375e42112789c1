"""Divide the co-solvents, and lump each cell into three pseudo-components (Mu 2017, Eqs. 41-49)."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.compiled import kernel
from models.complex_step import TRACE, greater
from models.errors import NotConverged
from models.microemulsion.partitioning import FixedCoefficients, Partitioning, Prouvost
from models.microemulsion.phases import BRINE, NEGLIGIBLE_VOLUME, OIL, SURFACTANT
from solvers.microemulsion.prouvost import partition_prouvost


class Partition(NamedTuple):
    """Volume fractions of the whole mixture. The last axis is the cell.

    `neat` is brine, oil and surfactant without co-solvent, and `pseudo` the same with it. `held` is indexed
    [co-solvent, pseudo-component]. `area` is the film's, in Å² per Å³.
    """

    neat: Floats
    held: Floats
    pseudo: Floats
    area: Floats


def partition(
    model: Partitioning,
    oil: Floats,
    surfactant: Floats,
    cosolvents: Floats,
    surfactant_area: Floats,
    cosolvent_areas: Floats,
) -> Partition:
    """`surfactant_area` is the blend's area per volume: one value, or one for each cell."""
    count, cells = cosolvents.shape
    block = np.empty((7 + 3 * count, cells), oil.dtype)
    neat, pseudo, area, held = block[:3], block[3:6], block[6], block[7:].reshape(count, 3, cells)
    _fill_with_brine(oil, surfactant, cosolvents, TRACE if oil.dtype.kind == "c" else 0.0, neat)
    if isinstance(model, FixedCoefficients):
        _partition_fixed(model.k_oil, model.k_surfactant, neat, cosolvents, held)
    elif isinstance(model, Prouvost):
        if partition_prouvost(model, neat, cosolvents, held, np.empty((5, 4), oil.dtype)) >= 0:
            raise NotConverged("Prouvost's partitioning did not converge. Check its constants.")
    else:
        _partition_to_interface(neat, cosolvents, held)
    _lump(neat, held, surfactant_area, cosolvent_areas, pseudo, area)
    return Partition(neat, held, pseudo, area)


@kernel
def _fill_with_brine(oil: Floats, surfactant: Floats, cosolvents: Floats, least_brine: float, neat: Floats) -> None:
    brine = neat[BRINE]
    for cell in range(oil.size):
        neat[OIL, cell] = oil[cell] if oil[cell].real > NEGLIGIBLE_VOLUME else 0.0
        neat[SURFACTANT, cell] = surfactant[cell] if surfactant[cell].real > NEGLIGIBLE_VOLUME else 0.0
        brine[cell] = 1.0 - oil[cell] - surfactant[cell]
    for j in range(len(cosolvents)):
        for cell in range(oil.size):
            brine[cell] -= cosolvents[j, cell]
    for cell in range(oil.size):
        # What rounding leaves of 1 - 1 is no brine. Subtracting the real part keeps a complex step.
        brine[cell] = brine[cell] if brine[cell].real > 4e-16 else brine[cell] - brine[cell].real + least_brine


@kernel
def _partition_fixed(
    k_oil: Floats, k_surfactant: Floats, neat: Floats, cosolvents: Floats, held: Floats
) -> None:
    for j in range(len(cosolvents)):
        oil_coefficient, film_coefficient = k_oil[j], k_surfactant[j]
        for cell in range(neat.shape[1]):
            in_oil, in_film = oil_coefficient * neat[OIL, cell], film_coefficient * neat[SURFACTANT, cell]
            # A co-solvent that nothing dissolves makes an aqueous phase of its own.
            in_brine = neat[BRINE, cell]
            in_brine += greater(NEGLIGIBLE_VOLUME**2 - in_brine - in_oil - in_film, 0.0)
            per_brine = cosolvents[j, cell] / (in_brine + in_oil + in_film)
            held[j, BRINE, cell] = per_brine * in_brine
            held[j, OIL, cell] = per_brine * in_oil
            held[j, SURFACTANT, cell] = per_brine * in_film


@kernel
def _partition_to_interface(neat: Floats, cosolvents: Floats, held: Floats) -> None:
    for j in range(len(cosolvents)):
        for cell in range(neat.shape[1]):
            # Without surfactant there is no film, and the co-solvent stays in the brine.
            has_film = neat[SURFACTANT, cell].real > 0.0
            held[j, BRINE, cell] = 0.0 if has_film else cosolvents[j, cell]
            held[j, OIL, cell] = 0.0
            held[j, SURFACTANT, cell] = cosolvents[j, cell] if has_film else 0.0


@kernel
def _lump(
    neat: Floats, held: Floats, surfactant_area: Floats, cosolvent_areas: Floats, pseudo: Floats, area: Floats
) -> None:
    for component in range(3):
        for cell in range(area.size):
            pseudo[component, cell] = neat[component, cell]
        for j in range(len(held)):
            for cell in range(area.size):
                pseudo[component, cell] += held[j, component, cell]
    shared_area, shared = surfactant_area[0], surfactant_area.size == 1
    for cell in range(area.size):
        area[cell] = neat[SURFACTANT, cell] * (shared_area if shared else surfactant_area[cell])
    for j in range(len(held)):
        cosolvent_area = cosolvent_areas[j]
        for cell in range(area.size):
            area[cell] += held[j, SURFACTANT, cell] * cosolvent_area
