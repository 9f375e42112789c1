"""Choose a batch's derivatives, and refuse any that the model cannot give."""

from collections.abc import Mapping, Sequence

from models.errors import MissingProperty
from models.microemulsion.hand import Hand
from models.microemulsion.state import Conditions
from service.errors import InvalidInput, suggestions
from service.microemulsion.inputs.brine import feels_calcium
from solvers.microemulsion.derivatives import Input, step_cells
from solvers.microemulsion.quantities import Output
from solvers.microemulsion.system import System

# The inputs that not every batch has, and what brings each.
REMEDIES = {
    "calcium_meq_per_ml": "Send it as a column.",
    "most_adsorbed_surfactant": "Send it as a column.",
    "soap": "Send it as a column.",
    "temperature_c": "Give it in the formulation or as a column.",
    "eacn": "Give it in the formulation's oil or as a column.",
    "darcy_velocity_m_per_day": "Give it in `flow` or as a column, and ask for a column that depends on it.",
    "capillary_number": "Give it in `flow` or as a column, and ask for a column that depends on it.",
}


def derivative_outputs(
    system: System, outputs: Mapping[str, Output], names: Sequence[str], inputs: Mapping[str, Input]
) -> dict[str, Output]:
    """`d(column)/d(input)` for every column of numbers, and every name."""
    has_density = any(output.quantity == "density" for output in outputs.values())
    for name in names:
        if reason := _why_not(system, name, inputs, has_density):
            raise InvalidInput(f"There is no derivative by {name!r}. {reason}", "derivatives", name)
    numbers = {name: output for name, output in outputs.items() if output.quantity != "type"}
    if names and not system.recipe.surfactants:
        raise InvalidInput("Derivatives need a surfactant in the formulation.", "derivatives")
    if names and not numbers:
        raise InvalidInput("A type or a status has no derivative. Ask for a column of numbers.", "columns")
    return {
        f"d({column})/d({name})": output._replace(by=inputs[name])
        for name in names
        for column, output in numbers.items()
    }


def _why_not(system: System, name: str, inputs: Mapping[str, Input], has_density: bool) -> str | None:
    if name not in inputs:
        return REMEDIES.get(name) or suggestions(name, inputs).strip() or f"Choose from {', '.join(inputs)}."
    if inputs[name].field == "calcium" and not feels_calcium(system):
        return "Give the formulation's effective_salinity.calcium_slope."
    if has_density and isinstance(system.model, Hand) and inputs[name].field in ("temperature_c", "pressure_mpa"):
        # The brine's density follows both. A warning says that the phases do not.
        return None
    return _why_not_by_condition(system, inputs[name]) if inputs[name].field in Conditions._fields else None


def _why_not_by_condition(system: System, by: Input) -> str | None:
    """A slope that is not known must not pass for a slope of zero."""
    if isinstance(system.model, Hand):
        if by.field != "temperature_c":
            return "Hand's model does not depend on it."
        has_slope = system.effective_salinity is not None and system.effective_salinity.temperature_slope
        return None if has_slope else "Give the formulation's effective_salinity.temperature_slope_per_k."
    # Any value will do: once it is stepped, it is off the one at which the optimum was measured.
    cell = system.own_cell(conditions=Conditions(**{by.field: 1.0}))
    try:
        system.optimum_in(step_cells(system, cell, by))
    except MissingProperty as error:
        return str(error)
    return None
