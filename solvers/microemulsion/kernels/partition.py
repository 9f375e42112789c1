"""Divide the co-solvents, and lump each cell into three pseudo-components (Mu 2017, Eqs. 41-49)."""

from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.compiled import equation, kernel
from models.complex_step import TRACE, greater
from models.errors import Fault, ImpossibleCell, NotConverged
from models.microemulsion.partitioning import FixedCoefficients, Partitioning, Prouvost
from models.microemulsion.phases import BRINE, NEGLIGIBLE_VOLUME, OIL, SURFACTANT
from solvers.microemulsion.kernels.prouvost import partition_prouvost

# Fractions may sum to this much over one, for the rounding in a caller's arithmetic.
OVERFILL_TOLERANCE = 1e-12


class Partition(NamedTuple):
    """Volume fractions of the whole mixture. The last axis is the cell.

    `neat` is brine, oil and the film's surfactant without co-solvent, and `pseudo` the same with it. `held` is indexed
    [co-solvent, pseudo-component]. `area` is the film's, in Å² per Å³. `monomer` is the surfactant that is part of
    the brine's pseudo-component, and is empty without a critical micelle concentration.
    """

    neat: Floats
    held: Floats
    pseudo: Floats
    area: Floats
    monomer: Floats


def divide_cosolvents(
    model: Partitioning,
    oil: Floats,
    surfactant: Floats,
    cosolvents: Floats,
    surfactant_area: Floats,
    cosolvent_areas: Floats,
    monomer_per_brine: Floats | None = None,
) -> Partition:
    """`surfactant_area` is the blend's area per volume. It and `monomer_per_brine` have one value, or one a cell."""
    count, cells = cosolvents.shape
    block = np.empty((7 + 3 * count, cells), oil.dtype)
    neat = block[:3]
    pseudo = block[3:6]
    area = block[6]
    held = block[7:].reshape(count, 3, cells)
    cosolvent = cosolvents[0] if count == 1 else cosolvents.sum(axis=0)
    if _fill_with_brine(oil, surfactant, cosolvent, TRACE if oil.dtype.kind == "c" else 0.0, neat):
        totals = np.real(oil + surfactant + cosolvent)
        overfull = np.real(1.0 - oil - surfactant - cosolvent) < -OVERFILL_TOLERANCE
        cell = int(overfull.argmax())
        reason = f"oil, surfactant and co-solvents take {totals[cell]:.12g} of the volume, which is more than 1."
        raise ImpossibleCell(cell, "oil", reason, Fault("the volumes sum to more than 1", overfull))
    monomer = area[:0]
    if monomer_per_brine is not None:
        soluble = monomer_per_brine * neat[BRINE]
        monomer = np.where(soluble.real < neat[SURFACTANT].real, soluble, neat[SURFACTANT])
        neat[SURFACTANT] -= monomer
    if isinstance(model, FixedCoefficients):
        _partition_fixed(model.k_oil, model.k_surfactant, neat, cosolvents, held)
    elif isinstance(model, Prouvost):
        if partition_prouvost(model, neat, cosolvents, held, np.empty((5, 4), oil.dtype)) >= 0:
            raise NotConverged("Prouvost's partitioning did not converge. Check its constants.")
    else:
        _partition_to_interface(neat, cosolvents, held)
    _lump(neat, held, surfactant_area, cosolvent_areas, pseudo, area)
    if not count:
        pseudo = neat.copy() if monomer.size else neat
    if monomer.size:
        pseudo[BRINE] += monomer
    return Partition(neat, held, pseudo, area, monomer)


@kernel
def _fill_with_brine(oil: Floats, surfactant: Floats, cosolvent: Floats, least_brine: float, neat: Floats) -> int:
    """Return how many cells are more than full."""
    overfull = 0
    for cell in range(oil.size):
        rest = 1.0 - oil[cell] - surfactant[cell] - cosolvent[cell]
        overfull += rest.real < -OVERFILL_TOLERANCE
        # What rounding leaves of 1 - 1 is no brine. Subtracting the real part keeps a complex step.
        neat[BRINE, cell] = rest if rest.real > 4e-16 else rest - rest.real + least_brine
        neat[OIL, cell] = oil[cell] if oil[cell].real > NEGLIGIBLE_VOLUME else 0.0
        neat[SURFACTANT, cell] = surfactant[cell] if surfactant[cell].real > NEGLIGIBLE_VOLUME else 0.0
    return overfull


@kernel
def _partition_fixed(k_oil: Floats, k_surfactant: Floats, neat: Floats, cosolvents: Floats, held: Floats) -> None:
    for j in range(len(cosolvents)):
        shared, film_coefficient = k_oil[j, 0], k_surfactant[j]
        if k_oil.shape[1] == 1:
            for cell in range(neat.shape[1]):
                _divide(shared, film_coefficient, neat, cosolvents, held, j, cell)
        else:
            for cell in range(neat.shape[1]):
                _divide(k_oil[j, cell], film_coefficient, neat, cosolvents, held, j, cell)


@equation
def _divide(k_oil: float, k_film: float, neat: Floats, cosolvents: Floats, held: Floats, j: int, cell: int) -> None:
    in_oil, in_film = k_oil * neat[OIL, cell], k_film * neat[SURFACTANT, cell]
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
    if surfactant_area.size > 1:
        for cell in range(area.size):
            area[cell] = neat[SURFACTANT, cell] * surfactant_area[cell]
    else:
        shared = surfactant_area[0]
        for cell in range(area.size):
            area[cell] = neat[SURFACTANT, cell] * shared
    for j in range(len(held)):
        so_far, cosolvent_area = pseudo if j else neat, cosolvent_areas[j]
        for cell in range(area.size):
            in_film = held[j, SURFACTANT, cell]
            pseudo[BRINE, cell] = so_far[BRINE, cell] + held[j, BRINE, cell]
            pseudo[OIL, cell] = so_far[OIL, cell] + held[j, OIL, cell]
            pseudo[SURFACTANT, cell] = so_far[SURFACTANT, cell] + in_film
            area[cell] += in_film * cosolvent_area
