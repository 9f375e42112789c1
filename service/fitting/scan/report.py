"""What a scan fit reports besides its parameters: bands, the tubes' types, and signs that the model does not fit."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from models.microemulsion.phases import EXCESS_BRINE, EXCESS_OIL, WINSOR_TYPES
from service.datasets.schemas import Reading
from service.fitting.results.fit import Band, TubeTypes
from service.scans.predictions import KINDS, predict_series
from service.scans.readings import TENSIONS, ScanReadings, tube_list
from service.wording.notices import Notice
from service.wording.terms import in_words
from solvers.fitting.scans.fit import ScanSolution
from solvers.fitting.uncertainty import sensitivities
from solvers.microemulsion.flash import flash
from solvers.microemulsion.system import Cells, System

UNLIKELY = 0.01
# An interval whose short side is under this share of its long one ends at a jump.
ONE_SIDED = 0.05
# Scatter beyond this share of a typical reading is more than reading a tube explains. Tensions scatter more.
LARGE_SCATTER, LARGE_SCATTER_IN_TENSION = 0.25, 0.7


class NewTubes(NamedTuple):
    """What a fitted scan says of tubes that were not made. Tensions are in their logarithm, as they were fitted."""

    system_at: Callable[[Floats], System | None]
    solution: ScanSolution
    readings: Sequence[Reading]
    salinity_error: float
    is_relative: bool

    def curves(self, position: Floats, cells: Cells, series: Sequence[str]) -> Floats | None:
        """Indexed [series, tube]."""
        system = self.system_at(position)
        if system is None:
            return None
        table = predict_series(flash(system, cells), series)
        are_tensions = [name in TENSIONS for name in series]
        table[are_tensions] = np.log(np.maximum(table[are_tensions], 1e-300))
        return table

    def slopes(self, position: Floats, cells: Cells, series: Sequence[str]) -> Floats:
        """Indexed [series, tube, parameter]."""

        def flat(at: Floats) -> Floats | None:
            table = self.curves(at, cells, series)
            return None if table is None else table.ravel()

        return sensitivities(flat, position, self.solution.problem.bounds).reshape(len(series), cells.oil.size, -1)

    def reading_noise(self, centre: Floats, series: Sequence[str]) -> Floats:
        """The standard deviation of a new reading with the usual weight."""
        rows = []
        for name, values in zip(series, centre, strict=True):
            weight = np.sqrt(np.median([each.weight for each in self.readings if KINDS[each.series] == KINDS[name]]))
            is_scaled = self.is_relative or name in TENSIONS
            sizes = np.full(values.size, weight) if is_scaled else values * weight
            noise = self.solution.noise.at(sizes, np.full(values.size, KINDS[name])) / weight
            rows.append(noise * np.abs(values) if self.is_relative and name not in TENSIONS else noise)
        return np.array(rows)

    def salinity_effect(self, position: Floats, cells: Cells, series: Sequence[str]) -> Floats:
        lower, higher = (
            self.curves(position, cells._replace(salinity=cells.salinity * np.exp(error)), series)
            for error in (-self.salinity_error, self.salinity_error)
        )
        assert lower is not None and higher is not None
        return 0.5 * (higher - lower)


def bands(tubes: NewTubes, cells: Cells, series: Sequence[str]) -> list[Band]:
    if not series:
        return []
    position, uncertainty = tubes.solution.optimum.position, tubes.solution.uncertainty
    centre, slopes = tubes.curves(position, cells, series), tubes.slopes(position, cells, series)
    assert centre is not None
    variance = np.maximum(np.einsum("stj,jk,stk->st", slopes, uncertainty.covariance, slopes), 0.0)
    noise = tubes.reading_noise(centre, series) ** 2 + tubes.salinity_effect(position, cells, series) ** 2
    of_curve, of_reading = (uncertainty.quantile * np.sqrt(each) for each in (variance, variance + noise))

    def edge(row: int, shift: Floats | float) -> list[float]:
        values = centre[row] + shift
        if series[row] in TENSIONS:
            return np.exp(np.minimum(values, np.log(1e3))).tolist()  # type: ignore[no-any-return]
        return np.maximum(values, np.minimum(centre[row], 0.0)).tolist()  # type: ignore[no-any-return]

    return [
        Band(
            series=name,
            x=cells.salinity.tolist(),
            predicted=edge(row, 0.0),
            fit_lower=edge(row, -of_curve[row]),
            fit_upper=edge(row, of_curve[row]),
            prediction_lower=edge(row, -of_reading[row]),
            prediction_upper=edge(row, of_reading[row]),
        )
        for row, name in enumerate(series)
    ]


def tube_types(system: System, rack: ScanReadings) -> list[TubeTypes]:
    split = flash(system, rack.cells).split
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


def misfit_notices(solution: ScanSolution, readings: Sequence[Reading], types: list[TubeTypes]) -> list[Notice]:
    notices = []
    if wrong := [tube for tube in types if not tube.agrees]:
        first = wrong[0]
        message = (
            f"The fit does not have the phases that were seen in {tube_list([tube.point for tube in wrong])}: at a "
            f"salinity of {first.salinity:,.6g} it is Type {first.fitted}"
            f"{f', and Type {first.seen} was seen' if first.seen else ''}. Next to a boundary, an error in the tube's "
            "salinity can do that. Elsewhere, check the tube and what is held."
        )
        notices.append(Notice(code="type_contradicted", message=message))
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
