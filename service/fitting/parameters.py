"""Which of a fit's parameters are free, and where each one goes in the thing that is fitted."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from models.arrays import Floats
from service.errors import InvalidInput, suggestions
from service.fitting.options import FreeParameter
from service.paths import Holder, Path, with_values
from solvers.fitting.problem import Parameter


class Placed(NamedTuple):
    parameter: Parameter
    path: Path


def free_parameters(choices: Iterable[str | FreeParameter], available: Iterable[Parameter]) -> tuple[Parameter, ...]:
    """The chosen parameters, in the order of `available` whatever the order of the choices."""
    known = {parameter.name: parameter for parameter in available}
    chosen: dict[str, Parameter] = {}
    for k, choice in enumerate(choices):
        choice = FreeParameter(name=choice) if isinstance(choice, str) else choice
        if not (names := [name for name in known if stands_for(choice, name)]):
            hint = suggestions(choice.name, known) or f" Choose from {', '.join(known)}."
            raise InvalidInput(f"{choice.name!r} cannot be fitted here.{hint}", f"parameters.{k}", choice.name)
        chosen |= {name: _bounded(known[name], choice, f"parameters.{k}") for name in names}
    return tuple(chosen[name] for name in known if name in chosen)


def free_placed(choices: Iterable[str | FreeParameter], available: Sequence[Placed]) -> list[Placed]:
    paths = {each.parameter.name: each.path for each in available}
    return [Placed(each, paths[each.name]) for each in free_parameters(choices, parameters_of(available))]


def stands_for(choice: str | FreeParameter, name: str) -> bool:
    """`tau` stands for `tau.0.1`, and for itself."""
    chosen = choice if isinstance(choice, str) else choice.name
    return f"{name}.".startswith(f"{chosen}.")


def parameters_of(placed: Iterable[Placed]) -> tuple[Parameter, ...]:
    return tuple(each.parameter for each in placed)


def with_parameters(holder: Holder, placed: Sequence[Placed], values: Floats) -> Holder:
    return with_values(holder, {each.path: value for each, value in zip(placed, values.tolist(), strict=True)})


def _bounded(parameter: Parameter, choice: FreeParameter, field: str) -> Parameter:
    lower = parameter.lower if choice.lower is None else choice.lower
    upper = parameter.upper if choice.upper is None else choice.upper
    if not lower < upper or (parameter.logarithmic and lower <= 0.0):
        wanted = "0 < lower < upper" if parameter.logarithmic else "lower < upper"
        raise InvalidInput(f"{parameter.name} needs {wanted}, not {lower:g} and {upper:g}.", field)
    start = parameter.start if choice.start is None else choice.start
    return parameter._replace(lower=lower, upper=upper, start=None if start is None else min(max(start, lower), upper))
