"""Fit the Khorsandi-Johns lobes to measured binodal points."""

from typing import Annotated, Literal

import numpy as np

from models.arrays import Floats
from service.catalog.catalog import Catalog
from service.context import Context
from service.datasets.saved import load_observations
from service.datasets.schemas import SOME, BinodalData, BinodalPoint, Reading
from service.errors import InvalidInput
from service.fitting.formulation_fit import FormulationFit, as_fitted, complete_for_fit, shared_observations
from service.fitting.parameters import Placed, free_placed, parameters_of, with_parameters
from service.fitting.problem import FitProblem, assemble, solve
from service.fitting.summary import Fitted, summarise
from service.formulations.checks.held_values import optimum_notices, ratio_notices
from service.formulations.reference import own_state
from service.formulations.schema import Formulation, Lobe
from service.formulations.system import build_recipe, build_system
from service.paths import value_at
from service.scans.loading import in_unit_of
from service.scans.readings import fill_tubes
from service.schema import narrowed
from service.wording.notices import Notice
from solvers.fitting.problem import Parameter, Prediction, Progress
from solvers.microemulsion.diagrams.binodal_height import binodal_heights, own_window
from solvers.microemulsion.salinity import deviation

# The sign of HLD on the side where each lobe stands.
LOBES = {"type_i_lobe": -1.0, "type_ii_lobe": 1.0}
RANGES = {"c1": (0.01, 1e3), "c2": (1e-3, 10.0)}


class BinodalFit(FormulationFit):
    """`type_i_lobe` and `type_ii_lobe`, or their `.c1` and `.c2`. The default is each lobe that the salinities reach.

    A residual is the binodal's surfactant fraction, less the measured one, at the point's ratio of oil to brine.
    """

    type: Literal["binodal"]
    observations: Annotated[list[BinodalPoint], SOME] | None = None


class CompletedBinodalFit(BinodalFit):
    formulation: Formulation
    observations: list[BinodalPoint]


def complete(request: BinodalFit, context: Context, notices: list[Notice]) -> CompletedBinodalFit:
    points, data = load_observations(
        context.database, context.settings, request.type, request.dataset_id, request.observations
    )
    sent = request.chosen(context.catalog())
    unit = data.salinity_unit if isinstance(data, BinodalData) else sent.salinity_unit
    points = in_unit_of(sent.salinity_scale, points, unit)
    formulation = complete_for_fit(sent, max(point.salinity for point in points), unit, context.catalog(), notices)
    here = own_state(formulation, build_recipe(formulation))
    notices += optimum_notices(formulation, here) + ratio_notices(formulation, here)
    return narrowed(
        request, CompletedBinodalFit, formulation=formulation, formulation_id=None, observations=points, dataset_id=None
    )


def take_data(candidate: BinodalFit, source: BinodalFit, catalog: Catalog) -> BinodalFit:
    points = shared_observations(source.observations, source, candidate, catalog)
    return candidate.model_copy(update={"observations": points, "dataset_id": source.dataset_id})


def problem(request: CompletedBinodalFit) -> FitProblem:
    points = request.observations
    hld = _hld_of_points(request)
    oil_share = np.minimum([point.oil / (1.0 - point.surfactant) for point in points], 1.0)
    placed = _free(request)
    blank = _with_room_for(request.formulation, placed)

    def predict(values: Floats) -> Prediction:
        return Prediction(binodal_heights(build_system(with_parameters(blank, placed, values)), hld, oil_share))

    readings = [
        Reading(k, "surfactant", share, point.surfactant, point.weight)
        for k, (point, share) in enumerate(zip(points, oil_share, strict=True))
    ]
    return assemble(request, parameters_of(placed), readings, predict)


def fit(request: CompletedBinodalFit, progress: Progress) -> Fitted:
    solution = solve(problem(request), request.seed, progress)
    placed = _free(request)
    formulation = with_parameters(_with_room_for(request.formulation, placed), placed, solution.values)
    result = summarise(solution)
    result.formulation = as_fitted(formulation, placed, solution.uncertainty)
    return Fitted(result, solution)


def _hld_of_points(request: CompletedBinodalFit) -> Floats:
    formulation = request.formulation
    system = build_system(request.formulation)
    if formulation.model.type != "hld_nac":
        raise InvalidInput("A binodal fit needs the hld_nac model.", "formulation.model.type", formulation.model.type)
    return deviation(system, fill_tubes(formulation, np.array([point.salinity for point in request.observations])))


def _free(request: CompletedBinodalFit) -> list[Placed]:
    formulation = request.formulation
    hld = _hld_of_points(request)
    window = own_window(build_system(formulation))
    reached = [lobe for lobe, sign in LOBES.items() if (sign * hld > -window).any()]
    available = []
    for lobe in LOBES:
        for name, bounds in RANGES.items():
            path = ("model", lobe, name)
            start = abs(value_at(formulation, path) or 0.0) or None
            available.append(Placed(Parameter(f"{lobe}.{name}", *bounds, logarithmic=True, start=start), path))
    placed = free_placed(request.parameters or reached, available)
    for lobe in LOBES:
        freed = sum(lobe in each.path for each in placed)
        if getattr(formulation.model, lobe) is None and freed < len(RANGES) and (freed or lobe in reached):
            raise InvalidInput(f"Give {lobe}, or fit both its parameters.", f"formulation.model.{lobe}")
    return placed


def _with_room_for(formulation: Formulation, placed: list[Placed]) -> Formulation:
    """With a lobe in which to set each parameter."""
    fitted = [lobe for lobe in LOBES if any(lobe in each.path for each in placed)]
    return formulation.with_model(**{lobe: getattr(formulation.model, lobe) or Lobe(c1=1.0, c2=1.0) for lobe in fitted})
