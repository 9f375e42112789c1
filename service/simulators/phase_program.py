"""Both outputs of the CHEM2D report's PHASE program, computed by Winsor's flash."""

from typing import Annotated

import numpy as np
from pydantic import Field

from models.arrays import Floats
from models.microemulsion.hand import Hand
from models.microemulsion.partitioning import AllAtInterface
from models.microemulsion.phases import PHASE_NAMES, WINSOR_TYPES, PhaseName, WinsorType
from models.microemulsion.recipe import Chemical, Recipe
from models.microemulsion.tension import HUH, Tension
from service.errors import InvalidInput
from service.files.text import decode
from service.formulations.checks.plausibility import check_hand_range
from service.formulations.schema import HandModel
from service.formulations.system import describe_hand
from service.microemulsion.diagram import TernaryPoint
from service.schema import Result, Schema
from service.simulators.chem2d import read_phase_block
from service.wording.notices import Notice
from solvers.microemulsion.flash import flash
from solvers.microemulsion.system import Cells, System

SCAN_STEPS = 20


class PhaseProgramOptions(Schema):
    """The feed of the volume scan. Surfactant is the rest."""

    brine: Annotated[float, Field(ge=0, le=1)] = 0.475
    oil: Annotated[float, Field(ge=0, le=1)] = 0.475


class TernaryPhase(Result):
    name: PhaseName
    volume_fraction: float
    composition: TernaryPoint


class PhaseRow(Result):
    relative_salinity: float
    """A multiple of the optimum."""
    feed: TernaryPoint
    winsor_type: WinsorType
    phases: list[TernaryPhase]


class PhaseProgramResult(Result):
    model: HandModel
    """The deck's parameters, with salinities in g/100 mL."""
    ternary_table: list[PhaseRow]
    """36 feeds at each of seven salinities."""
    volume_scan: list[PhaseRow]
    warnings: list[Notice]

    def rows(self) -> list[dict[str, object]]:
        return [
            {"table": table, "relative_salinity": row.relative_salinity, "winsor_type": row.winsor_type}
            | {f"feed_{name}": value for name, value in row.feed}
            | {
                "phase": phase.name,
                "volume_fraction": phase.volume_fraction,
                **phase.composition.model_dump(),
            }
            for table, rows in (("ternary", self.ternary_table), ("volume_scan", self.volume_scan))
            for row in rows
            for phase in row.phases
        ]


def run_phase_program(deck: bytes, options: PhaseProgramOptions) -> PhaseProgramResult:
    hand, heights, notices = read_phase_block(decode(deck).text)
    if options.brine + options.oil > 1.0:
        raise InvalidInput("brine and oil together may be at most 1.", "oil", options.oil)
    system = System(Recipe((Chemical("surfactant", 0.0, 1.0),), (), 0.5), AllAtInterface(), hand, Tension(HUH, 50.0))
    lower, upper = hand.lower_salinity / hand.optimum_salinity, hand.upper_salinity / hand.optimum_salinity
    salinities = (
        0.5 * lower,
        0.95 * lower,
        1.0 - 0.95 * (1.0 - lower),
        1.0,
        1.0 + 0.95 * (upper - 1.0),
        1.05 * upper,
        1.5 * upper,
    )
    # Two of the salinities are below the window, three inside it and two above. Each takes the nearest height.
    table = [
        (salinity, min(0.1 * tenths, 1.0 - surfactant), surfactant)
        for salinity, height in zip(salinities, np.repeat(heights, (2, 3, 2)), strict=True)
        for surfactant in height * np.arange(1, 5) / 4
        for tenths in range(1, 10)
    ]
    steps = 1.0 + (upper - lower) * np.linspace(-1.0, 1.0, SCAN_STEPS)
    if steps[0] < 0.0:
        notices.append(Notice(code="negative_salinity", message="The scan's steps below zero salinity are left out."))
    scan = [(step, options.brine, max(1.0 - options.brine - options.oil, 0.0)) for step in steps[steps >= 0.0]]
    return PhaseProgramResult(
        model=describe_hand(hand),
        ternary_table=_flash_rows(system, hand, np.array(table)),
        volume_scan=_flash_rows(system, hand, np.array(scan)),
        warnings=notices + check_hand_range(system, max(salinities[-1], steps[-1]) * hand.optimum_salinity),
    )


def _flash_rows(system: System, hand: Hand, states: Floats) -> list[PhaseRow]:
    salinity, brine, surfactant = states.T.copy()
    oil = np.maximum(1.0 - brine - surfactant, 0.0)
    equilibrium = flash(system, Cells(oil, surfactant, np.empty((0, oil.size)), salinity * hand.optimum_salinity))
    compositions = equilibrium.compositions()
    return [
        PhaseRow(
            relative_salinity=salinity[cell],
            feed=TernaryPoint.of(equilibrium.partition.pseudo[:, cell]),
            winsor_type=WINSOR_TYPES[equilibrium.split.winsor_type[cell]],
            phases=[
                TernaryPhase(name=name, volume_fraction=volume, composition=TernaryPoint.of(composition))
                for name, volume, composition in zip(
                    PHASE_NAMES, equilibrium.split.volumes[:, cell], compositions[:, :, cell], strict=True
                )
                if volume > 0.0
            ],
        )
        for cell in range(oil.size)
    ]
