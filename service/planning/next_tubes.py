"""From a finished scan fit: the chance of Type III, and which tubes to pipette next.

The chance is the share of draws from the fit's uncertainty that give three phases, and needs every parameter to be
determined. Tubes are chosen one at a time, each to shrink the determinant of the parameters' covariance most. They
beat evenly spaced tubes only if the lab's salinities are very exact.
"""

from typing import Annotated

import numpy as np
from pydantic import Field

from models.arrays import Floats
from models.brine.salinity import SalinityUnit
from models.microemulsion.phases import TYPE_III
from models.microemulsion.state import Conditions
from service.brine.limits import check_salinity, highest_salinity
from service.errors import InvalidInput, check_limit
from service.fitting.results.fit import FitResult
from service.fitting.scan.bands import NewTubes
from service.fitting.scan.problem import ScanProblem
from service.fitting.scan.schema import CompletedScanFit
from service.formulations.checks.held_values import optimum_notices, partition_notices, ratio_notices
from service.formulations.checks.plausibility import check_conditions
from service.formulations.schema import Formulation
from service.planning.lab_steps import LEAST_STEP, multiples_between, round_step
from service.scans.readings import ScanReadings, fill_tubes
from service.schema import Amount, Celsius, Eacn, Megapascals, Positive, Result, Schema
from service.wording.notices import Notice
from solvers.fitting.scans.fit import assess_scan
from solvers.fitting.scans.judgement import without_readings_of
from solvers.fitting.scans.noise import USUAL_NOISE
from solvers.fitting.search import Optimum
from solvers.microemulsion.flash import flash
from solvers.microemulsion.system import Cells
from solvers.planning.optimal_design import most_informative

PROBABILITY_DRAWS, DESIGN_DRAWS, MOST_CANDIDATES = 1000, 24, 400
# The spread, in its logarithm, assumed for a parameter that the data do not fix.
VAGUE_SPREAD = 0.5


class PlanRequest(Schema):
    salinities: Annotated[list[Amount], Field(max_length=200)] = []
    """Where to give the probability of Type III, in the fit's unit."""
    temperature_c: Celsius | None = None
    """This and the next two apply to the probabilities. Their coefficients are taken as exact."""
    pressure_mpa: Megapascals | None = None
    eacn: Eacn | None = None
    tubes: Annotated[int, Field(ge=0, le=20, strict=True)] = 3
    lowest_salinity: Positive | None = None
    """With the next, the range to choose tubes from. The default is the scan's own, widened to the Type III window."""
    highest_salinity: Positive | None = None
    salinity_step: Positive | None = None
    """Tubes are multiples of it. The default is a round number of 2 to 4 % of the optimum."""


class TypeIiiChance(Result):
    salinity: float
    probability: float | None
    """Null while some parameter is not determined."""


class Plan(Result):
    salinity_unit: SalinityUnit
    type_iii: list[TypeIiiChance]
    next_salinities: list[float]
    """The most informative first."""
    expected_standard_errors: dict[str, float]
    """Once those tubes are read."""
    formulation: Formulation
    """The fitted one, in the scan's own brine and conditions, of which the tubes are to be made."""
    warnings: list[Notice]


def plan(fit: CompletedScanFit, result: FitResult, request: PlanRequest) -> Plan:
    notices: list[Notice] = []
    scan = ScanProblem(fit)
    problem, readings, series = scan.fit_problem
    fitted = [result.parameters[parameter.name] for parameter in problem.parameters]
    values = np.array([parameter.value for parameter in fitted])
    position = problem.to_search(values)
    as_fitted = without_readings_of(problem, result.bad_tubes)
    solution = assess_scan(as_fitted, scan.sources, Optimum(position, 0.0, position[None], np.zeros(1)))
    vague = np.array([parameter.status != "determined" for parameter in fitted])
    spreads = np.array([(parameter.standard_error or 0.0) / parameter.value for parameter in fitted])
    correlations = np.nan_to_num(np.array(result.correlations, dtype=float))
    covariance = correlations * np.outer(spreads, spreads) + np.diag(vague * VAGUE_SPREAD**2)
    freedom = max(solution.uncertainty.degrees_of_freedom, 1) if readings else PROBABILITY_DRAWS
    draws = np.clip(position + _student_errors(covariance, freedom, fit.seed), *problem.bounds)
    chances: list[float | None] = [None] * len(request.salinities)
    if vague.any():
        message = "Some parameters are not determined, so no probability is given."
        notices.append(Notice(code="parameter_undetermined", message=message))
    elif request.salinities:
        chances = _chances(scan, draws, request, notices)
    candidates = _candidates(fit, scan.tubes, result, request, notices)
    tubes = NewTubes(scan, solution)
    cells = fill_tubes(fit.formulation, candidates)
    slopes = _sensitivities(tubes, cells, series, np.vstack([position, draws[:DESIGN_DRAWS]]))
    chosen, after = most_informative(covariance, slopes, min(request.tubes, candidates.size))
    errors = values * np.sqrt(np.maximum(np.diag(after), 0.0))
    return Plan(
        salinity_unit=fit.formulation.salinity_unit,
        type_iii=[
            TypeIiiChance(salinity=salinity, probability=chance)
            for salinity, chance in zip(request.salinities, chances, strict=True)
        ],
        next_salinities=candidates[chosen].tolist(),
        expected_standard_errors={
            parameter.name: error for parameter, error in zip(problem.parameters, errors, strict=True)
        },
        formulation=result.formulation or fit.formulation,
        warnings=notices,
    )


def _student_errors(covariance: Floats, freedom: int, seed: int) -> Floats:
    """Indexed [draw, parameter]."""
    rng = np.random.default_rng(seed)
    normal = rng.multivariate_normal(np.zeros(len(covariance)), covariance, PROBABILITY_DRAWS, check_valid="ignore")
    return normal / np.sqrt(rng.chisquare(freedom, (PROBABILITY_DRAWS, 1)) / freedom)


def _chances(scan: ScanProblem, draws: Floats, request: PlanRequest, notices: list[Notice]) -> list[float | None]:
    fit, problem = scan.request, scan.fit_problem.regression
    notices += check_salinity(max(request.salinities), fit.formulation.salinity_scale, "salinities")
    conditions = Conditions(request.temperature_c, request.pressure_mpa, request.eacn)
    cells = fill_tubes(fit.formulation, np.array(request.salinities))._replace(conditions=conditions)
    systems = [system for draw in draws if (system := scan.system_at(problem.to_values(draw)))]
    fitted = scan.formulation_at(problem.to_values(draws[0]))
    state = systems[0].state_in(cells)
    notices += check_conditions(state.conditions) + optimum_notices(fitted, state) + ratio_notices(fitted, state)
    notices += partition_notices(fitted, state.conditions)
    are_type_iii = [flash(system, cells).split.winsor_type == TYPE_III for system in systems]
    return [float(chance) for chance in np.mean(are_type_iii, axis=0)]


def _candidates(
    fit: CompletedScanFit, rack: ScanReadings, result: FitResult, request: PlanRequest, notices: list[Notice]
) -> Floats:
    fitted = result.formulation or fit.formulation
    optimum = result.optimum.salinity.value if result.optimum else fitted.model.optimum_salinity
    measured = [salinity for salinity in rack.cells.salinity.tolist() if salinity > 0.0]
    reach = measured + ([0.8 * optimum, 1.25 * optimum] if optimum else [])
    highest = request.highest_salinity or min(
        max(reach), highest_salinity(fit.formulation.salinity_scale) * (1.0 - 1e-9)
    )
    notices += check_salinity(highest, fit.formulation.salinity_scale, "highest_salinity")
    lowest, highest = sorted((request.lowest_salinity or min(reach), highest))
    widest = (highest - lowest) / (2.0 * max(request.tubes, 1))
    usual = min(LEAST_STEP * (optimum or highest), widest) or LEAST_STEP * highest
    step = request.salinity_step or round_step(max(usual, (highest - lowest) / MOST_CANDIDATES))
    check_limit(int((highest - lowest) / step), MOST_CANDIDATES, "steps of salinity", "salinity_step")
    candidates = multiples_between(lowest, highest, step) if highest > lowest else np.array([lowest])
    if candidates.size < max(request.tubes, 1) and request.salinity_step:
        message = f"Only {candidates.size} multiples of salinity_step lie between {lowest:g} and {highest:g}."
        raise InvalidInput(message, "salinity_step", step)
    return candidates


def _sensitivities(tubes: NewTubes, cells: Cells, measured: list[str], draws: Floats) -> Floats:
    """Indexed [draw, candidate, series, parameter], in units of the noise. After types alone, ratios are to be read."""
    series = measured or ["oil_ratio", "water_ratio"]
    scaled = []
    for draw in draws:
        if (centre := tubes.curves(draw, cells, series)) is None:
            continue
        noise = tubes.reading_noise(centre, series) if measured else USUAL_NOISE * np.abs(centre)
        noise = np.maximum(noise, 1e-6 * np.abs(centre).max()).T
        by_salinity = tubes.salinity_effect(draw, cells, series).T
        covariances = noise[:, :, None] ** 2 * np.eye(len(series)) + by_salinity[:, :, None] * by_salinity[:, None, :]
        scaled.append(
            np.linalg.solve(np.linalg.cholesky(covariances), tubes.slopes(draw, cells, series).swapaxes(0, 1))
        )
    return np.array(scaled)
