"""Fit HLD-NAC or Hand's model to a salinity scan."""

import numpy as np

from service.fitting.formulation_fit import as_fitted
from service.fitting.optimum import add_scan_optimum, own_landmarks
from service.fitting.parameters import stands_for
from service.fitting.problem import Solution, share_of
from service.fitting.results.fit import FitResult, FitSummary
from service.fitting.results.optimum import FittedOptimum, OptimumValue
from service.fitting.scan.bands import NewTubes, bands
from service.fitting.scan.hand import TIE
from service.fitting.scan.outcome import fit_with_crossing
from service.fitting.scan.problem import ScanProblem
from service.fitting.scan.schema import CompletedScanFit
from service.fitting.scan.warnings import knot_notices, tube_types
from service.fitting.summary import Fitted, residual_rows, result_of, summarise
from service.formulations.reference import with_reference
from service.formulations.schema import Formulation
from service.formulations.system import build_system
from service.scans.predictions import ScanModel
from service.scans.readings import ScanReadings, fill_tubes, read_tubes
from solvers.fitting.problem import Progress
from solvers.fitting.scans.pattern import UNLIKELY
from solvers.fitting.uncertainty import of_no_parameters

TUBE = "tube"
BAND_POINTS = 121


def fit_one_scan(request: CompletedScanFit, progress: Progress) -> Fitted:
    if not request.compare_partitioning:
        return _fit(request, progress)
    fitted = _fit(request, share_of(progress, 0.0, 0.5))
    fitted.result.all_at_interface = _all_at_interface(request, share_of(progress, 0.5, 1.0))
    return fitted


def _fit(request: CompletedScanFit, progress: Progress) -> Fitted:
    problem = ScanProblem(request)
    tubes, fit_problem = problem.tubes, problem.fit_problem
    outcome = fit_with_crossing(problem, share_of(progress, 0.0, 0.7))
    found, uncertainty = outcome.solution, outcome.solution.uncertainty
    formulation = problem.formulation_at(found.problem.to_values(found.optimum.position))
    solution = Solution(fit_problem._replace(regression=found.problem), found.optimum.position, uncertainty)
    result = summarise(solution, TUBE, left_out=outcome.bad_tubes, labels=tubes.labels)
    salinities = np.linspace(tubes.cells.salinity.min(), tubes.cells.salinity.max(), BAND_POINTS)
    result.bands = bands(NewTubes(problem, found), fill_tubes(formulation, salinities), fit_problem.series)
    result.formulation = as_fitted(formulation, problem.placed, uncertainty)
    _add_phases(result, formulation, tubes)
    if formulation.model.type == "hand":
        result.optimum = _hands_optimum(result, outcome.optimum)
    result.crossing, result.bad_tubes = outcome.crossing, outcome.bad_tubes
    result.optimum_with_bad_tubes = outcome.optimum_with_bad_tubes
    result.warnings = outcome.notices(UNLIKELY) + result.warnings + knot_notices(result)
    return Fitted(result, solution)


def _hands_optimum(result: FitResult, optimum: FittedOptimum | None) -> FittedOptimum | None:
    """A knot that is at the optimum lends it its interval, which is found with more care."""
    knot = result.parameters.get("optimum_salinity")
    if optimum is None or knot is None or abs(np.log(knot.value / optimum.salinity.value)) > 5.0 * TIE:
        return optimum
    return optimum.model_copy(update={"salinity": OptimumValue(value=optimum.salinity.value, interval=knot.interval)})


def _add_phases(result: FitResult, formulation: Formulation, tubes: ScanReadings) -> None:
    result.tubes = tube_types(build_system(formulation), tubes)
    result.type_iii_range = own_landmarks(formulation).type_iii_range
    add_scan_optimum(result)


def _all_at_interface(request: CompletedScanFit, progress: Progress) -> FitSummary:
    """The same fit without partitioning. K^S then has no effect, and what the caller held stays held."""
    formulation = request.formulation.model_copy(update={"partitioning": "all_at_interface"})
    choices = request.parameters
    if choices is not None:
        names = [f"k_surfactant.{k}" for k in range(len(formulation.cosolvents))]
        choices = [choice for choice in choices if not any(stands_for(choice, name) for name in names)]
    request = request.model_copy(update={"formulation": formulation, "parameters": choices})
    return (_all_held(request) if choices == [] else _fit(request, progress).result).summary()


def _all_held(request: CompletedScanFit) -> FitResult:
    """How the formulation, as it is, meets the tubes."""
    formulation = request.formulation
    tubes = read_tubes(formulation, request.observations)
    prediction = ScanModel(formulation, tubes, request.salinity_error_pct / 100.0).predict(build_system(formulation))
    uncertainty = of_no_parameters(len(tubes.readings))
    result = result_of({}, residual_rows(tubes.readings, prediction.values, uncertainty), uncertainty)
    result.formulation = with_reference(formulation)
    _add_phases(result, formulation, tubes)
    return result
