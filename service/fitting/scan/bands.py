"""What a fitted scan says of tubes that were not made, and the bands about its curves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from service.fitting.results.fit import Band
from service.fitting.scan.problem import ScanProblem
from service.scans.predictions import KINDS, predict_series
from service.scans.readings import TENSIONS
from solvers.fitting.scans.fit import ScanSolution
from solvers.fitting.uncertainty import sensitivities
from solvers.microemulsion.flash import flash
from solvers.microemulsion.system import Cells


class NewTubes(NamedTuple):
    """Tensions are in their logarithm, as they were fitted."""

    problem: ScanProblem
    solution: ScanSolution

    def curves(self, position: Floats, cells: Cells, series: Sequence[str]) -> Floats | None:
        """Indexed [series, tube]."""
        system = self.problem.system_at(self.solution.problem.to_values(position))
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
        readings = self.problem.tubes.readings
        is_relative = self.problem.request.weighting == "relative"
        for name, values in zip(series, centre, strict=True):
            weight = np.sqrt(np.median([each.weight for each in readings if KINDS[each.series] == KINDS[name]]))
            is_scaled = is_relative or name in TENSIONS
            sizes = np.full(values.size, weight) if is_scaled else values * weight
            noise = self.solution.noise.at(sizes, np.full(values.size, KINDS[name])) / weight
            rows.append(noise * np.abs(values) if is_relative and name not in TENSIONS else noise)
        return np.array(rows)

    def salinity_effect(self, position: Floats, cells: Cells, series: Sequence[str]) -> Floats:
        spread = self.problem.request.salinity_error_pct / 100.0
        lower, higher = (
            self.curves(position, cells._replace(salinity=cells.salinity * np.exp(error)), series)
            for error in (-spread, spread)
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
