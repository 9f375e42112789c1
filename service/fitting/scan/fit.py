"""Fit HLD-NAC or Hand's model to a salinity scan."""

from functools import partial
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np

from models.arrays import Floats
from service.context import Context
from service.datasets.saved import DATASETS
from service.datasets.schemas import SOME, CampaignData, Data, ScanConditions, ScanData, Tube
from service.errors import InvalidInput, check_limit, suggestions
from service.fitting.formulation_fit import HUH_CONSTANT, FormulationFit, set_parameters, with_doubts
from service.fitting.options import FitProblem, Solution, share_of, value_at
from service.fitting.scan.held import SIZES, held_notices
from service.fitting.scan.reference import measured_here
from service.fitting.scan.report import NewTubes, bands, is_mostly_contradicted, misfit_notices, tube_types
from service.formulations.checks.plausibility import highest_salinity
from service.formulations.reference import with_reference
from service.formulations.schema import Formulation, HandModel, HuhTension
from service.formulations.system import build_system
from service.microemulsion.landmarks import landmarks_of
from service.scans.conditions import at_scan_conditions
from service.scans.predictions import KINDS, SHARED_NOISE, ScanModel
from service.scans.readings import TENSIONS, ScanReadings, fill_tubes, read_tubes
from service.schema import Name, Switch, between
from service.store.documents import name_key
from service.wording.notices import Notice
from solvers.fitting.problem import Parameter, Prediction, Progress
from solvers.fitting.scans.fit import ScanSolution, fit_scan
from solvers.fitting.scans.noise import ErrorSources
from solvers.microemulsion.flash import flash
from solvers.microemulsion.system import System

BAND_POINTS = 121
HAND_SALINITIES = ("lower_salinity", "optimum_salinity", "upper_salinity")
HAND_HEIGHTS = tuple(f"binodal_heights.{k}" for k in range(3))
DEFAULTS = {
    "hld_nac": ("length_angstrom", "optimum_salinity", "optimum_solubilization_ratio"),
    "hand": (*HAND_SALINITIES, "binodal_heights"),
}
# In Å. Types alone say nothing of L, so there it keeps to what surfactants have.
ANY_LENGTH, USUAL_LENGTH = (0.5, 1000.0), (5.0, 150.0)


class ScanCase(NamedTuple):
    case: FitProblem
    rack: ScanReadings
    sources: ErrorSources


class ScanFit(FormulationFit):
    """For `hld_nac`: `length_angstrom`, `optimum_salinity`, `optimum_solubilization_ratio` or
    `characteristic_length_angstrom`. For `hand`: its three salinities and `binodal_heights`. For both: `k_surfactant`,
    and with tensions `ift.constant_mn_per_m`.
    """

    type: Literal["salinity_scan"]
    observations: Annotated[list[Tube], SOME] | None = None
    data: ScanData | None = None
    """In place of `observations`: tubes with their own salinity unit and conditions, as a preview gives them."""
    scan: Name | None = None
    """Which scan, when `dataset_id` names a campaign."""
    salinity_error_pct: Annotated[float, between(0, 20)] = 1.0
    """The standard deviation with which each tube's salinity was made up."""
    compare_partitioning: Switch = False
    """Fit again with all co-solvent at the interface, as the thesis does."""

    def resolved(self, context: Context, notices: list[Notice]) -> Self:
        tubes, stated, data = self._load_scan(context)
        sent = at_scan_conditions(self.chosen(context.catalog()), stated, tubes, context.catalog(), notices)
        willing = sent.model_copy(update={"estimate_missing": sent.estimate_missing is not False})
        request = self.resolved_with(willing, tubes, data, context, notices)
        rack = read_tubes(request.own, request.observations or [])
        free = [parameter.name for parameter in request._parameters(rack)]
        formulation = measured_here(request.own, free, notices).model_copy(update={"estimate_missing": None})
        origin = "the request" if self.formulation_id is None else f"the saved formulation {self.formulation_id!r}"
        notices += rack.notices + held_notices(sent, formulation, free, origin)
        return request.model_copy(update={"formulation": formulation, "scan": None, "data": None})

    def at_interface(self) -> Self:
        choices = self.parameters or []
        kept = [
            each for each in choices if not (each if isinstance(each, str) else each.name).startswith("k_surfactant")
        ]
        formulation = self.own.model_copy(update={"partitioning": "all_at_interface"})
        return self.model_copy(
            update={"formulation": formulation, "parameters": kept or None, "compare_partitioning": False}
        )

    def case(self) -> FitProblem:
        return self.scan_case().case

    def scan_case(self) -> ScanCase:
        rack = read_tubes(self.own, self.observations or [])
        parameters, series = self._parameters(rack), [reading.series for reading in rack.readings]
        model = ScanModel(self.own, rack, self.salinity_error_pct / 100.0)

        def predict(values: Floats) -> Prediction | None:
            system = self.system(parameters, values)
            return None if system is None else model.predict(system)

        # The optimum is the hard one to find, so try it across the scan, with ordinary values for the rest.
        optima = np.quantile(rack.cells.salinity, np.linspace(0.0, 1.0, 9))
        hints = np.unique([[_ordinary(parameter, optimum) for parameter in parameters] for optimum in optima], axis=0)
        # Built once for its errors alone, so that a mistake is refused before the fit is queued.
        self.system(parameters, hints[0])
        are_tensions = np.array([name in TENSIONS for name in series], dtype=bool)
        case = self.assemble(
            parameters,
            rack.readings,
            predict,
            hints=list(hints),
            in_logarithm=are_tensions,
            limit_points=model.limit_points,
        )

        def salinity_effect(values: Floats) -> Floats:
            system = self.system(parameters, values)
            assert system is not None
            lower, higher = map(case.problem.errors, model.at_salinity_errors(system))
            return 0.5 * (higher - lower)

        sources = ErrorSources(
            kind=np.array([KINDS[name] for name in series], dtype=int),
            shared=np.array([SHARED_NOISE.get(name, 0.0) for name in series]),
            salinity_effect=salinity_effect,
            may_grow=self.weighting == "absolute",
        )
        return ScanCase(case, rack, sources)

    def solve(self, progress: Progress) -> Solution:
        case, rack, sources = self.scan_case()
        solution = fit_scan(case.problem, sources, self.seed, share_of(progress, 0.0, 0.7))
        values = case.problem.to_values(solution.optimum.position)
        formulation = self.formulation_at(case.problem.parameters, values)
        system, salinities = build_system(formulation), rack.cells.salinity
        cells = fill_tubes(formulation, np.linspace(salinities.min(), salinities.max(), BAND_POINTS))
        types = tube_types(system, rack)
        fields: dict[str, Any] = {
            "bands": bands(self.new_tubes(case, solution), cells, case.series),
            "tubes": types,
            "type_iii_range": landmarks_of(flash(system, system.own_cell(salinities[0]))).type_iii_range,
        }
        notices = misfit_notices(solution, rack.readings, types)
        uncertainty = solution.uncertainty
        if is_mostly_contradicted(types):
            uncertainty = uncertainty._replace(
                ends=np.full_like(uncertainty.ends, np.inf), undetermined=np.ones_like(uncertainty.undetermined)
            )
        fields["formulation"] = with_reference(with_doubts(formulation, case.problem.parameters, uncertainty))
        return Solution(case._replace(problem=solution.problem), solution.optimum, uncertainty, fields, notices)

    def new_tubes(self, case: FitProblem, solution: ScanSolution) -> NewTubes:
        def system_at(position: Floats) -> System | None:
            return self.system(case.problem.parameters, case.problem.to_values(position))

        return NewTubes(
            system_at, solution, case.readings, self.salinity_error_pct / 100.0, self.weighting == "relative"
        )

    def formulation_at(self, parameters: tuple[Parameter, ...], values: Floats) -> Formulation:
        formulation, model = self.own, self.own.model
        if isinstance(model, HandModel) and model.binodal_heights is None:
            if not set(HAND_HEIGHTS) <= {parameter.name for parameter in parameters}:
                raise InvalidInput(
                    "Give the binodal's three heights, or fit them all.", "formulation.model.binodal_heights"
                )
            formulation = formulation.with_model(binodal_heights=[0.1] * 3)
        return set_parameters(formulation, parameters, values)

    def system(self, parameters: tuple[Parameter, ...], values: Floats) -> System | None:
        """None where Hand's salinities are out of order."""
        formulation = self.formulation_at(parameters, values)
        if isinstance(formulation.model, HandModel) and any(each.name in HAND_SALINITIES for each in parameters):
            limits = [getattr(formulation.model, name) for name in HAND_SALINITIES]
            if None not in limits and not limits[0] < limits[1] < limits[2]:
                return None
        return build_system(formulation)

    def _load_scan(self, context: Context) -> tuple[list[Tube], ScanConditions, Data | None]:
        if self.data is not None:
            if self.observations or self.dataset_id or self.scan:
                raise InvalidInput("Give data in place of observations, dataset_id and scan, not with them.", "data")
            check_limit(len(self.data.observations), context.settings.max_observations, "observations", "data")
            return self.data.observations, self.data, self.data
        data = DATASETS.read(context.database, self.dataset_id).data if self.dataset_id else None
        if isinstance(data, CampaignData) and self.observations is None:
            names = [scan.name for scan in data.scans]
            for scan in data.scans:
                if name_key(scan.name) == name_key(self.scan or "") or (self.scan is None and len(names) == 1):
                    return scan.observations, scan, data
            hint = suggestions(self.scan or "", names) or f" Its scans are {', '.join(map(repr, names[:20]))}."
            message = f"That dataset is a campaign. Fit it with the type campaign, or name one scan in scan.{hint}"
            raise InvalidInput(message, "scan", self.scan)
        if self.scan is not None:
            raise InvalidInput("scan applies only to a dataset that is a campaign.", "scan", self.scan)
        tubes, data = self.load(context, self.type, self.observations)
        return tubes, data if isinstance(data, ScanConditions) else ScanConditions(), data

    def _parameters(self, rack: ScanReadings) -> tuple[Parameter, ...]:
        parameters = self.free(self._available(rack), DEFAULTS[self.own.model.type])
        if {parameter.name for parameter in parameters} >= SIZES:
            message = "The optimum ratio and the characteristic length are one parameter. Fit either."
            raise InvalidInput(message, "parameters")
        return parameters

    def _available(self, rack: ScanReadings) -> list[Parameter]:
        formulation, positive = self.own, rack.cells.salinity[rack.cells.salinity > 1e-6]
        if not positive.size:
            raise InvalidInput("A scan needs some salinity above zero.", "observations")
        highest = min(5.0 * float(positive.max()), highest_salinity(formulation.salinity_scale))
        span = (float(positive.min()) / 5.0, highest)
        if isinstance(formulation.model, HandModel):
            ranges = dict.fromkeys(HAND_SALINITIES, span) | dict.fromkeys(HAND_HEIGHTS, (1e-3, 0.9))
        else:
            ranges = {
                "length_angstrom": ANY_LENGTH if rack.readings else USUAL_LENGTH,
                "optimum_salinity": span,
                "optimum_solubilization_ratio": (0.3, 300.0),
                "characteristic_length_angstrom": (5.0, 2e4),
            }
        positive_parameter = partial(Parameter, logarithmic=True)
        available = [
            positive_parameter(name, *bounds, start=value_at(formulation.model, name))
            for name, bounds in ranges.items()
        ]
        for k, cosolvent in enumerate(formulation.cosolvents if formulation.has_fixed_coefficients else []):
            name = "k_surfactant" if len(formulation.cosolvents) == 1 else f"k_surfactant.{k}"
            available.append(positive_parameter(name, 0.01, 1000.0, start=cosolvent.k_surfactant))
        constant = getattr(formulation.ift or HuhTension(type="huh"), "constant_mn_per_m", None)
        if constant is not None and any(reading.series in TENSIONS for reading in rack.readings):
            available.append(positive_parameter(HUH_CONSTANT, 0.001, 10.0, start=constant))
        return available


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
