"""A scan as a regression: its free parameters, and the formulation at any values of them."""

from collections.abc import Sequence

import numpy as np

from models.arrays import Floats
from service.brine.limits import highest_salinity
from service.errors import InvalidInput
from service.fitting.options import FreeParameter
from service.fitting.parameters import Placed, free_placed, parameters_of, with_parameters
from service.fitting.problem import FitProblem, assemble
from service.fitting.scan.schema import CompletedScanFit
from service.formulations.schema import Formulation, HandModel, HuhTension
from service.formulations.system import build_system
from service.paths import Path, parse_path, value_at
from service.scans.predictions import KINDS, SHARED_NOISE, ScanModel
from service.scans.readings import TENSIONS, ScanReadings, read_tubes
from solvers.fitting.problem import Parameter, Prediction
from solvers.fitting.scans.noise import ErrorSources
from solvers.microemulsion.system import System

HAND_SALINITIES = ("lower_salinity", "optimum_salinity", "upper_salinity")
HAND_HEIGHTS = tuple(f"binodal_heights.{k}" for k in range(3))
HUH_CONSTANT = "ift.constant_mn_per_m"
USUALLY_FITTED = {
    "hld_nac": ("length_angstrom", "optimum_salinity", "optimum_solubilization_ratio"),
    "hand": (*HAND_SALINITIES, "binodal_heights"),
}
# Two ways to give one quantity.
SIZES = {"optimum_solubilization_ratio", "characteristic_length_angstrom"}
# In Å. Types alone say nothing of L, so there it keeps to what surfactants have.
ANY_LENGTH, USUAL_LENGTH = (0.5, 1000.0), (5.0, 150.0)


class ScanProblem:
    """With `is_soap_alike`, S* and σ* are those of surfactant and soap together."""

    def __init__(self, request: CompletedScanFit, is_soap_alike: bool = False) -> None:
        self.request, self._is_soap_alike = request, is_soap_alike
        self.tubes = read_tubes(request.formulation, request.observations)
        self.placed = free_in_scan(request.parameters, request.formulation, self.tubes)
        self._blank = _with_room_for(request.formulation, {each.parameter.name for each in self.placed})
        self._model = ScanModel(request.formulation, self.tubes, request.salinity_error_pct / 100.0)
        parameters, series = parameters_of(self.placed), [reading.series for reading in self.tubes.readings]
        # The optimum is the hard one to find, so try it across the scan, with ordinary values for the rest.
        optima = np.quantile(self.tubes.cells.salinity, np.linspace(0.0, 1.0, 9))
        hints = np.unique([[_ordinary(parameter, optimum) for parameter in parameters] for optimum in optima], axis=0)
        # Built once for its errors alone, so that a mistake is refused before the fit is queued.
        self.system_at(hints[0])
        self.fit_problem = assemble(
            request,
            parameters,
            self.tubes.readings,
            self._predict,
            hints=list(hints),
            in_logarithm=np.array([name in TENSIONS for name in series], dtype=bool),
            limit_points=self._model.limit_points,
        )
        self.sources = ErrorSources(
            kind=np.array([KINDS[name] for name in series], dtype=int),
            shared=np.array([SHARED_NOISE.get(name, 0.0) for name in series]),
            salinity_effect=self._salinity_effect,
            may_grow=request.weighting == "absolute",
        )

    def formulation_at(self, values: Floats) -> Formulation:
        formulation = with_parameters(self._blank, self.placed, values)
        if not self._is_soap_alike or formulation.soap is None:
            return formulation
        alike = formulation.model.model_dump(include={"optimum_salinity", "optimum_solubilization_ratio"})
        return formulation.model_copy(update={"soap": formulation.soap.model_copy(update=alike)})

    def system_at(self, values: Floats) -> System | None:
        """The system at these values of the parameters, or None if they put Hand's salinities out of order."""
        formulation = self.formulation_at(values)
        is_any_free = any(each.parameter.name in HAND_SALINITIES for each in self.placed)
        if isinstance(formulation.model, HandModel) and is_any_free:
            lower, optimum, upper = (getattr(formulation.model, name) for name in HAND_SALINITIES)
            if None not in (lower, optimum, upper) and not lower < optimum < upper:
                return None
        return build_system(formulation)

    def _predict(self, values: Floats) -> Prediction | None:
        system = self.system_at(values)
        return None if system is None else self._model.predict(system)

    def _salinity_effect(self, values: Floats) -> Floats:
        system = build_system(self.formulation_at(values))
        lower, higher = map(self.fit_problem.regression.errors, self._model.at_salinity_errors(system))
        return 0.5 * (higher - lower)


def scan_problem(request: CompletedScanFit) -> FitProblem:
    return ScanProblem(request).fit_problem


def free_in_scan(
    choices: Sequence[str | FreeParameter] | None, formulation: Formulation, tubes: ScanReadings
) -> list[Placed]:
    placed = free_placed(choices or USUALLY_FITTED[formulation.model.type], _available(formulation, tubes))
    if {each.parameter.name for each in placed} >= SIZES:
        message = "The optimum ratio and the characteristic length are one parameter. Fit either."
        raise InvalidInput(message, "parameters")
    return placed


def _available(formulation: Formulation, tubes: ScanReadings) -> list[Placed]:
    salinities = tubes.cells.salinity[tubes.cells.salinity > 1e-6]
    if not salinities.size:
        raise InvalidInput("A scan needs some salinity above zero.", "observations")
    highest = min(5.0 * float(salinities.max()), highest_salinity(formulation.salinity_scale))
    span = (float(salinities.min()) / 5.0, highest)
    if isinstance(formulation.model, HandModel):
        ranges = dict.fromkeys(HAND_SALINITIES, span) | dict.fromkeys(HAND_HEIGHTS, (1e-3, 0.9))
    else:
        ranges = {
            "length_angstrom": ANY_LENGTH if tubes.readings else USUAL_LENGTH,
            "optimum_salinity": span,
            "optimum_solubilization_ratio": (0.3, 300.0),
            "characteristic_length_angstrom": (5.0, 2e4),
        }
    with_tension = _with_tension(formulation)

    def positive(name: str, path: Path, lower: float, upper: float) -> Placed:
        return Placed(Parameter(name, lower, upper, logarithmic=True, start=value_at(with_tension, path)), path)

    available = [positive(name, ("model", *parse_path(name)), *bounds) for name, bounds in ranges.items()]
    for k in range(len(formulation.cosolvents) if formulation.has_fixed_coefficients else 0):
        name = "k_surfactant" if len(formulation.cosolvents) == 1 else f"k_surfactant.{k}"
        available.append(positive(name, ("cosolvents", k, "k_surfactant"), 0.01, 1000.0))
    constant = positive(HUH_CONSTANT, parse_path(HUH_CONSTANT), 0.001, 10.0)
    if constant.parameter.start is not None and any(reading.series in TENSIONS for reading in tubes.readings):
        available.append(constant)
    return available


def _with_tension(formulation: Formulation) -> Formulation:
    return formulation.model_copy(update={"ift": formulation.ift or HuhTension(type="huh")})


def _with_room_for(formulation: Formulation, free: set[str]) -> Formulation:
    """With something at every step of each free parameter's path, and nothing that one would override."""
    if isinstance(formulation.model, HandModel) and formulation.model.binodal_heights is None:
        if not free >= set(HAND_HEIGHTS):
            message = "Give the binodal's three heights, or fit them all."
            raise InvalidInput(message, "formulation.model.binodal_heights")
        formulation = formulation.with_model(binodal_heights=[0.1] * 3)
    if free & SIZES:
        formulation = formulation.with_model(**dict.fromkeys(SIZES))
    return _with_tension(formulation) if HUH_CONSTANT in free else formulation


def _ordinary(parameter: Parameter, optimum: float) -> float:
    near = {
        "lower_salinity": 0.8 * optimum,
        "optimum_salinity": optimum,
        "upper_salinity": 1.2 * optimum,
        "binodal_heights.0": 0.2,
        "binodal_heights.1": 0.05,
        "binodal_heights.2": 0.2,
    }
    value = near.get(parameter.name) or (parameter.lower * parameter.upper) ** 0.5
    return float(min(max(value, parameter.lower), parameter.upper))
