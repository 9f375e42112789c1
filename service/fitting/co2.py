"""Refit the nine coefficients of the CO2 tension correlation, and validate the refit."""

from typing import Annotated, Any, Literal, Self

import numpy as np

from models.arrays import Floats
from models.ift.co2 import Coefficients, tension
from service.context import Context
from service.datasets.schemas import SOME, MeasuredTension, Reading
from service.fitting.options import FitOptions, FitProblem, with_values
from service.fitting.results.fit import Validation, summarise
from service.ift.co2 import Co2Coefficients
from service.schema import Switch, between
from service.wording.notices import Notice
from solvers.fitting.problem import Parameter, Prediction, Progress
from solvers.fitting.search import Optimum
from solvers.fitting.uncertainty import Uncertainty
from solvers.fitting.validation import folds, predict_unseen


class Co2Fit(FitOptions):
    """Any of `a` to `i`; the default is all nine."""

    type: Literal["co2_tension"]
    observations: Annotated[list[MeasuredTension], SOME] | None = None
    coefficients: Co2Coefficients = Co2Coefficients()
    """The start, and the values of those that are held."""
    leave_one_out: Switch = True
    hold_out_fraction: Annotated[float, between(0, 0.5)] = 35 / 150
    """The share of the points, drawn by `seed`, to predict from a fit to the rest."""

    def resolved(self, context: Context, notices: list[Notice]) -> Self:
        return self.model_copy(
            update={"observations": self.load(context, self.type, self.observations)[0], "dataset_id": None}
        )

    def case(self) -> FitProblem:
        points = self.observations or []
        parameters = self.free(
            [Parameter(name, -np.inf, np.inf, start=value) for name, value in self.coefficients],
            Coefficients._fields,
        )
        n, t, p, y = np.array(
            [(each.carbon_number, each.temperature_c, each.pressure_mpa, each.ethanol_mole_fraction) for each in points]
        ).T
        held = self.coefficients.values()

        def predict(values: Floats) -> Prediction:
            free = {parameter.name: value for parameter, value in zip(parameters, values, strict=True)}
            return Prediction(tension(held._replace(**free), n, t, p, y))

        readings = [
            Reading(k, "ift_mn_per_m", each.pressure_mpa, each.ift_mn_per_m, each.weight)
            for k, each in enumerate(points)
        ]
        return self.assemble(parameters, readings, predict)

    def fitted(
        self, case: FitProblem, optimum: Optimum, uncertainty: Uncertainty, progress: Progress
    ) -> dict[str, Any]:
        problem, singles = case.problem, folds(case.problem, None, self.seed)
        held_out = singles[: round(self.hold_out_fraction * len(singles))]
        schemes = {
            "leave_one_out": singles if self.leave_one_out else [],
            "hold_out": [np.concatenate(held_out)] if held_out else [],
        }
        validation = {
            name: summarise(problem.observed, predict_unseen(problem, optimum.position, groups, progress))
            for name, groups in schemes.items()
        }
        coefficients = with_values(
            self.coefficients, (parameter.name for parameter in problem.parameters), optimum.position.tolist()
        )
        return {"coefficients": coefficients, "validation": Validation(**validation)}
