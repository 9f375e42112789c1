"""A campaign at one pressure cannot tell of another, and a request to it cannot give the missing coefficient."""

from service.errors import InvalidInput
from service.formulations.reference import follows_pressure, reference_conditions
from service.formulations.schema import Formulation, HldNacModel


def check_pressure(fitted: Formulation, pressure_mpa: float | None, field: str) -> None:
    model = fitted.model
    if pressure_mpa is None or not isinstance(model, HldNacModel) or follows_pressure(fitted, model):
        return
    measured = reference_conditions(fitted, model).pressure_mpa
    if measured is not None and measured != pressure_mpa:
        message = (
            f"The campaign holds at {measured:g} MPa, and does not know the effect of pressure. Leave pressure_mpa "
            "out to stay there. Or fit it again, with a scan at another pressure or with "
            "formulation.model.pressure_coefficient_per_mpa, where 0 means no effect."
        )
        raise InvalidInput(message, field, pressure_mpa)
