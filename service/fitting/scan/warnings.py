"""The tubes' types beside the model's, and the signs that the model does not fit."""

from collections.abc import Sequence

import numpy as np

from models.microemulsion.phases import EXCESS_BRINE, EXCESS_OIL, WINSOR_TYPES
from service.datasets.schemas import Reading
from service.fitting.results.fit import TubeTypes
from service.scans.predictions import KINDS
from service.scans.readings import TENSIONS, ScanReadings, tube_list
from service.wording.notices import Notice
from service.wording.terms import in_words
from solvers.fitting.scans.fit import ScanSolution
from solvers.microemulsion.flash import flash
from solvers.microemulsion.system import System

UNLIKELY = 0.01
# In standard deviations of a tube's salinity.
FURTHEST_ERROR = 3.0
# An interval whose short side is under this share of its long one ends at a jump.
ONE_SIDED = 0.05
# Scatter beyond this share of a typical reading is more than reading a tube explains. Tensions scatter more.
LARGE_SCATTER, LARGE_SCATTER_IN_TENSION = 0.25, 0.7


def tube_types(system: System, rack: ScanReadings, salinity_factor: float = 1.0) -> list[TubeTypes]:
    split = flash(system, rack.cells._replace(salinity=rack.cells.salinity * salinity_factor)).split
    present = np.column_stack([split.phases[EXCESS_OIL], split.phases[EXCESS_BRINE]]) > 0.0
    return [
        TubeTypes(
            point=point,
            salinity=rack.cells.salinity[point],
            seen=seen.winsor_type,
            fitted=WINSOR_TYPES[split.winsor_type[point]],
            agrees=all(was is None or was == is_there for was, is_there in zip(seen, present[point], strict=True)),
        )
        for point, seen in enumerate(rack.seen)
    ]


def _is_within_error(system: System, rack: ScanReadings, salinity_error_pct: float) -> bool:
    """Whether every tube has the phases that were seen, at some salinity that its error allows."""
    reach = FURTHEST_ERROR * salinity_error_pct / 100.0
    trials = [tube_types(system, rack, np.exp(shift)) for shift in (-reach, 0.0, reach)]
    return all(any(trial.agrees for trial in of_tube) for of_tube in zip(*trials, strict=True))


def misfit_notices(
    solution: ScanSolution, system: System, rack: ScanReadings, salinity_error_pct: float
) -> list[Notice]:
    notices, readings, types = [], rack.readings, tube_types(system, rack)
    if wrong := [tube for tube in types if not tube.agrees]:
        first = wrong[0]
        message = (
            f"The fit does not have the phases that were seen in {tube_list([tube.point for tube in wrong])}: at a "
            f"salinity of {first.salinity:,.6g} it is Type {first.fitted}"
            f"{f', and Type {first.seen} was seen' if first.seen else ''}. Next to a boundary, an error in the tube's "
            "salinity can do that. Elsewhere, check the tube and what is held."
        )
        is_harmless = _is_within_error(system, rack, salinity_error_pct)
        notices.append(Notice(code="type_contradicted", message=message, level="note" if is_harmless else "doubt"))
    notices += _spinning_drop_notices(solution, readings, types)
    if solution.pattern_chance < UNLIKELY:
        message = (
            "The residuals run in stretches of one sign, which noise does less than once in 100 scans. The model does "
            "not have the shape of these data, so the intervals are too narrow. Check what is held, and the doses."
        )
        notices.append(Notice(code="lack_of_fit", message=message))
    scatter = solution.noise.sigma / solution.noise.typical
    for name in dict.fromkeys(reading.series for reading in readings):
        if scatter[KINDS[name]] > (LARGE_SCATTER_IN_TENSION if name in TENSIONS else LARGE_SCATTER):
            message = f"The {in_words(name)} scatters about the fit by {scatter[KINDS[name]]:.0%} of a typical reading."
            notices.append(Notice(code="large_scatter", message=message))
    return notices


def is_mostly_contradicted(types: list[TubeTypes]) -> bool:
    """Then the model does not describe the scan, and no interval means anything."""
    wrong = sum(not tube.agrees for tube in types)
    return wrong > max(2, sum(tube.seen is not None or not tube.agrees for tube in types) / 3)


def _spinning_drop_notices(solution: ScanSolution, readings: Sequence[Reading], types: list[TubeTypes]) -> list[Notice]:
    """Some labs list the higher of the two tensions. The fit then puts the edge of Type II on a tube, to suit."""
    tubes = [types[reading.point] for reading in readings if reading.series == "ift_mn_per_m"]
    if all(tube.seen in ("I", "II") for tube in tubes):
        return []
    message = (
        "Each tension is taken as a spinning drop gives it: against the excess oil in Types I and III, and against the "
        "brine in Type II. If yours is the higher of the two, the result is wrong: give the tubes past the lowest "
        "tension as water_ift_mn_per_m, and the others as oil_ift_mn_per_m."
    )
    notices = [Notice(code="tension_convention", message=message)]
    reach = np.abs(solution.uncertainty.ends - solution.optimum.position)
    if (reach.min(axis=0) < ONE_SIDED * np.where(np.isfinite(reach).all(axis=0), reach.max(axis=0), 0.0)).any():
        message = (
            "The fit stopped where a tube changes type and its tension jumps, so the intervals cannot be trusted. "
            "Give each tube's Winsor type, or say which interface each tension is of."
        )
        notices.append(Notice(code="lack_of_fit", message=message))
    return notices
