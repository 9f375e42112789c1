"""A scan as a regression: its free parameters, and the formulation at any values of them."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from models.arrays import Floats
from models.microemulsion.hand import Hand
from service.brine.limits import highest_salinity
from service.errors import InvalidInput
from service.fitting.optimum import SIZES
from service.fitting.options import FreeParameter
from service.fitting.parameters import Placed, free_placed, parameters_of, with_parameters
from service.fitting.problem import FitProblem, assemble
from service.fitting.scan.hand import equal_ratios, off_the_optimum
from service.fitting.scan.schema import CompletedScanFit
from service.formulations.schema import HUH_BOUNDS, Formulation, HandModel, HuhTension
from service.formulations.system import build_system
from service.microemulsion.landmarks import landmarks_of
from service.paths import Path, parse_path, value_at
from service.scans.predictions import KINDS, SHARED_NOISE, ScanModel
from service.scans.ratios import as_ratios
from service.scans.readings import TENSIONS, ScanReadings, read_tubes
from solvers.fitting.problem import Parameter, Prediction
from solvers.fitting.scans.crossing import Crossing
from solvers.fitting.scans.noise import ErrorSources
from solvers.fitting.scans.suspects import AsRatios
from solvers.microemulsion.flash import flash
from solvers.microemulsion.system import System
from solvers.microemulsion.variations import Variations

HAND_SALINITIES = ("lower_salinity", "optimum_salinity", "upper_salinity")
HAND_HEIGHTS = tuple(f"binodal_heights.{k}" for k in range(3))
HUH_CONSTANT = "ift.constant_mn_per_m"
USUALLY_FITTED = {
    "hld_nac": ("length_angstrom", "optimum_salinity", "optimum_solubilization_ratio"),
    "hand": (*HAND_SALINITIES, "binodal_heights"),
}
# In the order in which `Variations` takes them.
VARIED = (*USUALLY_FITTED["hld_nac"], HUH_CONSTANT)
# A search near the crossing starts from the best of these: L in Å, or Hand's half-width of Type III over S*.
START_LENGTHS, START_WINDOWS = (6.0, 12.0, 24.0, 48.0, 96.0, 200.0), (0.04, 0.07, 0.11, 0.17, 0.27, 0.45)
# Any model will do, where only the rest of a system is wanted.
ANY_HAND = dict(zip(HAND_SALINITIES, (1.0, 2.0, 3.0), strict=True))
# In Å. Types alone say nothing of L, so there it keeps to what surfactants have.
ANY_LENGTH, USUAL_LENGTH = (0.5, 1000.0), (5.0, 150.0)
# The steps of a fit each take slopes at its optimum, so they ask for the same few predictions.
PREDICTIONS_KEPT = 32


class ScanProblem:
    """With `is_soap_alike`, S* and σ* are those of surfactant and soap together."""

    def __init__(self, request: CompletedScanFit, is_soap_alike: bool = False) -> None:
        self.request, self._is_soap_alike = request, is_soap_alike
        self.tubes = read_tubes(request.formulation, request.observations)
        self.placed = free_in_scan(request.parameters, request.formulation, self.tubes)
        parameters = parameters_of(self.placed)
        series = [reading.series for reading in self.tubes.readings]
        self.names = [parameter.name for parameter in parameters]
        self.is_tied = set(HAND_SALINITIES) <= set(self.names)
        self.frees_partitioning = any(each.path[0] == "cosolvents" for each in self.placed)
        self._blank = _with_room_for(request.formulation, set(self.names))
        # The optimum is the hard one to find, so try it across the scan, with ordinary values for the rest.
        optima = np.quantile(self.tubes.cells.salinity, np.linspace(0.0, 1.0, 9))
        hints = np.unique([[_ordinary(parameter, optimum) for parameter in parameters] for optimum in optima], axis=0)
        # Building it also refuses a mistake before the fit is queued.
        self._variations: Variations | None = None
        first = self.system_at(hints[0])
        is_plain = set(self.names) <= set(VARIED) and (is_soap_alike or request.formulation.soap is None)
        if first is not None and is_plain and Variations.serve(first):
            self._variations = Variations(first)
            model = request.formulation.model
            self._held = {name: getattr(model, name, None) or np.nan for name in VARIED} | {
                HUH_CONSTANT: first.tension.huh_constant
            }
        quickest = flash if self._variations is None else self._variations.flash
        self._model = ScanModel(request.formulation, self.tubes, request.salinity_error_pct / 100.0, quickest)
        predict = lru_cache(PREDICTIONS_KEPT)(self._predict)
        self.fit_problem = assemble(
            request,
            parameters,
            self.tubes.readings,
            lambda values: predict(tuple(values.tolist())),
            hints=list(hints),
            in_logarithm=np.array([name in TENSIONS for name in series], dtype=bool),
            limit_points=np.append(self._model.limit_points, np.full(int(self.is_tied), -1)),
        )
        self.sources = ErrorSources(
            kind=np.array([KINDS[name] for name in series], dtype=int),
            shared=np.array([SHARED_NOISE.get(name, 0.0) for name in series]),
            at_salinity_errors=lambda values: self._model.at_salinity_errors(self._defined_at(values)),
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
        if self._variations is not None:
            varied = self._held | dict(zip(self.names, values.tolist(), strict=True))
            return self._variations.system(*(varied[name] for name in VARIED))
        formulation = self.formulation_at(values)
        is_any_free = any(each.parameter.name in HAND_SALINITIES for each in self.placed)
        if isinstance(formulation.model, HandModel) and is_any_free:
            lower, optimum, upper = (getattr(formulation.model, name) for name in HAND_SALINITIES)
            if None not in (lower, optimum, upper) and not lower < optimum < upper:
                return None
        return build_system(formulation)

    def optimum_at(self, position: Floats) -> Floats | None:
        """ln S* and ln σ* as the tubes would show them, or None if the model has no optimum there."""
        if (system := self.system_at(np.exp(position))) is None:
            return None
        model = system.model
        cell = system.own_cell(hardness=self.tubes.cells.hardness)
        if isinstance(model, Hand):
            return equal_ratios(system, cell)
        if self._variations is not None:
            optimum = self._variations.flash(system, cell).optimum
            assert optimum is not None and optimum.ratio is not None
            return np.log([optimum.hld.salinity_at(0.0), optimum.ratio.item(0)])
        landmarks = landmarks_of(flash(system, cell._replace(salinity=self.tubes.cells.salinity.max(keepdims=True))))
        salinity, ratio = landmarks.optimum_salinity, landmarks.optimum_ratio
        return np.log([salinity, ratio]) if salinity and ratio else None

    def ratios_at(self, values: Floats) -> AsRatios:
        """The tubes' own. The values matter only where they divide the co-solvent."""
        system = self.system_at(values) or build_system(self._blank.with_model(**ANY_HAND))
        return as_ratios(self.tubes, system, self.request.salinity_error_pct / 100.0)

    def starts_near(self, crossing: Crossing) -> list[Floats]:
        """Positions with the crossing's S* and σ*. There are none for a parameter that it says nothing of."""
        salinity, ratio = np.exp(crossing.position)
        regression = self.fit_problem.regression
        starts = []
        for length, window in zip(START_LENGTHS, START_WINDOWS, strict=True):
            near = dict(zip(VARIED, (length, salinity, ratio, HuhTension(type="huh").constant_mn_per_m), strict=True))
            near |= {"lower_salinity": (1.0 - window) * salinity, "upper_salinity": (1.0 + 1.2 * window) * salinity}
            near |= dict(
                zip(HAND_HEIGHTS, np.minimum(np.array([3.0, 1.0, 3.0]) / (1.0 + 2.0 * ratio), 0.8), strict=True)
            )
            if set(self.names) <= set(near):
                starts.append(np.clip(np.log([near[name] for name in self.names]), *regression.bounds))
        return starts

    def _predict(self, values: tuple[float, ...]) -> Prediction | None:
        if (system := self.system_at(np.array(values))) is None:
            return None
        prediction = self._model.predict(system)
        if not self.is_tied:
            return prediction
        return prediction._replace(limits=np.append(prediction.limits, off_the_optimum(system, system.own_cell())))

    def _defined_at(self, values: Floats) -> System:
        system = self.system_at(values)
        assert system is not None
        return system


def scan_problem(request: CompletedScanFit) -> FitProblem:
    return ScanProblem(request).fit_problem


def usual_parameters(formulation: Formulation, tubes: ScanReadings) -> list[str]:
    """Tensions alone cannot tell Huh's constant from σ*. Beside ratios they can, and a wrong one would drag σ*."""
    are_tensions = {reading.series in TENSIONS for reading in tubes.readings}
    has_constant = value_at(with_tension(formulation), parse_path(HUH_CONSTANT)) is not None
    usual = list(USUALLY_FITTED[formulation.model.type])
    return [*usual, HUH_CONSTANT] if has_constant and are_tensions == {True, False} else usual


def free_in_scan(
    choices: Sequence[str | FreeParameter] | None, formulation: Formulation, tubes: ScanReadings
) -> list[Placed]:
    placed = free_placed(choices or USUALLY_FITTED[formulation.model.type], _available(formulation, tubes))
    if {each.parameter.name for each in placed} >= set(SIZES):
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
    complete = with_tension(formulation)

    def positive(name: str, path: Path, lower: float, upper: float) -> Placed:
        return Placed(Parameter(name, lower, upper, logarithmic=True, start=value_at(complete, path)), path)

    available = [positive(name, ("model", *parse_path(name)), *bounds) for name, bounds in ranges.items()]
    for k in range(len(formulation.cosolvents) if formulation.has_fixed_coefficients else 0):
        name = "k_surfactant" if len(formulation.cosolvents) == 1 else f"k_surfactant.{k}"
        available.append(positive(name, ("cosolvents", k, "k_surfactant"), 0.01, 1000.0))
    constant = positive(HUH_CONSTANT, parse_path(HUH_CONSTANT), *HUH_BOUNDS)
    if constant.parameter.start is not None and any(reading.series in TENSIONS for reading in tubes.readings):
        available.append(constant)
    return available


def with_tension(formulation: Formulation) -> Formulation:
    return formulation.model_copy(update={"ift": formulation.ift or HuhTension(type="huh")})


def _with_room_for(formulation: Formulation, free: set[str]) -> Formulation:
    """With something at every step of each free parameter's path, and nothing that one would override."""
    if isinstance(formulation.model, HandModel) and formulation.model.binodal_heights is None:
        if not free >= set(HAND_HEIGHTS):
            message = "Give the binodal's three heights, or fit them all."
            raise InvalidInput(message, "formulation.model.binodal_heights")
        formulation = formulation.with_model(binodal_heights=[0.1] * 3)
    if free & set(SIZES):
        formulation = formulation.with_model(**dict.fromkeys(SIZES))
    return with_tension(formulation) if HUH_CONSTANT in free else formulation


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
