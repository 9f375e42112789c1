"""Fit the HLD equation to optimum salinities, or find an oil's EACN from them."""

from typing import Annotated, Literal

import numpy as np

from models.arrays import Floats
from models.brine.salinity import SalinityScale, SalinityUnit
from models.microemulsion.hld import COEFFICIENT_NAMES, STANDARD_CONDITIONS, Hld, HldCoefficients
from models.microemulsion.state import ATMOSPHERE_MPA, Conditions, State
from service.brine.limits import highest_salinity
from service.catalog.catalog import Catalog
from service.catalog.families import NONIONIC, TYPICAL
from service.catalog.properties import SurfactantProperties
from service.context import Context
from service.datasets.saved import load_observations
from service.datasets.schemas import SOME, MeasuredOptimum, OptimumData, Reading
from service.errors import InvalidInput
from service.fitting.options import FitOptions, Weighting
from service.fitting.parameters import free_parameters
from service.fitting.problem import FitProblem, assemble, solve
from service.fitting.summary import Fitted, summarise
from service.formulations.checks.plausibility import check_density
from service.formulations.completion import described
from service.formulations.optimum import SALINITY_COEFFICIENT
from service.schema import BrineDensity, Name, between, narrowed
from service.wording.notices import Notice
from solvers.fitting.problem import Parameter, Prediction, Progress

RANGES = {
    "characteristic_curvature": (-15.0, 15.0),
    "eacn_coefficient": (-0.2, 0.6),
    "temperature_coefficient_per_k": (-0.2, 0.2),
    "pressure_coefficient_per_mpa": (-0.1, 0.1),
    "eacn": (-15.0, 40.0),
}


class TrendSurfactant(SurfactantProperties):
    name: Name | None = None


class OptimumTrendFit(FitOptions):
    """`characteristic_curvature`, `eacn_coefficient`, `temperature_coefficient_per_k`, `pressure_coefficient_per_mpa`,
    and `eacn` for observations without one. The default is Cc and the coefficient of each variable that varies.
    """

    type: Literal["optimum_trend"]
    observations: Annotated[list[MeasuredOptimum], SOME] | None = None
    salinity_unit: SalinityUnit | None = None
    """Of `observations`. A dataset has its own."""
    brine_density_g_per_ml: BrineDensity | None = None
    """The default is NaCl brine's at each salinity."""
    surfactant: TrendSurfactant = TrendSurfactant()
    """Supplies the family and whatever is held."""
    alcohol_term: Annotated[float, between(-10, 10)] = 0.0
    weighting: Weighting = "relative"


class CompletedTrendFit(OptimumTrendFit):
    observations: list[MeasuredOptimum]
    salinity_unit: SalinityUnit


def complete(request: OptimumTrendFit, context: Context, notices: list[Notice]) -> CompletedTrendFit:
    points, data = load_observations(
        context.database, context.settings, request.type, request.dataset_id, request.observations
    )
    unit = data.salinity_unit if isinstance(data, OptimumData) else request.salinity_unit
    if unit is None:
        raise InvalidInput("Give salinity_unit: Cc depends on it.", "salinity_unit")
    if (most := max(each.optimum_salinity for each in points)) > highest_salinity(SalinityScale(unit)):
        raise InvalidInput(f"No brine holds {most:g} {unit}. Check salinity_unit.", "salinity_unit", unit)
    if SalinityScale(unit).is_by_mass:
        notices += check_density(SalinityScale(unit, request.brine_density_g_per_ml), most)
    surfactant = described(request.surfactant, SurfactantProperties, context.catalog().surfactants, [], "surfactant")
    completed = narrowed(
        request, CompletedTrendFit, observations=points, dataset_id=None, salinity_unit=unit, surfactant=surfactant
    )
    free = {parameter.name for parameter in _free(completed)}
    typical = {}
    for name, (value, source, _) in TYPICAL[surfactant.family].items():
        if getattr(surfactant, name, 0.0) is None and name not in free and name in _needed(completed):
            message = f"{name} is held at its family's typical {value:g} ({source})."
            notices.append(Notice(code="typical_value", level="doubt", field="parameters", message=message))
            typical[name] = value
    return completed.model_copy(update={"surfactant": surfactant.model_copy(update=typical)})


def take_data(candidate: OptimumTrendFit, source: OptimumTrendFit, catalog: Catalog) -> OptimumTrendFit:
    fields = ("observations", "dataset_id", "salinity_unit")
    return candidate.model_copy(update={name: getattr(source, name) for name in fields})


def problem(request: CompletedTrendFit) -> FitProblem:
    parameters = _free(request)
    points = request.observations
    surfactant = request.surfactant
    conditions = _conditions(points)
    names = [parameter.name for parameter in parameters]
    for name in _needed(request):
        if name not in names and getattr(surfactant, name, None) is None:
            field = "observations" if name == "eacn" else f"surfactant.{name}"
            raise InvalidInput(f"These observations need {name}. Give it, or fit it.", field)
    ionic = surfactant.family not in NONIONIC
    scale = SalinityScale(request.salinity_unit, request.brine_density_g_per_ml)

    def predict(values: Floats) -> Prediction:
        known = surfactant.model_dump() | dict(zip(names, values, strict=True))
        coefficients = HldCoefficients(
            ionic=np.array([ionic], dtype=float),
            salinity=np.array([0.0 if ionic else known[SALINITY_COEFFICIENT]]),
            by_condition={
                variable: np.array([known[name]], dtype=float) for variable, name in COEFFICIENT_NAMES.items()
            },
        )
        curvature = np.array([known["characteristic_curvature"] + request.alcohol_term])
        eacn = np.nan_to_num(np.asarray(conditions.eacn), nan=known.get("eacn", 0.0))
        state = State(conditions._replace(eacn=eacn), np.ones((1, 1)), np.empty((0, 1)))
        curve = Hld.predicted(coefficients, scale, curvature, np.empty(0)).curve(state)
        return Prediction(np.array([curve.salinity_at(0.0, point) for point in range(len(points))]))

    readings = [
        Reading(k, "optimum_salinity", k, point.optimum_salinity, point.weight) for k, point in enumerate(points)
    ]
    # Zero, or the bound that is nearest to it.
    zeros = np.array([min(max(0.0, each.lower), each.upper) for each in parameters])
    return assemble(request, parameters, readings, predict, hints=[zeros])


def fit(request: CompletedTrendFit, progress: Progress) -> Fitted:
    solution = solve(problem(request), request.seed, progress)
    result = summarise(solution)
    of_the_surfactant = {name: each.value for name, each in result.parameters.items() if name != "eacn"}
    result.surfactant = SurfactantProperties(**request.surfactant.model_dump(exclude={"name"}) | of_the_surfactant)
    return Fitted(result, solution)


def _conditions(points: list[MeasuredOptimum]) -> Conditions:
    pressures = [ATMOSPHERE_MPA if each.pressure_mpa is None else each.pressure_mpa for each in points]
    return Conditions(
        temperature_c=np.array([each.temperature_c for each in points], dtype=float),
        pressure_mpa=np.array(pressures, dtype=float),
        eacn=np.array([each.eacn for each in points], dtype=float),
    )


def _needed(request: CompletedTrendFit) -> list[str]:
    conditions = _conditions(request.observations)
    needed = ["characteristic_curvature"]
    for variable, name in COEFFICIENT_NAMES.items():
        if np.any(getattr(conditions, variable) != getattr(STANDARD_CONDITIONS, variable)):
            needed.append(name)
    if request.surfactant.family in NONIONIC:
        needed.append(SALINITY_COEFFICIENT)
    if any(each.eacn is None for each in request.observations):
        needed.append("eacn")
    return needed


def _free(request: CompletedTrendFit) -> tuple[Parameter, ...]:
    conditions = _conditions(request.observations)
    eacns = [each.eacn for each in request.observations]
    usual = []
    if any(eacn is not None for eacn in eacns):
        usual.append("characteristic_curvature")
        for variable, name in COEFFICIENT_NAMES.items():
            values = getattr(conditions, variable)
            if np.unique(values[~np.isnan(values)]).size > 1:
                usual.append(name)
    if None in eacns:
        usual.append("eacn")
    available = [
        Parameter(name, *bounds, start=getattr(request.surfactant, name, None)) for name, bounds in RANGES.items()
    ]
    return free_parameters(request.parameters or usual, available)
