"""Derivatives of a flash, by a complex step through the same kernels.

i·STEP is added to one input. The imaginary part of any result, over STEP, is then its derivative.
"""

from typing import Literal, NamedTuple, cast

import numpy as np

from models.arrays import Floats, PerCell
from models.complex_step import STEP, TRACE
from models.microemulsion.state import Conditions
from solvers.microemulsion.flow.medium import Medium
from solvers.microemulsion.system import Cells, System


class Input(NamedTuple):
    """A field of the cells, their conditions, hardness or medium; and the row of one that has several."""

    field: Literal[
        "oil",
        "surfactant",
        "salinity",
        "soap",
        "cosolvents",
        "surfactants",
        "temperature_c",
        "pressure_mpa",
        "eacn",
        "calcium",
        "most_adsorbed",
        "velocity",
        "capillary_number",
    ]
    row: int = 0


def step_cells(system: System, cells: Cells, by: Input) -> Cells:
    """Brine makes up any change in volume, and `surfactant` keeps its blend."""

    def stepped(field: str, values: PerCell, least: float = TRACE) -> Floats:
        result = cast(Floats, np.maximum(values, TRACE if field == by.field else least).astype(complex))
        if field == by.field:
            np.atleast_2d(result)[by.row] += 1j * STEP
        return result

    # A trace of film would rename the phases, so a cell without one gets it only for that very derivative.
    surfactant = stepped("surfactant", cells.surfactant, 0.0)
    surfactants, hardness = cells.surfactants, cells.hardness
    if by.field == "surfactants" and surfactants is not None:
        surfactants = surfactants.astype(complex)
        # That trace is of the one surfactant that is being added.
        surfactants[by.row] += np.where(cells.surfactant < TRACE, TRACE, 0.0) + 1j * STEP
        surfactant = surfactants.sum(axis=0)
    if by.field == "calcium" and hardness is not None:
        hardness = hardness._replace(calcium=stepped("calcium", hardness.calcium))
    return cells._replace(
        oil=stepped("oil", cells.oil),
        surfactant=surfactant,
        salinity=stepped("salinity", cells.salinity),
        cosolvents=stepped("cosolvents", cells.cosolvents),
        conditions=_step_conditions(system, cells.conditions, by),
        hardness=hardness,
        surfactants=surfactants,
        soap=None if cells.soap is None else stepped("soap", cells.soap, 0.0),
    )


def step_medium(medium: Medium, by: Input) -> Medium:
    if by.field not in Medium._fields:
        return medium
    return medium._replace(**{by.field: getattr(medium, by.field) + 1j * STEP})


def _step_conditions(system: System, conditions: Conditions, by: Input) -> Conditions:
    if by.field not in Conditions._fields:
        return conditions
    value = getattr(conditions.or_else(system.conditions), by.field)
    return conditions._replace(**{by.field: value + 1j * STEP})
