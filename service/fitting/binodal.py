"""Fit the Khorsandi-Johns lobes to measured binodal points."""

from typing import Annotated, Any, Literal, Self

import numpy as np

from models.arrays import Floats
from service.context import Context
from service.datasets.schemas import SOME, BinodalPoint, Reading
from service.errors import InvalidInput
from service.fitting.formulation_fit import FormulationFit, set_parameters, with_doubts
from service.fitting.options import FitProblem, value_at
from service.formulations.checks.held_values import optimum_notices, ratio_notices
from service.formulations.reference import own_state, with_reference
from service.formulations.schema import Formulation, HldNacModel, Lobe
from service.formulations.system import build_recipe, build_system
from service.scans.readings import fill_tubes
from service.wording.notices import Notice
from solvers.fitting.problem import Parameter, Prediction, Progress
from solvers.fitting.search import Optimum
from solvers.fitting.uncertainty import Uncertainty
from solvers.microemulsion.diagrams.binodal_height import binodal_heights, own_window
from solvers.microemulsion.salinity import deviation
from solvers.microemulsion.system import HldNac

LOBES = ("type_i_lobe", "type_ii_lobe")
RANGES = {
    "type_i_lobe.c1": (0.01, 1e3),
    "type_i_lobe.c2": (1e-3, 10.0),
    "type_ii_lobe.c1": (0.01, 1e3),
    "type_ii_lobe.c2": (1e-3, 10.0),
}


class BinodalFit(FormulationFit):
    """`type_i_lobe` and `type_ii_lobe`, or their `.c1` and `.c2`. The default is each lobe that the salinities reach.

    A residual is the binodal's surfactant fraction, less the measured one, at the point's ratio of oil to brine.
    """

    type: Literal["binodal"]
    observations: Annotated[list[BinodalPoint], SOME] | None = None

    def resolved(self, context: Context, notices: list[Notice]) -> Self:
        observations, data = self.load(context, self.type, self.observations)
        request = self.resolved_with(self.chosen(context.catalog()), observations, data, context, notices)
        here = own_state(request.own, build_recipe(request.own))
        notices += optimum_notices(request.own, here) + ratio_notices(request.own, here)
        return request

    def case(self) -> FitProblem:
        points, model, system = self.observations or [], self.own.model, build_system(self.own)
        if not isinstance(system.model, HldNac):
            raise InvalidInput("A binodal fit needs the hld_nac model.", "formulation.model.type", model.type)
        hld = deviation(system, fill_tubes(self.own, np.array([point.salinity for point in points])))
        oil_share = np.minimum([point.oil / (1.0 - point.surfactant) for point in points], 1.0)
        window = own_window(system)
        reached = [name for name, sign in zip(LOBES, (-1.0, 1.0), strict=True) if (sign * hld > -window).any()]
        available = [
            Parameter(name, *bounds, logarithmic=True, start=abs(value_at(model, name) or 0.0) or None)
            for name, bounds in RANGES.items()
        ]
        parameters = self.free(available, reached)
        names = {parameter.name for parameter in parameters}
        for lobe in LOBES:
            wanted = {f"{lobe}.c1", f"{lobe}.c2"}
            if getattr(model, lobe) is None and not wanted <= names and (lobe in reached or wanted & names):
                raise InvalidInput(f"Give {lobe}, or fit both its parameters.", f"formulation.model.{lobe}")

        def predict(values: Floats) -> Prediction:
            return Prediction(binodal_heights(build_system(self._formulation_at(parameters, values)), hld, oil_share))

        readings = [
            Reading(k, "surfactant", share, point.surfactant, point.weight)
            for k, (point, share) in enumerate(zip(points, oil_share, strict=True))
        ]
        return self.assemble(parameters, readings, predict)

    def fitted(
        self, case: FitProblem, optimum: Optimum, uncertainty: Uncertainty, progress: Progress
    ) -> dict[str, Any]:
        parameters = case.problem.parameters
        formulation = self._formulation_at(parameters, case.problem.to_values(optimum.position))
        return {"formulation": with_reference(with_doubts(formulation, parameters, uncertainty))}

    def _formulation_at(self, parameters: tuple[Parameter, ...], values: Floats) -> Formulation:
        model = self.own.model
        assert isinstance(model, HldNacModel)
        lobes = {
            name: getattr(model, name) or Lobe(c1=1.0, c2=1.0)
            for name in {p.name.partition(".")[0] for p in parameters}
        }
        return set_parameters(self.own.model_copy(update={"model": model.model_copy(update=lobes)}), parameters, values)
