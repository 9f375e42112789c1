"""What the fits of a formulation share: resolving it, and setting parameters in it."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from models.arrays import Floats
from models.brine.salinity import SalinityScale
from service.context import Context
from service.datasets.schemas import Data
from service.errors import InvalidInput
from service.fitting.options import FitOptions, with_values
from service.formulations.checks.held_values import partition_notices
from service.formulations.checks.plausibility import check_conditions, check_density, check_salinity
from service.formulations.prepared import FormulationRequest, check_and_complete
from service.formulations.schema import Formulation, HuhTension
from service.formulations.undetermined import with_undetermined
from service.schema import as_typed
from service.wording.notices import Notice
from solvers.fitting.problem import Parameter
from solvers.fitting.uncertainty import Uncertainty

HUH_CONSTANT = "ift.constant_mn_per_m"
_ALTERNATIVES = {
    "optimum_solubilization_ratio": "characteristic_length_angstrom",
    "characteristic_length_angstrom": "optimum_solubilization_ratio",
}


class FormulationFit(FitOptions, FormulationRequest):
    """Salinities are in the formulation's unit. A dataset's are converted to it."""

    def resolved_with(
        self, sent: Formulation, observations: list[Any], data: Data | None, context: Context, notices: list[Notice]
    ) -> Self:
        formulation = check_and_complete(sent, context.catalog(), notices, "fit")
        scale = formulation.salinity_scale
        unit = getattr(data, "salinity_unit", scale.unit)
        if unit != scale.unit:
            observations = [
                each.model_copy(update={"salinity": as_typed(scale.from_unit(each.salinity, unit), digits=15)})
                for each in observations
            ]
        saltiest = max(each.salinity for each in observations)
        notices += check_salinity(saltiest, scale, "observations")
        if SalinityScale(unit).is_by_mass != scale.is_by_mass:
            notices += check_density(scale, saltiest)
        notices += check_conditions(formulation.conditions) + partition_notices(formulation, formulation.conditions)
        if not sum(surfactant.wt_pct for surfactant in formulation.surfactants) > 1e-6:
            raise InvalidInput("A fit needs some surfactant.", "formulation.surfactants")
        return self.model_copy(
            update={
                "formulation": formulation,
                "formulation_id": None,
                "observations": observations,
                "dataset_id": None,
            }
        )

    @property
    def own(self) -> Formulation:
        assert self.formulation is not None
        return self.formulation


def with_doubts(formulation: Formulation, parameters: Sequence[Parameter], uncertainty: Uncertainty) -> Formulation:
    """So that every later use of a value that the fit did not determine has a warning."""
    paths = np.array([_path_of(parameter.name) for parameter in parameters])
    is_doubtful = uncertainty.undetermined | uncertainty.at_bound
    return with_undetermined(formulation, paths[~is_doubtful].tolist(), paths[is_doubtful].tolist())


def _path_of(name: str) -> str:
    field, _, index = name.partition(".")
    return f"cosolvents.{index or 0}.{field}" if field == "k_surfactant" else name


def set_parameters(formulation: Formulation, parameters: Sequence[Parameter], values: Floats) -> Formulation:
    given = dict(zip((parameter.name for parameter in parameters), values.tolist(), strict=True))
    cosolvents = list(formulation.cosolvents)
    for name in [name for name in given if name.startswith("k_surfactant")]:
        index = int(name.partition(".")[2] or 0)
        cosolvents[index] = cosolvents[index].model_copy(update={"k_surfactant": given.pop(name)})
    tension = formulation.ift
    if HUH_CONSTANT in given:
        constant = {"constant_mn_per_m": given.pop(HUH_CONSTANT)}
        tension = (tension or HuhTension(type="huh")).model_copy(update=constant)
    cleared = {other: None for name, other in _ALTERNATIVES.items() if name in given}
    model = with_values(formulation.model, given, given.values()).model_copy(update=cleared)
    return formulation.model_copy(update={"model": model, "cosolvents": cosolvents, "ift": tension})
