"""Where a flash writes its answer: each pseudo-component's volume in each phase, for each cell."""

from typing import NamedTuple

import numpy as np

from models.arrays import Codes, Floats
from models.compiled import equation
from models.microemulsion.phases import (
    BRINE,
    EXCESS_BRINE,
    EXCESS_OIL,
    MICROEMULSION,
    NO_SURFACTANT,
    OIL,
    SURFACTANT,
    TYPE_I,
    TYPE_II,
    TYPE_IV,
)


class Split(NamedTuple):
    """`microemulsion` is indexed [pseudo-component, cell] and `volumes` [phase, cell].

    Only a lone excess phase can be impure. `impurities` holds its volumes of the other liquid and of surfactant.
    """

    microemulsion: Floats
    volumes: Floats
    impurities: Floats
    winsor_type: Codes


def new_split(like: Floats) -> Split:
    block = np.empty((8, like.size), like.dtype)
    return Split(block[:3], block[3:6], block[6:], np.empty(like.size, np.int8))


@equation
def record(
    split: Split,
    cell: int,
    brine: float,
    oil: float,
    surfactant: float,
    excess_brine: float,
    excess_oil: float,
) -> None:
    split.microemulsion[BRINE, cell] = brine
    split.microemulsion[OIL, cell] = oil
    split.microemulsion[SURFACTANT, cell] = surfactant
    split.volumes[EXCESS_OIL, cell] = excess_oil
    split.volumes[MICROEMULSION, cell] = brine + oil + surfactant
    split.volumes[EXCESS_BRINE, cell] = excess_brine
    split.impurities[0, cell] = split.impurities[1, cell] = 0.0
    code = TYPE_I * (excess_oil.real > 0.0) + TYPE_II * (excess_brine.real > 0.0)
    split.winsor_type[cell] = code + TYPE_IV * (code == 0)


@equation
def record_pure_excess(split: Split, cell: int, pseudo: Floats, held_brine: float, held_oil: float) -> None:
    brine, oil, surfactant = pseudo[BRINE, cell], pseudo[OIL, cell], pseudo[SURFACTANT, cell]
    record(split, cell, held_brine, held_oil, surfactant, brine - held_brine, oil - held_oil)


@equation
def record_no_surfactant(split: Split, cell: int, pseudo: Floats) -> None:
    record(split, cell, 0.0, 0.0, 0.0, pseudo[BRINE, cell], pseudo[OIL, cell])
    split.winsor_type[cell] = NO_SURFACTANT


@equation
def volume_in_phase(split: Split, phase: int, component: int, cell: int) -> float:
    volume: float = split.volumes[phase, cell]
    if phase == MICROEMULSION:
        volume = split.microemulsion[component, cell]
    elif volume.real <= 0.0:
        volume = 0.0
    elif component == (OIL if phase == EXCESS_OIL else BRINE):
        volume -= split.impurities[0, cell] + split.impurities[1, cell]
    else:
        volume = split.impurities[1 if component == SURFACTANT else 0, cell]
    return volume
