"""One scan's fit with its crossing and its bad tubes, for a scan by itself and for each scan of a campaign."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from service.fitting.optimum import SIZES
from service.fitting.results.optimum import FittedOptimum, OptimumValue, ScanCrossing
from service.fitting.scan.hand import own_knot, untied
from service.fitting.scan.huh_constant import allowing_for_constant, pairs_in, tubes_constant
from service.fitting.scan.problem import HAND_SALINITIES, HUH_CONSTANT, ScanProblem
from service.fitting.scan.warnings import (
    bad_tube_notices,
    crossing_notices,
    doubted_tube_notices,
    is_mostly_contradicted,
    misfit_notices,
    pattern_notices,
    tube_types,
)
from service.wording.notices import Notice
from solvers.fitting.problem import Progress
from solvers.fitting.scans.allowance import Allowance, allow_for, with_ends
from solvers.fitting.scans.crossing import Crossing, find_crossing
from solvers.fitting.scans.curves import smooth_curves
from solvers.fitting.scans.fit import ScanSolution
from solvers.fitting.scans.judgement import Judged, judge_scan
from solvers.fitting.uncertainty import Uncertainty, sensitivities

# The parameters that each figure of the optimum follows. The first that is free takes up the figure's doubt.
OF_SALINITY, OF_RATIO = ("optimum_salinity",), (*SIZES, "binodal_heights.1")


class ScanOutcome(NamedTuple):
    """`solution` has the intervals that allow for the crossing. `optimum` has those of the linearised fit.

    `notices` takes the chance below which a pattern in the residuals counts, which is less for one scan of many.
    """

    solution: ScanSolution
    optimum: FittedOptimum | None
    crossing: ScanCrossing | None
    allowance: Allowance | None
    bad_tubes: list[int]
    optimum_with_bad_tubes: FittedOptimum | None
    notices: Callable[[float], list[Notice]]


def fit_with_crossing(problem: ScanProblem, progress: Progress) -> ScanOutcome:
    judged = _judged(problem, progress)
    request = problem.request
    solution, crossing, position = judged.solution, judged.crossing, judged.solution.optimum.position
    system = problem.system_at(np.exp(position))
    assert system is not None
    uncertainty, optimum, allowance = solution.uncertainty, None, None
    is_contradicted = is_mostly_contradicted(tube_types(system, problem.tubes))
    if (figures := problem.optimum_at(position)) is not None:
        slopes = sensitivities(problem.optimum_at, position, solution.problem.bounds)
        reach = _reach(problem, slopes, uncertainty)
        ends = figures + np.outer([-1.0, 1.0], reach)
        if crossing is not None:
            allowance = allow_for(crossing, figures, reach, 1.0 if is_contradicted else judged.distrust)
            ends = allowance.widened(ends, crossing.ends)
            uncertainty = with_ends(uncertainty, _parameter_ends(problem, solution, slopes, allowance))
        optimum = FittedOptimum(**_figures(figures, None if is_contradicted and crossing is None else ends))
    if (constant := tubes_constant(problem, position, judged.bad_tubes)) is not None:
        distrust = 1.0 if allowance is not None and allowance.disagrees.any() else judged.distrust
        widened = allowing_for_constant(constant, problem, solution, distrust)
        uncertainty = with_ends(uncertainty, np.where(np.isin(problem.names, HUH_CONSTANT), widened, uncertainty.ends))
    if is_contradicted:
        is_vouched_for = np.isin(problem.names, [*OF_SALINITY, *OF_RATIO]) & (allowance is not None)
        uncertainty = with_ends(uncertainty, np.where(is_vouched_for, uncertainty.ends, [[-np.inf], [np.inf]]))

    dragged = None if judged.with_bad_tubes is None else problem.optimum_at(judged.with_bad_tubes)
    with_bad_tubes = None if dragged is None else FittedOptimum(**_figures(dragged, None))
    shown = None if crossing is None else _shown(crossing, allowance)
    unit = request.formulation.salinity_unit
    of_crossing = crossing_notices(shown, optimum, allowance, constant, unit)
    of_tubes = bad_tube_notices(judged.bad_tubes, problem.tubes, optimum, with_bad_tubes, unit)
    of_tubes += doubted_tube_notices(judged.doubted_tubes, problem.tubes)

    def notices(unlikely: float) -> list[Notice]:
        of_curves = of_crossing + pattern_notices(judged.solution, unlikely)
        return of_tubes + misfit_notices(judged.solution, system, problem.tubes, request.salinity_error_pct, of_curves)

    solution = solution._replace(uncertainty=uncertainty)
    return ScanOutcome(solution, optimum, shown, allowance, judged.bad_tubes, with_bad_tubes, notices)


def _judged(problem: ScanProblem, progress: Progress) -> Judged:
    request, regression = problem.request, problem.fit_problem.regression
    shown = problem.ratios_at(regression.hints[0])
    keeps = request.keep_bad_tubes
    sound = pairs_in(problem.tubes, shown.ratios).in_line
    judged = judge_scan(regression, problem.sources, shown, sound, problem.starts_near, keeps, request.seed, progress)
    if problem.is_tied and (start := own_knot(judged.solution)) is not None:
        judged = judge_scan(
            untied(regression), problem.sources, shown, sound, lambda _: [start], keeps, request.seed, progress
        )
    if judged.crossing is None or not problem.frees_partitioning:
        return judged
    # The co-solvent that each liquid holds is only now known.
    ratios = problem.ratios_at(np.exp(judged.solution.optimum.position)).ratios
    curves = smooth_curves(ratios.only(~np.isin(ratios.tube, judged.bad_tubes)))
    return judged._replace(crossing=None if curves is None else find_crossing(curves))


def _reach(problem: ScanProblem, slopes: Floats, uncertainty: Uncertainty) -> Floats:
    """Half of each figure's interval. It is infinite if the figure's own parameter has none."""
    reach = uncertainty.quantile * np.sqrt(np.abs(np.diag(slopes @ uncertainty.covariance @ slopes.T)))
    is_open = uncertainty.undetermined | uncertainty.at_bound
    return np.where([is_open[np.isin(problem.names, names)].any() for names in (OF_SALINITY, OF_RATIO)], np.inf, reach)


def _parameter_ends(problem: ScanProblem, solution: ScanSolution, slopes: Floats, allowance: Allowance) -> Floats:
    ends = solution.uncertainty.ends.copy()
    position = solution.optimum.position
    for figure, names in enumerate((OF_SALINITY, OF_RATIO)):
        for k in np.flatnonzero(np.isin(problem.names, names)):
            # Hand's three salinities move together.
            slope = slopes[figure, np.isin(problem.names, HAND_SALINITIES) if names is OF_SALINITY else k].sum()
            if abs(slope) > 1e-3:
                wanted = position[k] + np.sort((allowance.crossing.ends[:, figure] - allowance.fitted[figure]) / slope)
                ends[:, k] = allowance.widened(ends[:, k], wanted)
    return ends


def _shown(crossing: Crossing, allowance: Allowance | None) -> ScanCrossing:
    agrees = allowance is not None and not allowance.disagrees.any()
    return ScanCrossing(**_figures(crossing.position, crossing.ends), agrees_with_fit=agrees)


def _figures(position: Floats, ends: Floats | None) -> dict[str, OptimumValue]:
    return {
        name: OptimumValue(
            value=np.exp(position[k]),
            interval=np.exp(ends[:, k]).tolist() if ends is not None and 0.0 < np.ptp(ends[:, k]) < 20.0 else None,
        )
        for k, name in enumerate(("salinity", "solubilization_ratio"))
    }
